import { defineConfig } from "vitest/config";

// `--mode install` runs the checks of the installed package instead of the tests.
export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === "install" ? "test/package/*.check.js" : "test/**/*.test.{js,ts}"],
    globalSetup: "test/support/build.js",
    setupFiles: "test/support/setup.js",
    pool: "forks",
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The built package is loaded by Node.js itself, as a user's program loads it.
    server: { deps: { external: [/\/dist\//] } },
  },
}));
