import { builtFile } from "../common/release.js";

// Workers are built code, also when tests run the source.
export const COLLOCATE_WORKER = builtFile("chain/worker-entry.cjs");
export const WATER_WORKER = builtFile("chain/waters/worker-entry.cjs");
