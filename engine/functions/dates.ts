// The parts of a date.
import { type Code, js } from "../codegen/code.js";
import { DATE, INT } from "../types/data-type.js";
import { civilOf } from "../values/calendar.js";
import { scalar, type ScalarFunction } from "./define.js";

function part(name: string, doc: string, of: (civil: Code) => Code): ScalarFunction {
  return scalar({ name, doc, args: [DATE], returns: INT, emit: ([day]) => of(js`${civilOf}(${day})`) });
}

export const dateFunctions = [
  part("year", "The year.", (civil) => js`${civil}.year`),
  part("quarter", "The quarter of the year, 1 to 4.", (civil) => js`Math.ceil(${civil}.month / 3)`),
  part("month", "The month, 1 to 12.", (civil) => js`${civil}.month`),
  part("dayofmonth", "The day of the month, 1 to 31.", (civil) => js`${civil}.day`),
];
