// Resolves and types expressions against the columns of one input.
import { fail } from "../errors.js";
import { castTo } from "../functions/cast.js";
import { callScalar, functionNamed, typeCall } from "../functions/registry.js";
import type { Expression } from "../plan/expression.js";
import {
  type AggregateCall,
  type Attribute,
  fingerprint,
  literal,
  named,
  type Named,
  newAttribute,
  passThrough,
  reference,
  type Typed,
} from "../plan/typed.js";
import { callUdf } from "../script/call-udf.js";
import type { Mode } from "../settings.js";
import { BOOLEAN, INT, typeName } from "../types/data-type.js";
import { displayName, findField, nameParts, requireField } from "./names.js";

type CallExpression = Extract<Expression, { kind: "call" }>;

export class Scope {
  /** With `aggregates`, each aggregate call is added to that list and stands as a reference to its result. */
  constructor(
    readonly columns: Attribute[],
    readonly mode: Mode,
    private readonly aggregates?: AggregateCall[],
  ) {}

  resolve(expression: Expression): Typed {
    switch (expression.kind) {
      case "column":
        return this.column(expression.name);
      case "star":
        return fail(`"*" stands for all columns, and cannot be used inside an expression. Name a column there.`);
      case "literal":
        return literal(expression.value, expression.type);
      case "alias":
        return this.resolve(expression.child);
      case "cast":
        return castTo(this.resolve(expression.child), expression.type, this.mode, expression.lenient);
      case "extract":
        return this.extract(this.resolve(expression.child), this.resolve(expression.key));
      case "call":
        return this.call(expression);
      case "udf":
        return callUdf(
          expression.udf,
          expression.args.map((arg) => this.resolve(arg)),
          this.mode,
        );
    }
  }

  condition(expression: Expression): Typed {
    const condition = this.resolve(expression);
    if (condition.type.kind !== "boolean" && condition.type.kind !== "null") {
      fail(
        `The condition ${this.nameOf(expression)} is of type ${typeName(condition.type)}. Compare it with something to make it boolean.`,
      );
    }
    return castTo(condition, BOOLEAN, this.mode);
  }

  /** The columns that a select list becomes. */
  select(expressions: Expression[]): Named[] {
    const passed = new Set<number>();
    // A column that is selected as it is keeps its identity, the first time.
    const column = (name: string, value: Typed): Named => {
      if (value.kind !== "reference" || value.name !== name || passed.has(value.id)) return named(name, value);
      passed.add(value.id);
      return passThrough(value);
    };
    return expressions.flatMap((expression) =>
      expression.kind === "star"
        ? this.columns.map((attribute) => column(attribute.name, reference(attribute)))
        : column(this.nameOf(expression), this.resolve(expression)),
    );
  }

  everything(): Named[] {
    return this.columns.map(passThrough);
  }

  private nameOf(expression: Expression): string {
    // A cast of a column keeps the column's name.
    let inner = expression;
    while (inner.kind === "cast") inner = inner.child;
    if (inner.kind === "column")
      return findField(this.columns, inner.name) ? inner.name : (nameParts(inner.name).at(-1) ?? inner.name);
    return displayName(expression, (name) => name.replaceAll("`", ""));
  }

  /** A dotted name is tried whole, and then as a path into a struct. */
  private column(name: string): Typed {
    const [first, ...path] = nameParts(name);
    const whole = findField(this.columns, name);
    if (whole) return reference(whole);
    const root = findField(this.columns, first) ?? requireField(this.columns, path.length > 0 ? name : first);
    return path.reduce<Typed>((value, part) => this.member(value, part), reference(root));
  }

  private member(value: Typed, name: string): Typed {
    const { type } = value;
    if (type.kind !== "struct")
      return fail(`A value of type ${typeName(type)} has no member "${name}". Only structs have members.`);
    return callScalar("[]", [value, literal(type.fields.indexOf(requireField(type.fields, name)), INT)], this.mode);
  }

  private extract(value: Typed, key: Typed): Typed {
    if (value.type.kind !== "struct") return callScalar("[]", [value, key], this.mode);
    return key.kind === "literal"
      ? this.member(value, String(key.value))
      : fail("A struct's member must be named by a constant string.");
  }

  private call(expression: CallExpression): Typed {
    const definition = functionNamed(expression.name);
    if (definition.kind === "scalar")
      return callScalar(
        definition.name,
        expression.args.map((arg) => this.resolve(arg)),
        this.mode,
      );
    if (!this.aggregates) {
      return fail(
        `The aggregate ${this.nameOf(expression)} cannot be used here. Compute it in agg(), and then use its result.`,
      );
    }
    const rows = new Scope(this.columns, this.mode);
    const distinct = expression.distinct === true;
    const given = expression.args.flatMap((arg): Typed | Typed[] =>
      arg.kind !== "star" || definition.name !== "count"
        ? rows.resolve(arg)
        : distinct
          ? this.columns.map(reference)
          : literal(1, INT),
    );
    const { args, type, mode } = typeCall(definition, given, this.mode);
    const key = args.map(fingerprint).join();
    let call = this.aggregates.find(
      (other) =>
        other.name === definition.name && other.distinct === distinct && other.args.map(fingerprint).join() === key,
    );
    if (!call) {
      const attribute = newAttribute({ name: this.nameOf(expression), type, nullable: !definition.neverNull });
      this.aggregates.push((call = { attribute, name: definition.name, args, distinct, mode }));
    }
    return reference(call.attribute);
  }
}
