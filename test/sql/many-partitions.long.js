// Spark's answers, when tables are split and every join without a hint shuffles.
import { replay } from "./replay.js";

await replay(
  {
    "minispark.batchRows": 3,
    "spark.sql.shuffle.partitions": 7,
    "spark.sql.adaptive.enabled": false,
    "spark.sql.autoBroadcastJoinThreshold": -1,
  },
  { "minispark.batchRows": 200, "spark.sql.files.maxPartitionBytes": "64k" },
);
