// The functions that exist only over a window. The window operator computes them by name.
import { namesNoColumn, type Typed } from "../plan/typed.js";
import { BOOLEAN, type DataType, DOUBLE, INT, isIntegral } from "../types/data-type.js";
import type { Signature, WindowFunction } from "./define.js";

function ranking(name: string, doc: string, returns: DataType): WindowFunction {
  return { kind: "window", name, doc, args: [], returns, neverNull: true };
}

const isCount = (arg: Typed): boolean => namesNoColumn(arg) && isIntegral(arg.type);
const isFlag = (arg: Typed): boolean => namesNoColumn(arg) && arg.type.kind === "boolean";

function shifted(name: string, where: string): WindowFunction {
  return {
    kind: "window",
    name,
    doc: `The value a number of rows (1 by default) ${where} this one, or the third argument when there is no such row.`,
    display: ([value, offset = "1", otherwise = "NULL"]) => `${name}(${value}, ${offset}, ${otherwise})`,
    expects: "a value, and optionally a constant offset, a default, and whether to skip nulls",
    resolve: (args: Typed[]): Signature | undefined => {
      const [value, offset, , skipsNulls] = args;
      if (!value || args.length > 4 || (offset && !isCount(offset)) || (skipsNulls && !isFlag(skipsNulls))) return;
      return { args: [value.type, INT, value.type, BOOLEAN], returns: value.type };
    },
  };
}

export const windowFunctions: WindowFunction[] = [
  ranking("row_number", "The row's place in its partition, from 1.", INT),
  ranking("rank", "One more than the number of rows that sort before this one.", INT),
  ranking("dense_rank", "The rank, with no gaps after ties.", INT),
  ranking("percent_rank", "The share of the partition's other rows that sort before this one.", DOUBLE),
  ranking("cume_dist", "The share of the partition's rows that sort before this one or tie with it.", DOUBLE),
  {
    kind: "window",
    name: "ntile",
    doc: "Which of n nearly equal runs of the partition the row is in, from 1.",
    display: ([count = "1"]) => `ntile(${count})`,
    expects: "a constant number of runs",
    resolve: (args: Typed[]) => (args.length <= 1 && args.every(isCount) ? { args: [INT], returns: INT } : undefined),
    neverNull: true,
  },
  shifted("lag", "before"),
  shifted("lead", "after"),
  {
    kind: "window",
    name: "nth_value",
    doc: "The value in the nth row of the frame, from 1; null when the frame is shorter.",
    display: ([value, place, skipsNulls]) =>
      `nth_value(${value}, ${place})${skipsNulls === "true" ? " ignore nulls" : ""}`,
    expects: "a value, a constant place, and optionally whether to skip nulls",
    resolve: (args: Typed[]): Signature | undefined => {
      const [value, place, skipsNulls] = args;
      if (!place || args.length > 3 || !isCount(place) || (skipsNulls && !isFlag(skipsNulls))) return;
      return { args: [value.type, INT, BOOLEAN], returns: value.type };
    },
  },
];
