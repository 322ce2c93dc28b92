import { dirname, join, relative, resolve } from "node:path";
import { defineConfig } from "vitest/config";

const common = {
  setupFiles: ["test/support/setup.ts"],
  // The time limits only catch hangs: speed is never asserted in a test.
  testTimeout: 180_000,
  hookTimeout: 180_000,
  // The built library is run as it is, without being transformed.
  server: { deps: { external: [/\/dist\/.*\.js$/] } },
};

/**
 * Takes the library from dist in place of src. Vitest makes a property lookup of each use of an import in the source,
 * which slows numeric loops. Only `npm test` asks for this, having just built; vitest alone tests the source as it is.
 */
const builtLibrary = {
  name: "built-library",
  enforce: "pre",
  resolveId(name, importer) {
    if (!importer || !name.startsWith(".")) return;
    const inSource = relative(join(import.meta.dirname, "src"), resolve(dirname(importer), name));
    // The command is built as a bundle, so its modules are not to be had one by one.
    if (!/^(\.\.|cli)[\\/]/.test(inSource)) return join(import.meta.dirname, "dist", inSource);
  },
};

export default defineConfig(({ mode }) => ({
  test: {
    // The default leaves one core idle, which doubles the time on a machine of two.
    maxWorkers: "100%",
    projects: [
      {
        plugins: mode === "built" ? [builtLibrary] : [],
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/peers/**"],
          // Loading and optimising the source takes longer than most files' tests, so the files share their modules.
          // A test must therefore undo what it changes, and cannot mock a module of the library.
          isolate: false,
          ...common,
        },
      },
      { test: { name: "peers", include: ["test/peers/**/*.test.ts"], ...common } },
    ],
  },
}));
