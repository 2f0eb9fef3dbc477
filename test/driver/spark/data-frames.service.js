// The tests of the DataFrame API, with the same expected answers, on Spark.
import { describe } from "vitest";
import { onSparkConnect } from "../../support/session.js";

await onSparkConnect();

describe.each(["transformations", "functions", "actions", "data-frame"])("%s", async (name) => {
  await import(`../api/${name}.test.js`);
});
