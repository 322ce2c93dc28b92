import { compareTracks, type PassCrossings, type Track } from "../../model/crossover.js";
import { passLabel } from "../../model/pass.js";

/** How the passes hang together. Lists of passes are of their labels, in time order. */
export interface Overview {
  /** Crossovers by pair of missions, as in `geos-3 × seasat`. */
  byMissions: Record<string, number>;
  /** The pass with most crossovers. */
  referencePass: string;
  referenceCrossovers: number;
  /** The passes that cross it, that cross one of those, that are joined to it by a longer chain, and that are not. */
  direct: string[];
  throughAnother: string[];
  further: string[];
  unconnected: string[];
  crossingTwice: [string, string][];
}

/** Watches a stream of crossovers. It keeps 4 bytes of each. */
export class OverviewBuilder {
  private readonly places = new Map<Track, number>();
  private readonly links: { pass: number; partners: Int32Array }[] = [];

  add({ track, partners }: PassCrossings): void {
    if (!this.places.has(track)) this.places.set(track, this.places.size);
    const placeOf = (known: Track): number => this.places.get(known) as number;
    this.links.push({ pass: placeOf(track), partners: new Int32Array(partners.map(placeOf)) });
  }

  finish(): Overview {
    const tracks = [...this.places.keys()];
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
    const steps = new Int32Array(this.places.size).fill(-1);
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

/** The overview with each list replaced by its length. */
export function overviewCounts(overview: Overview): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(overview).map(([key, value]) => [key, Array.isArray(value) ? value.length : value]),
  );
}
