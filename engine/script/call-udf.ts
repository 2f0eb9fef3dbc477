// Calls of JavaScript functions in expressions.
import { bug } from "../errors.js";
import type { SqlFunction } from "../functions/define.js";
import type { Typed } from "../plan/typed.js";
import type { Mode } from "../settings.js";
import type { Udf } from "./script.js";

export const udfFunctions: SqlFunction[] = [];

export function callUdf(udf: Udf, _: Typed[], __: Mode): Typed {
  return bug(`The function ${udf.name} has no runner`);
}
