import type { Place } from "../formats/store-manifest.js";
import { decodeRowPlaces } from "../formats/store-records.js";
import type { RowKeeper } from "../geodesy/reference-field.js";
import type { PartWriter } from "./cache-part.js";
import type { Store } from "./store.js";

/** Keeps the reference's lattice rows in the cache, since synthesising them takes longer than editing a night's passes. */
export function rowKeeperOf(store: Store, part: PartWriter): RowKeeper {
  const places = new Map<number, Place & { file: string }>();
  for (const { name, length, lattice } of store.manifest.cache?.parts ?? []) {
    const rows = lattice ? decodeRowPlaces(store.reader(name, length).numbers(lattice)) : [];
    for (const place of rows) places.set(place.row, { ...place, file: name });
  }
  return {
    get(row) {
      const place = places.get(row);
      if (place?.file === part.file.name) part.file.flush();
      return place && store.reader(place.file).bytes(place);
    },
    put(row, bytes) {
      places.set(row, { ...part.addLatticeRow(row, bytes), file: part.file.name });
    },
  };
}
