import { defineConfig } from "vitest/config";

/** What each `--mode` runs. CI runs all but `full`, `soak` and `peers`, which take long. */
const SUITES = {
  test: "test/**/*.test.{js,ts}",
  long: "test/**/*.long.js",
  full: "test/**/*.long.js",
  services: "test/**/*.service.js",
  install: "test/package/*.check.js",
  soak: "test/**/*.soak.js",
  peers: "test/**/*.peer.js",
};
const SLOW = ["soak", "peers"];

export default defineConfig(({ mode }) => ({
  test: {
    include: [SUITES[mode]],
    globalSetup: [
      "test/support/build.js",
      ...(mode === "services" ? ["test/services/install.js", "test/services/shared-spark.js"] : []),
    ],
    setupFiles: "test/support/setup.js",
    pool: "forks",
    maxWorkers: SLOW.includes(mode) ? 1 : 2,
    testTimeout: SLOW.includes(mode) ? 1_800_000 : 120_000,
    hookTimeout: SLOW.includes(mode) ? 1_800_000 : 300_000,
    // The built package is loaded by Node.js itself, as a user's program loads it.
    server: { deps: { external: [/\/dist\//] } },
  },
}));
