// Compiles filters and projections into one loop from batch to batch.
import { builderFor } from "../columns/builder.js";
import { type Batch, type Column, fixedColumn, layoutOf, structColumn, wideColumn } from "../columns/column.js";
import { valueAt } from "../columns/read.js";
import { take } from "../columns/take.js";
import { allValid, setNull, settle } from "../columns/validity.js";
import type { Operand } from "../functions/define.js";
import type { Attribute, Typed } from "../plan/typed.js";
import { storeExact } from "../values/exact.js";
import type { Value } from "../values/value.js";
import { type Code, compile, int, join, js } from "./code.js";
import { cutAtColumnForms } from "./column-forms.js";
import { boxed, Emitter, type Step } from "./emitter.js";

/** Stores an operand at row `n` of a new column, and gives the expression that finishes that column. */
function store(out: Emitter, operand: Operand): Code {
  const shape = layoutOf(operand.type);
  if (shape.layout !== "fixed" && shape.layout !== "wide") {
    const builder = out.hoist(js`${builderFor}(${operand.type}, length)`);
    out.line(js`${builder}.push(${boxed(operand)});`);
    return js`${builder}.finish()`;
  }
  let validity = js`null`;
  if (operand.isNull) {
    validity = out.hoist(js`${allValid}(length)`);
    out.line(js`if (${operand.isNull}) ${setNull}(${validity}, n); else`);
  }
  if (shape.layout === "fixed") {
    const values = out.hoist(js`new ${shape.array}(length)`);
    out.line(js`${values}[n] = ${shape.boolean ? js`${operand} ? 1 : 0` : operand};`);
    return js`${fixedColumn}(${values}.subarray(0, n), ${settle}(${validity}, n), ${shape.boolean})`;
  }
  const width = int(shape.width);
  const words = out.hoist(js`new Int32Array(length * ${width})`);
  out.line(js`${storeExact}(${words}, n * ${width}, ${width}, ${operand});`);
  return js`${wideColumn}(${words}.subarray(0, n * ${width}), ${width}, ${settle}(${validity}, n))`;
}

function keep(column: Column, rows: Int32Array | null): Column {
  return rows === null || rows.length === column.length ? column : take(column, rows);
}

/** Runs `steps` and gives `results` for the rows that pass. A result that is an input column is not copied. */
export function compileMap(
  input: Attribute[],
  steps: Step[],
  results: Typed[],
  partition: number,
): (batch: Batch) => Batch {
  const cut = cutAtColumnForms({ input, steps, results });
  if (!cut) return compileLoop(input, steps, results, partition);
  const [before, after] = [cut.before, cut.after].map((loop) =>
    compileMap(loop.input, loop.steps, loop.results, partition),
  );
  return (batch) => after(cut.between(before(batch)));
}

function compileLoop(input: Attribute[], steps: Step[], results: Typed[], partition: number): (batch: Batch) => Batch {
  const out = new Emitter(input, partition);
  out.steps(steps);
  const filters = steps.some((step) => step.kind === "filter");
  const rows = filters ? out.hoist(js`new Int32Array(length)`) : undefined;
  let computes = filters;
  const finish = (result: Typed): Code => {
    const position = out.positionOf(result);
    if (position !== undefined) return js`${keep}(columns[${int(position)}], rows)`;
    // Each member of a new struct is a column by itself, so it too may need no copy.
    if (result.kind === "call" && result.name === "named_struct") {
      const members = result.args.filter((_, i) => i % 2 === 1).map(finish);
      return js`${structColumn}(n, [${join(members, js`, `)}], null)`;
    }
    computes = true;
    return store(out, out.evaluate(result));
  };
  const finished = results.map(finish);
  out.line(rows ? js`${rows}[n++] = i;` : js`n++;`);
  return compile(js`function map({ length, columns }) {
    let n = 0;
    ${computes ? out.loop() : js`n = length;`}
    const rows = ${rows ? js`${rows}.subarray(0, n)` : js`null`};
    return { length: n, columns: [${join(finished, js`, `)}] };
  }`);
}

/** Gives the rows of a batch for which every condition holds. */
export function compileSelection(input: Attribute[], conditions: Typed[], partition = 0): (batch: Batch) => Int32Array {
  const out = new Emitter(input, partition);
  out.steps(conditions.map((condition) => ({ kind: "filter", condition })));
  out.line(js`rows[n++] = i;`);
  return compile(js`function select({ length, columns }) {
    const rows = new Int32Array(length);
    let n = 0;
    ${out.loop()}
    return rows.subarray(0, n);
  }`);
}

/** The value of an expression that names no column. */
export function evaluateConstant(expression: Typed): Value {
  return valueAt(compileMap([], [], [expression], 0)({ length: 1, columns: [] }).columns[0], 0);
}
