// Rows as the API gives and takes them. The conversions lie in the engine, because tasks need them too.
export { batchOf, fromJavaScript, inferType, type Row, rowsOf, toJavaScript } from "../../engine/script/js-values.js";
