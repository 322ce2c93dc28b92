import { defineConfig } from "vitest/config";

// The time limits only catch hangs: speed is never asserted in a test.
const limits = { testTimeout: 180_000, hookTimeout: 180_000 };

export default defineConfig({
  test: {
    // The default leaves one core idle, which doubles the time on a machine of two.
    maxWorkers: "100%",
    projects: [
      { test: { name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/peers/**"], ...limits } },
      { test: { name: "peers", include: ["test/peers/**/*.test.ts"], ...limits } },
    ],
  },
});
