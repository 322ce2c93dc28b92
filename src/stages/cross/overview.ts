import { compareTracks, type Overview, type PassCrossings, type Track } from "../../model/crossover.js";
import { passLabel } from "../../model/pass.js";

/** Watches a stream of crossovers. It keeps 4 bytes of each. */
export class OverviewBuilder {
  private readonly indices = new Map<Track, number>();
  private readonly links: { pass: number; partners: Int32Array }[] = [];

  add({ track, partners }: PassCrossings): void {
    if (!this.indices.has(track)) this.indices.set(track, this.indices.size);
    const indexOf = (known: Track): number => this.indices.get(known) as number;
    this.links.push({ pass: indexOf(track), partners: new Int32Array(partners.map(indexOf)) });
  }

  finish(): Overview {
    const tracks = [...this.indices.keys()];
    const missions = [...new Set(tracks.map(({ mission }) => mission))].sort();
    const missionOf = tracks.map(({ mission }) => missions.indexOf(mission));
    const pairCounts = missions.map(() => new Int32Array(missions.length));
    const counts = new Int32Array(tracks.length);
    const crossingTwice: [string, string][] = [];
    for (const { pass, partners } of this.links) {
      for (let row = 0; row < partners.length; row++) {
        const partner = partners[row];
        counts[pass]++;
        counts[partner]++;
        pairCounts[Math.min(missionOf[pass], missionOf[partner])][Math.max(missionOf[pass], missionOf[partner])]++;
        if (partner === partners[row - 1] && partner !== partners[row - 2])
          crossingTwice.push([passLabel(tracks[partner]), passLabel(tracks[pass])]);
      }
    }
    const busiest = counts.indexOf(counts.reduce((most, count) => Math.max(most, count), 0));
    const steps = this.stepsFrom(busiest);
    const where = (test: (step: number) => boolean): string[] =>
      tracks
        .filter((_, pass) => test(steps[pass]))
        .sort(compareTracks)
        .map(passLabel);
    const pairs = missions.flatMap((one, row) =>
      missions.map((other, column) => [`${one} × ${other}`, pairCounts[row][column]] as const),
    );
    return {
      byMissions: Object.fromEntries(pairs.filter(([, count]) => count > 0)),
      referencePass: passLabel(tracks[busiest]),
      referenceCrossovers: counts[busiest],
      direct: where((step) => step === 1),
      throughAnother: where((step) => step === 2),
      further: where((step) => step > 2),
      unconnected: where((step) => step < 0),
      crossingTwice,
    };
  }

  /** How many crossovers each pass is from `start`, or -1. */
  private stepsFrom(start: number): Int32Array {
    const steps = new Int32Array(this.indices.size).fill(-1);
    steps[start] = 0;
    for (let step = 0, grew = true; grew; step++) {
      grew = false;
      for (const { pass, partners } of this.links) {
        for (const partner of partners) {
          const reached = steps[pass] === step ? partner : steps[partner] === step ? pass : start;
          if (steps[reached] >= 0) continue;
          steps[reached] = step + 1;
          grew = true;
        }
      }
    }
    return steps;
  }
}
