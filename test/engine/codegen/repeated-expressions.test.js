import { expect, test } from "vitest";
import { ExpressionNumbers } from "../../../engine/codegen/expression-numbers.ts";
import { literal } from "../../../engine/plan/typed.ts";
import { DOUBLE, INT } from "../../../engine/types/data-type.ts";

const column = (id) => ({ kind: "reference", id, type: DOUBLE });
const call = (name, args, more) => ({ kind: "call", name, args, type: DOUBLE, mode: { ansi: true }, ...more });

test("equal expressions share a number, and those that differ in anything do not", () => {
  const expressions = () => [
    ...[0, -0, NaN, null].map((value) => call("+", [column(1), literal(value, DOUBLE)])),
    call("+", [column(1), column(12)]),
    call("+", [column(11), column(2)]),
    call("+", [column(2), column(11)]),
    call("-", [column(2), column(11)]),
    call("-", [column(2), column(11)], { type: INT }),
    call("-", [column(2), column(11)], { mode: { ansi: false } }),
    call("abs", [call("abs", [column(1)])]),
    call("abs", [call("abs", [column(2)])]),
  ];
  const numbers = new ExpressionNumbers();
  const [first, second] = [expressions(), expressions()].map((list) => list.map((each) => numbers.of(each)));
  expect(second).toEqual(first);
  expect(new Set(first).size).toBe(first.length);
});

test("whatever holds a random number is new each time", () => {
  const numbers = new ExpressionNumbers();
  const deep = call("abs", [call("abs", [call("rand", [literal(1, INT)])])]);
  expect(numbers.of(deep)).not.toBe(numbers.of(deep));
});
