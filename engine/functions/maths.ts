// Powers, logarithms, trigonometry and other functions of numbers.
import { js } from "../codegen/code.js";
import * as T from "../types/data-type.js";
import { type Exact, multiplyExact } from "../values/exact.js";
import { calling } from "./calling.js";
import { inAnsiMode, inCapitals, scalar, type ScalarFunction } from "./define.js";
import { fitInteger, oneNumber } from "./numbers.js";

/** A function of as many doubles as `compute` takes. */
function real(name: string, doc: string, compute: (...args: number[]) => number, aliases?: string[]): ScalarFunction {
  const args = new Array<T.DataType>(compute.length).fill(T.DOUBLE);
  return scalar({ name, aliases, doc, display: inCapitals(name), args, returns: T.DOUBLE, emit: calling(compute) });
}

function logarithm(name: string, what: string, compute: (value: number) => number, limit = 0): ScalarFunction {
  return scalar({
    name,
    doc: `${what}; null for ${limit} or less.`,
    display: name === "ln" ? undefined : inCapitals(name),
    args: [T.DOUBLE],
    returns: T.DOUBLE,
    givesNull: true,
    emit: ([value]) => js`${value} <= ${limit} ? null : ${compute}(${value})`,
  });
}

/** V8's powers of ten can be a digit off, and those are the ones that people compare. */
const power = (base: number, exponent: number): number =>
  base === 10 && Number.isInteger(exponent) && exponent >= 0 && exponent < 400
    ? Number(`1e${exponent}`)
    : base ** exponent;

function factorial(count: number): Exact | null {
  if (count < 0 || count > 20) return null;
  let product: Exact = 1;
  for (let factor = 2; factor <= count; factor++) product = multiplyExact(product, factor);
  return product;
}

function widthBucket(value: number, from: number, to: number, count: Exact): number | null {
  if (count <= 0 || Number.isNaN(value) || from === to || !Number.isFinite(from) || !Number.isFinite(to)) return null;
  if (from < to ? value < from : value > from) return 0;
  if (from < to ? value >= to : value <= to) return Number(count) + 1;
  return Math.trunc((Number(count) * (value - from)) / (to - from)) + 1;
}

export const mathFunctions = [
  scalar({
    name: "abs",
    doc: "The number without its sign.",
    expects: "a number",
    resolve: oneNumber,
    throws: inAnsiMode,
    emit: ([value], { call: { type, mode } }) => {
      if (T.isFloating(type)) return js`Math.abs(${value})`;
      const size = js`(${value} < 0 ? -${value} : ${value})`;
      return type.kind === "decimal" ? size : fitInteger(size, type, mode.ansi);
    },
  }),
  real("signum", "-1, 0 or 1, by the number's sign.", Math.sign, ["sign"]),
  real("sqrt", "The square root.", Math.sqrt),
  real("cbrt", "The cube root.", Math.cbrt),
  real("power", "The first number to the power of the second.", power, ["pow"]),
  real("exp", "e to the power of the number.", Math.exp),
  real("expm1", "e to the power of the number, less 1.", Math.expm1),
  logarithm("ln", "The natural logarithm", Math.log),
  logarithm("log10", "The logarithm to base 10", Math.log10),
  logarithm("log2", "The logarithm to base 2", (value) => Math.log(value) / Math.LN2),
  logarithm("log1p", "The natural logarithm of 1 plus the number", Math.log1p, -1),
  scalar({
    name: "log",
    doc: "The logarithm of the second number to the base of the first; of one number, the natural logarithm.",
    display: (args) => `LOG(${args.length === 1 ? "E(), " : ""}${args.join(", ")})`,
    args: [T.DOUBLE, T.DOUBLE],
    required: 1,
    returns: T.DOUBLE,
    givesNull: true,
    emit: (args) => {
      const [base, value] = args.length === 1 ? [js`Math.E`, args[0]] : args;
      return js`${base} <= 0 || ${value} <= 0 ? null : Math.log(${value}) / Math.log(${base})`;
    },
  }),
  real("sin", "The sine of an angle in radians.", Math.sin),
  real("cos", "The cosine.", Math.cos),
  real("tan", "The tangent.", Math.tan),
  real("cot", "The cotangent.", (angle) => 1 / Math.tan(angle)),
  real("sec", "The secant.", (angle) => 1 / Math.cos(angle)),
  real("csc", "The cosecant.", (angle) => 1 / Math.sin(angle)),
  real("asin", "The inverse sine.", Math.asin),
  real("acos", "The inverse cosine.", Math.acos),
  real("atan", "The inverse tangent.", Math.atan),
  real("atan2", "The angle of the point with the given y and x.", (y, x) => Math.atan2(y + 0, x + 0)),
  real("sinh", "The hyperbolic sine.", Math.sinh),
  real("cosh", "The hyperbolic cosine.", Math.cosh),
  real("tanh", "The hyperbolic tangent.", Math.tanh),
  real("asinh", "The inverse hyperbolic sine.", Math.asinh),
  real("acosh", "The inverse hyperbolic cosine.", Math.acosh),
  real("atanh", "The inverse hyperbolic tangent.", Math.atanh),
  real("hypot", "The square root of the sum of two squares.", Math.hypot),
  real("degrees", "Radians as degrees.", (angle) => angle * (180 / Math.PI)),
  real("radians", "Degrees as radians.", (angle) => angle * (Math.PI / 180)),
  real("pi", "The constant π.", () => Math.PI),
  real("e", "The constant e.", () => Math.E),
  scalar({
    name: "factorial",
    doc: "The factorial of 0 to 20, and null for anything else.",
    args: [T.INT],
    returns: T.LONG,
    givesNull: true,
    emit: calling(factorial),
  }),
  scalar({
    name: "width_bucket",
    doc: "Which of some equal buckets between two bounds holds the number, from 1; 0 before them, and one more after.",
    args: [T.DOUBLE, T.DOUBLE, T.DOUBLE, T.LONG],
    returns: T.LONG,
    givesNull: true,
    emit: calling(widthBucket),
  }),
];
