// Cuts a loop in two around the calls that run faster on a whole column than row by row.
import type { Batch } from "../columns/column.js";
import type { ColumnForm } from "../functions/define.js";
import { isStateful, mayThrow, scalarNamed } from "../functions/registry.js";
import {
  type Attribute,
  fingerprint,
  namesNoColumn,
  newAttribute,
  reference,
  referencesIn,
  substitute,
  type Typed,
} from "../plan/typed.js";
import { field } from "../types/data-type.js";
import type { Step } from "./emitter.js";

interface Loop {
  input: Attribute[];
  steps: Step[];
  results: Typed[];
}

interface Cut {
  before: Loop;
  between(batch: Batch): Batch;
  after: Loop;
}

export const expressionsIn = (step: Step): Typed[] =>
  step.kind === "filter" ? [step.condition] : step.columns.map((column) => column.expression);

/** A call within another may be meant for only some rows, so its argument must be harmless on the rest. */
function formOf(node: Typed, isOutermost: boolean): ColumnForm | undefined {
  const form = node.kind === "call" ? scalarNamed(node.name).columnForm?.(node) : undefined;
  if (!form || namesNoColumn(form.argument)) return undefined;
  return isOutermost || !(mayThrow(form.argument) || isStateful(form.argument)) ? form : undefined;
}

export function hasColumnForm(expression: Typed): boolean {
  const within = (node: Typed): boolean =>
    node.kind === "call" && (formOf(node, node === expression) !== undefined || node.args.some(within));
  return within(expression);
}

/** Cuts before the first step that has such calls. `before` gives their arguments, and `after` reads their results. */
export function cutAtColumnForms({ input, steps, results }: Loop): Cut | undefined {
  const at = [...steps.map(expressionsIn), results].findIndex((expressions) => expressions.some(hasColumnForm));
  if (at < 0) return undefined;
  const calls: { call: Typed; form: ColumnForm; attribute: Attribute }[] = [];
  const replaced = (expression: Typed): Typed =>
    substitute(expression, (call) => {
      const form = formOf(call, call === expression);
      if (!form) return undefined;
      let found = calls.find((other) => !isStateful(call) && fingerprint(other.call) === fingerprint(call));
      if (!found) calls.push((found = { call, form, attribute: newAttribute(field("", call.type, call.nullable)) }));
      return reference(found.attribute);
    });
  const later = steps.slice(at).map((step, i): Step => {
    if (i > 0) return step;
    return step.kind === "filter"
      ? { ...step, condition: replaced(step.condition) }
      : { ...step, columns: step.columns.map((column) => ({ ...column, expression: replaced(column.expression) })) };
  });
  const last = later.length === 0 ? results.map(replaced) : results;
  const read = referencesIn([...later.flatMap(expressionsIn), ...last]);
  const earlier = steps.slice(0, at);
  const projected = earlier.findLast((step) => step.kind === "project")?.columns.map(({ attribute }) => attribute);
  const carried = (projected ?? input).filter(({ id }) => read.has(id));
  return {
    before: { input, steps: earlier, results: [...calls.map(({ form }) => form.argument), ...carried.map(reference)] },
    between: ({ length, columns }) => ({
      length,
      columns: columns.map((column, i) => (i < calls.length ? calls[i].form.run(column) : column)),
    }),
    after: { input: [...calls.map(({ attribute }) => attribute), ...carried], steps: later, results: last },
  };
}
