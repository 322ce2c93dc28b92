// This runs anew for each test file, whereas the other support files are loaded once for many.
import { afterAll, vi } from "vitest";
import { removeScratchFolders } from "./scratch.js";

afterAll(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  removeScratchFolders();
});
