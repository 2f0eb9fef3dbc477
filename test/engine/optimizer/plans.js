// Builds resolved plans by hand, so that a rule is tested with no parser or analyzer before it.
import { expect } from "vitest";
import { callScalar } from "../../../engine/functions/registry.ts";
import { printPlan } from "../../../engine/plan/print.ts";
import { wholeLeaf } from "../../../engine/plan/resolved.ts";
import { literal, newAttribute, passThrough, reference } from "../../../engine/plan/typed.ts";
import { field, INT } from "../../../engine/types/data-type.ts";

export const mode = { ansi: true, zone: "UTC" };

export const column = (name, type = INT, nullable = true) => reference(newAttribute(field(name, type, nullable)));
export const columns = (names) => names.split(" ").map((name) => column(name));
export const typed = (value) => (typeof value === "number" ? literal(value, INT) : value);
export const call = (name, ...args) => callScalar(name, args.map(typed), mode);
export const eq = (a, b) => call("=", a, b);
export const and = (...conditions) => conditions.reduce((all, next) => call("and", all, next));

export const table = (...output) => ({ kind: "local", batch: { length: 0, columns: [] }, ...wholeLeaf(output) });
export const filter = (child, ...conditions) => ({ kind: "filter", child, condition: and(...conditions) });
export const select = (child, ...kept) => ({ kind: "project", child, columns: kept.map(passThrough) });
export const join = (type, left, right, condition, more) => ({ kind: "join", type, left, right, condition, ...more });

/** `text` starts with a line break, and is indented as a whole. */
export function expectPlan(plan, text) {
  const lines = text.split("\n").slice(1);
  const margin = lines[0].search(/\S/);
  expect(printPlan(plan)).toBe(lines.map((line) => line.slice(margin)).join("\n"));
}
