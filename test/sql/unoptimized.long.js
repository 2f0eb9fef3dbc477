// Spark's answers, with the optimizer off.
import { replay } from "./replay.js";

await replay({ "minispark.optimizer.enabled": false });
