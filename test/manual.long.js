// The manual's examples that need no server. manual/rules.js says what each is given, and which are not run.
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { testExamples } from "./manual/run-examples.js";
import { minispark, succeed } from "./support/command.js";
import { folderWith } from "./support/files.js";

beforeAll(() => succeed(["cluster", "start", "--executors", "2", "--ui-port", "0"]));
afterAll(() => minispark(["cluster", "stop"]));

testExamples(undefined, (page) => {
  if (page !== "docs/cluster.md") return {};
  // That page starts and stops a cluster, which must not be the one that all the others share.
  const env = { MINISPARK_HOME: folderWith() };
  onTestFinished(() => minispark(["cluster", "stop"], { env }));
  return { env };
});
