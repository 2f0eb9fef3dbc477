// Adds filters and projections to a stage, where neighbours share one generated loop.
import type { Step } from "../../engine/codegen/emitter.js";
import { isStateful } from "../../engine/functions/registry.js";
import type { Operator, SortKey } from "../../engine/plan/physical.js";
import { printExpression } from "../../engine/plan/print.js";
import type { Sort } from "../../engine/plan/resolved.js";
import { named, type Named, namesNoColumn, reference, referencesIn, type Typed } from "../../engine/plan/typed.js";
import type { Planned } from "./planned.js";

/** Puts an operator on top of `child`, within the same stage. */
export function over(child: Planned, operator: (input: Operator) => Operator): Planned {
  return { ...child, operator: operator(child.operator) };
}

/** The steps of the loop at the top of an operator, and what is under that loop. */
export function loopOf(operator: Operator): { child: Operator; steps: Step[] } {
  return operator.kind === "map" ? { child: operator.child, steps: operator.steps } : { child: operator, steps: [] };
}

export function withStep(child: Planned, step: Step): Planned {
  return over(child, (input) => {
    const { child: below, steps } = loopOf(input);
    const output = step.kind === "project" ? step.columns.map((column) => column.attribute) : input.output;
    return { kind: "map", output, child: below, steps: [...steps, step] };
  });
}

export function project(child: Planned, columns: Named[]): Planned {
  const read = referencesIn(columns.map((column) => column.expression));
  // These two copy each column that they give, so they are told which ones to leave out.
  const narrowed = over(child, (input) =>
    input.kind === "join" || input.kind === "generate"
      ? { ...input, output: input.output.filter(({ id }) => read.has(id)) }
      : input,
  );
  return withStep(narrowed, { kind: "project", columns });
}

/** A projection that grows, for an operator that reads columns where its plan node has expressions. */
export class ComputedColumns {
  readonly all: Named[];

  constructor(start: Named[]) {
    this.all = [...start];
  }

  placeOf(expression: Typed): number {
    const place = this.all.findIndex(
      (column) =>
        expression.kind === "reference" &&
        column.expression.kind === "reference" &&
        column.expression.id === expression.id,
    );
    return place >= 0 ? place : this.all.push(named(printExpression(expression), expression)) - 1;
  }

  /** A constant stays as it is, because functions read settings such as an offset from their arguments. */
  argument(expression: Typed): Typed {
    if (namesNoColumn(expression) && !isStateful(expression)) return expression;
    const place = this.placeOf(expression);
    return reference(this.all[place].attribute);
  }

  sortKeys(order: Sort["order"]): SortKey[] {
    return order.map(({ expression, descending, nullsFirst }) => ({
      column: this.placeOf(expression),
      descending,
      nullsFirst,
    }));
  }
}
