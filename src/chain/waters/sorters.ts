/* The two ways to tell which water body a sample is on: by outlines, and by the names in the input. */
import { DataError } from "../../common/errors.js";
import { addToList } from "../../common/lists.js";
import type { Tally } from "../../common/tally.js";
import { compareText } from "../../common/text-order.js";
import { waterNameOf } from "../../formats/decoding/water-names.js";
import { polygonFinder } from "../../geodesy/polygons.js";
import type { Pass } from "../../model/pass.js";
import { formatRegion, longitudeNear, type Region } from "../../model/region.js";
import { folderNames, liesIn, type WaterBody } from "./water-bodies.js";

export interface Sorter {
  /** The rows of the pass that each water body gets. */
  rowsByWater(pass: Pass): Map<WaterBody, number[]>;
  /** The water bodies in the order of the results, once all the passes have been seen. */
  finish(): WaterBody[];
}

/** A sample in two outlines goes to both. */
export function outlineSorter(waters: WaterBody[]): Sorter {
  const owners = waters.flatMap((water) => water.outline.map(() => water));
  const polygonsAt = polygonFinder(waters.flatMap(({ outline }) => outline));
  return {
    rowsByWater(pass) {
      const rows = new Map<WaterBody, number[]>();
      for (let row = 0; row < pass.timeSeconds.length; row++) {
        for (const polygon of polygonsAt(pass.longitudeDegrees[row], pass.latitudeDegrees[row]))
          if (rows.get(owners[polygon])?.at(-1) !== row) addToList(rows, owners[polygon], row);
      }
      return rows;
    },
    finish: () => waters,
  };
}

/** The water bodies come in the order of their names, so that the order of the input decides no folder. */
export function nameSorter(column: string, region: Region | undefined, tally: Tally): Sorter {
  const found = new Map<string, { water: WaterBody; samples: number }>();
  return {
    rowsByWater(pass) {
      // Reading has refused or left out the passes that have no name.
      const name = waterNameOf(pass, column) as string;
      const entry = found.get(name) ?? { water: { name, folder: "", outline: [] }, samples: 0 };
      found.set(name, entry);
      entry.samples += pass.timeSeconds.length;
      if (!pass.unlocated) widenBounds(entry.water, pass);
      return new Map([[entry.water, [...pass.timeSeconds.keys()]]]);
    },
    finish() {
      const entries = [...found.values()].sort((one, other) => compareText(one.water.name, other.water.name));
      const folders = folderNames(entries.map(({ water }) => water.name));
      const chosen: WaterBody[] = [];
      for (const [index, { water, samples }] of entries.entries()) {
        water.folder = folders[index];
        if (!region || liesIn(region, water)) chosen.push(water);
        else {
          tally.reject("on a water body outside the region", samples);
          tally.count("samplesOut", -samples);
        }
      }
      if (region && chosen.length === 0)
        throw new DataError(`no water body has the middle of its samples in the region ${formatRegion(region)}`);
      return chosen;
    },
  };
}

function widenBounds(water: WaterBody, { longitudeDegrees, latitudeDegrees }: Pass): void {
  const [longitude, latitude] = [longitudeDegrees[0], latitudeDegrees[0]];
  water.bounds ??= { west: longitude, east: longitude, south: latitude, north: latitude };
  const { bounds } = water;
  for (let row = 0; row < longitudeDegrees.length; row++) {
    const east = longitudeNear(longitudeDegrees[row], bounds.west);
    bounds.west = Math.min(bounds.west, east);
    bounds.east = Math.max(bounds.east, east);
    bounds.south = Math.min(bounds.south, latitudeDegrees[row]);
    bounds.north = Math.max(bounds.north, latitudeDegrees[row]);
  }
}
