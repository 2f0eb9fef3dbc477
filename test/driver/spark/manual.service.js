// The manual's examples for Apache Spark. A folder that both sides reach stands in for their bucket.
import { join } from "node:path";
import { testExamples } from "../../manual/run-examples.js";
import { folderWith } from "../../support/files.js";
import { duckRows } from "../../support/reviews.js";
import { sparkUrl } from "../../support/session.js";

testExamples("spark", async () => {
  const bucket = folderWith();
  await duckRows(`COPY (SELECT 5 AS stars) TO '${join(bucket, "reviews")}' (FORMAT parquet)`);
  return { addresses: { "sc://spark.example:15002": `'${sparkUrl()}'`, "s3a://shop": bucket } };
});
