// Checks window calls, and gathers those that share a window into one node.
import { fail } from "../errors.js";
import type { AggregateFunction, WindowFunction } from "../functions/define.js";
import { typeCall } from "../functions/registry.js";
import type { Frame, Ordering } from "../plan/expression.js";
import { outputOf, type Plan, type Window } from "../plan/resolved.js";
import { type Attribute, fingerprint, newAttribute, type Typed, usesOnly } from "../plan/typed.js";
import type { Mode } from "../settings.js";
import { field, INT, isFloating, isNumeric, typeName } from "../types/data-type.js";
import type { Deferred } from "./deferred.js";

type Specification = Pick<Window, "partitionBy" | "order">;

const MICROS_A_DAY = 86_400_000_000;

const keyOf = ({ partitionBy, order }: Specification): string =>
  JSON.stringify([
    partitionBy.map(fingerprint),
    order.map((key) => [fingerprint(key.expression), key.descending, key.nullsFirst]),
  ]);

export function requireOrderable({ type }: Typed, use: string): void {
  if (/(^|[<,:])map</.test(typeName(type))) {
    fail(`A value of type ${typeName(type)} cannot be used ${use}, since maps have no order. Use a part of it.`);
  }
}

function checkedFrame({ unit, lower, upper, timed }: Frame, order: Ordering<Typed>[]): Frame {
  if (!(lower <= upper) || lower === Infinity || upper === -Infinity) {
    fail("A window frame starts after it ends. Give the earlier bound first.");
  }
  const offsets = [lower, upper].filter((bound) => bound !== 0 && Number.isFinite(bound));
  if (unit === "rows") {
    if (!offsets.every(Number.isInteger)) fail("A ROWS frame has a fractional bound. Count whole rows.");
    return { unit, lower, upper };
  }
  if (order.length === 0 && (lower !== -Infinity || upper !== Infinity)) {
    fail("A RANGE frame needs an ordered window. Add ORDER BY, or orderBy().");
  }
  if (offsets.length === 0) return { unit, lower, upper };
  const { type } = order[0].expression;
  const scale = timed && type.kind === "date" ? MICROS_A_DAY : 1;
  const fits = type.kind === "date" || (timed ? type.kind === "timestamp" : isNumeric(type));
  const isWhole = isFloating(type) || type.kind === "decimal" || offsets.every((bound) => bound % scale === 0);
  if (order.length > 1 || !fits || !isWhole) {
    fail(
      `The offsets of this RANGE frame do not fit an order by ${order.map((key) => typeName(key.expression.type)).join(", ")}. ` +
        "Order by one number and give numbers of its type, by one date and give days, or by one timestamp and give intervals.",
    );
  }
  return { unit, lower: lower / scale, upper: upper / scale };
}

export function deferWindow(
  definition: AggregateFunction | WindowFunction,
  given: Typed[],
  { partitionBy, order }: Specification,
  written: Frame | undefined,
  sessionMode: Mode,
): Deferred {
  const { name } = definition;
  if (definition.kind === "window" && order.length === 0) {
    fail(`${name} needs an ordered window. Add ORDER BY, or orderBy().`);
  }
  const isRunning =
    written?.unit === (name === "cume_dist" ? "range" : "rows") && written.lower === -Infinity && written.upper === 0;
  if (
    written &&
    definition.kind === "window" &&
    name !== "nth_value" &&
    (!isRunning || name === "lag" || name === "lead")
  ) {
    fail(`${name} takes no window frame. Remove the frame.`);
  }
  const keys = [...partitionBy, ...order.map((key) => key.expression)];
  for (const key of keys) requireOrderable(key, "as a window's key");
  const whole = order.length === 0;
  const frame = checkedFrame(
    written ?? { unit: whole ? "rows" : "range", lower: -Infinity, upper: whole ? Infinity : 0 },
    order,
  );
  const { args, type, mode } = typeCall(definition, given, sessionMode);
  const attribute = newAttribute({ name, type, nullable: !definition.neverNull });
  return {
    attributes: [attribute],
    inputs: [...keys, ...args],
    rank: `2 ${keyOf({ partitionBy, order })}`,
    attach(child, inputs): Plan {
      const node: Window = {
        kind: "window",
        child,
        partitionBy: inputs.slice(0, partitionBy.length),
        order: order.map((key, i) => ({ ...key, expression: inputs[partitionBy.length + i] })),
        calls: [{ attribute, name, args: inputs.slice(keys.length), frame, mode }],
      };
      const shares =
        child.kind === "window" &&
        keyOf(child) === keyOf(node) &&
        inputs.every((input) => usesOnly(input, outputOf(child.child)));
      return shares ? { ...child, calls: [...child.calls, ...node.calls] } : node;
    },
  };
}

/** Numbers the rows of each partition from 1. */
export function numbered(child: Plan, { partitionBy, order }: Specification, mode: Mode): [Plan, Attribute] {
  const attribute = newAttribute(field("row_number", INT, false));
  const frame: Frame = { unit: "rows", lower: -Infinity, upper: 0 };
  const calls = [{ attribute, name: "row_number", args: [], frame, mode }];
  return [{ kind: "window", child, partitionBy, order, calls }, attribute];
}
