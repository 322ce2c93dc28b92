import { DataError } from "../common/errors.js";
import { mapEach, watch } from "../common/iterate.js";
import type { Tally } from "../common/tally.js";
import type { CapRecord } from "../formats/legacy/cap-records.js";
import { sortLines } from "../io/spill/line-sort.js";
import type { CapLayout } from "../model/caps.js";
import { compareTracks, type Track, trackOf } from "../model/crossover.js";
import { layoutRegion } from "../model/grid.js";
import { goodSamples, isSwath, type Pass, passLabel } from "../model/pass.js";
import { longitudeNear } from "../model/region.js";
import { dealSamples } from "../stages/caps/caps.js";

const KEY_DIGITS = 9;

/**
 * Each sample at each node within the cap, sorted by column and row. A pass is named by its position in time order among
 * the passes that have good samples, as in a solution.
 */
export async function* capRecords(
  passes: AsyncIterable<Pass>,
  layout: CapLayout,
  memoryMegabytes: number,
  tally: Tally,
): AsyncGenerator<CapRecord[]> {
  const tracks: Track[] = [];
  const noted = watch(passes, (pass) => {
    if (isSwath(pass))
      throw new DataError(
        `pass ${passLabel(pass)} is a swath, which the 1989 cap records cannot hold; write cap lines`,
      );
    const good = goodSamples(pass);
    if (good.timeSeconds.length > 0) tracks.push(trackOf(good));
  });
  const { west, east } = layoutRegion(layout.grid);
  let serial = 0;
  const lines = mapEach(dealSamples(noted, { ...layout, blockNodes: 1 }, tally), (cap) =>
    Array.from(cap.heightMetres, (height, row) => {
      const key = [cap.blockColumn + 1, cap.blockRow + 1, tracks.length - 1].map((index) => padded(index, KEY_DIGITS));
      // GEOID subtracts a node's longitude from a sample's, so both must count the same way.
      const longitude = longitudeNear(cap.longitudeDegrees[row], (west + east) / 2);
      return [...key, padded(serial++, 15), longitude, cap.latitudeDegrees[row], height, cap.sigmaMetres[row]].join(
        " ",
      );
    }),
  );
  const positions = new Map<Track, number>();
  for await (const sorted of sortLines(lines, memoryMegabytes)) {
    // The first sorted line comes after the last pass.
    if (positions.size === 0)
      for (const track of tracks.toSorted(compareTracks)) positions.set(track, positions.size + 1);
    tally.count("recordsOut", sorted.length);
    yield sorted.map((line) => {
      const [column, row, track, , longitude, latitude, height, sigma] = line.split(" ").map(Number);
      return [longitude, latitude, height, column, row, positions.get(tracks[track]) as number, sigma];
    });
  }
  delete tally.counts.linesOut;
}

function padded(index: number, digits: number): string {
  return String(index).padStart(digits, "0");
}
