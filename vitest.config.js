import { defineConfig } from "vitest/config";

const common = {
  setupFiles: ["test/support/setup.ts"],
  // The time limits only catch hangs: speed is never asserted in a test.
  testTimeout: 180_000,
  hookTimeout: 180_000,
  // The built library is run as it is, without being transformed.
  server: { deps: { external: [/\/dist\//] } },
};

export default defineConfig({
  test: {
    // The default leaves one core idle, which doubles the time on a machine of two.
    maxWorkers: "100%",
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/peers/**"],
          // Loading and optimising the source takes longer than most files' tests, so the files share their modules.
          // A test must therefore undo what it changes, and use vi.spyOn, since vi.mock would come too late.
          isolate: false,
          ...common,
        },
      },
      { test: { name: "peers", include: ["test/peers/**/*.test.ts"], ...common } },
    ],
  },
});
