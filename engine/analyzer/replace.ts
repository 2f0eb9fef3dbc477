// Substitution in typed expressions, where what is put in may be null though what it replaces could not.
import { scalarNamed } from "../functions/registry.js";
import type { Typed } from "../plan/typed.js";

/** As `substitute`, and a call becomes nullable when that follows from its new arguments. */
export function replaceIn(expression: Typed, replace: (node: Typed) => Typed | undefined): Typed {
  const replaced = replace(expression);
  if (replaced || expression.kind !== "call") return replaced ?? expression;
  const args = expression.args.map((arg) => replaceIn(arg, replace));
  if (expression.nullable || !args.some((arg, i) => arg.nullable && !expression.args[i].nullable)) {
    return { ...expression, args };
  }
  const definition = scalarNamed(expression.name);
  return { ...expression, args, nullable: "control" in definition ? definition.nullable(args) : true };
}
