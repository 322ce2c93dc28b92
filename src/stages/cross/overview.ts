import { compareTracks, type Overview, type PassCrossings, type Track } from "../../model/crossover.js";
import { passLabel } from "../../model/pass.js";
import { GrowingColumn } from "../../numerics/growing.js";

/** Watches a stream of crossovers. It keeps 8 bytes of each. */
export class OverviewBuilder {
  private readonly indices = new Map<Track, number>();
  /** For each item of the stream, its pass and where its partners end in `partners`. */
  private readonly passes = new GrowingColumn();
  private readonly ends = new GrowingColumn();
  private readonly partners = new GrowingColumn();

  add({ track, partners }: PassCrossings): void {
    if (!this.indices.has(track)) this.indices.set(track, this.indices.size);
    const indexOf = (known: Track): number => this.indices.get(known) as number;
    for (const partner of partners) this.partners.push(indexOf(partner));
    this.passes.push(indexOf(track));
    this.ends.push(this.partners.length);
  }

  finish(): Overview {
    const tracks = [...this.indices.keys()];
    const missions = [...new Set(tracks.map(({ mission }) => mission))].sort();
    const missionOf = tracks.map(({ mission }) => missions.indexOf(mission));
    const pairCounts = missions.map(() => new Int32Array(missions.length));
    const counts = new Int32Array(tracks.length);
    const crossingTwice: [string, string][] = [];
    for (const { pass, partners } of this.links()) {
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

  private *links(): Generator<{ pass: number; partners: Float64Array }> {
    const [passes, ends, partners] = [this.passes.values, this.ends.values, this.partners.values];
    for (let item = 0, start = 0; item < passes.length; start = ends[item++])
      yield { pass: passes[item], partners: partners.subarray(start, ends[item]) };
  }

  /** How many crossovers each pass is from `start`, or -1. */
  private stepsFrom(start: number): Int32Array {
    const steps = new Int32Array(this.indices.size).fill(-1);
    steps[start] = 0;
    for (let step = 0, grew = true; grew; step++) {
      grew = false;
      for (const { pass, partners } of this.links()) {
        for (let row = 0; row < partners.length; row++) {
          const partner = partners[row];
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
