// Spark's answers, with the default settings.
import { replay } from "./replay.js";

await replay({});
