// A feature vector, as rows hold it. The class lies in the engine, because tasks make vectors too.
export { Vector } from "../../engine/script/vector.js";
