// The SQL corpus through Spark Connect. Its recorded answers are those that our own engine is held to.
import { replay } from "../../sql/replay.js";
import { onSparkConnect } from "../../support/session.js";

await onSparkConnect();

// Compiling takes Spark longer than these tiny queries do.
await replay({ "spark.sql.codegen.wholeStage": false, "spark.sql.shuffle.partitions": 1 });
