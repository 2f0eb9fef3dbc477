// Functions of numbers.
import { js } from "../codegen/code.js";
import * as T from "../types/data-type.js";
import { decimalToDouble, parseDecimal, rescale } from "../values/decimal.js";
import { fitDecimal, fitInteger, numberType, oneNumber } from "./numbers.js";
import { scalar } from "./define.js";

/** Rounds the digits that the number prints as, so 2.675 gives 2.68. */
function roundDouble(value: number, scale: number): number {
  const digits = parseDecimal(String(value), scale);
  return digits === null ? value : scale < 0 ? Number(`${digits}e${-scale}`) : decimalToDouble(digits, scale);
}

function roundedType(type: T.DataType, scale: number): T.DataType {
  if (type.kind !== "decimal") return type;
  const whole = type.precision - type.scale + 1;
  const kept = Math.min(type.scale, Math.max(scale, 0));
  return T.decimal(Math.min(T.MAX_PRECISION, scale < 0 ? Math.max(whole, 1 - scale) : whole + kept), kept);
}

export const mathFunctions = [
  scalar({
    name: "abs",
    doc: "The number without its sign.",
    expects: "a number",
    resolve: oneNumber,
    throws: true,
    emit: ([value], { call: { type, mode } }) => {
      if (T.isFloating(type)) return js`Math.abs(${value})`;
      const size = js`(${value} < 0 ? -${value} : ${value})`;
      return type.kind === "decimal" ? size : fitInteger(size, type, mode.ansi);
    },
  }),
  scalar({
    name: "round",
    doc: "The number rounded to some decimal places, 0 by default. Halves go away from zero.",
    display: ([value, scale = "0"]) => `round(${value}, ${scale})`,
    expects: "a number, and a constant number of places",
    resolve: (args) => {
      const [value, scale] = args;
      const type =
        args.length === 1 || (args.length === 2 && scale.kind === "literal") ? numberType(value.type) : undefined;
      const places = scale?.kind === "literal" ? Number(scale.value) : 0;
      return type && { args: [type, T.INT].slice(0, args.length), returns: roundedType(type, places) };
    },
    throws: true,
    givesNull: true,
    emit: ([value, scale = js`0`], { call: { type, mode } }) => {
      if (type.kind === "double") return js`${roundDouble}(${value}, ${scale})`;
      if (type.kind === "float") return js`Math.fround(${roundDouble}(${value}, ${scale}))`;
      const own = value.type.kind === "decimal" ? value.type.scale : 0;
      const places = js`Math.max(-99, Math.min(${scale}, ${own}))`;
      const rounded = js`${rescale}(${rescale}(${value}, ${own}, ${places}), ${places}, ${type.kind === "decimal" ? type.scale : 0})`;
      return type.kind === "decimal"
        ? js`${fitDecimal}(${rounded}, ${type}, ${mode.ansi})`
        : fitInteger(rounded, type, mode.ansi);
    },
  }),
  scalar({
    name: "sqrt",
    doc: "The square root.",
    display: ([value]) => `SQRT(${value})`,
    args: [T.DOUBLE],
    returns: T.DOUBLE,
    emit: ([value]) => js`Math.sqrt(${value})`,
  }),
];
