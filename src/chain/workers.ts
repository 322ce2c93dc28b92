// Workers are built code, also when tests run the source. This file lies two folders down, as the command's bundle does.
export const COLLOCATE_WORKER = new URL("../../dist/chain/worker-entry.cjs", import.meta.url);
export const WATER_WORKER = new URL("../../dist/chain/waters/worker-entry.cjs", import.meta.url);
