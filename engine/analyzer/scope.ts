// Resolves and types expressions against the columns of one input.
import { fail } from "../errors.js";
import { castTo } from "../functions/cast.js";
import { callScalar, functionNamed, isStateful } from "../functions/registry.js";
import { type Expression, nodesOf } from "../plan/expression.js";
import type { Plan } from "../plan/resolved.js";
import { literal, named, type Named, reference, type Typed } from "../plan/typed.js";
import { callUdf } from "../script/call-udf.js";
import { BOOLEAN, INT, typeName } from "../types/data-type.js";
import { type AggregateCalls, filtered } from "./aggregate-calls.js";
import type { Analysis } from "./analysis.js";
import { extended, finished, type Names, selected, shown, type Visible } from "./analyzed.js";
import { type Adapt, attachDeferred, type Deferred } from "./deferred.js";
import { columnName, displayName } from "./display-name.js";
import { extractFrom, namesMember } from "./members.js";
import { expandStar, resolveColumn } from "./references.js";
import { type CallExpression, callOrLower, GENERATOR, GROUPING, isSpecial, structOfColumns } from "./special-calls.js";
import { deferSubquery } from "./subqueries.js";
import { deferWindow } from "./windows.js";

/** What the expressions of one clause may hold. */
export interface Rules {
  /** Where they stand, for errors: "in a filter". */
  place: string;
  /** Each aggregate call is added here, and stands as a reference to its result. */
  aggregates?: AggregateCalls;
  windows?: boolean;
  /** Results of the select list, which a name means when no input column has it. */
  aliases?: Named[];
  /** Whether such a result outranks even this input column of the same name. */
  prefersAlias?: (column: Visible) => boolean;
  /** Whether columns that a projection dropped may be named. */
  reachesBeneath?: boolean;
}

export function asCondition(value: Typed, written: Expression, analysis: Analysis): Typed {
  if (value.type.kind === "boolean" || value.type.kind === "null") return castTo(value, BOOLEAN, analysis.mode);
  return fail(
    `The condition ${displayName(written, analysis)} is of type ${typeName(value.type)}. Compare it with something to make it boolean.`,
  );
}

export class Scope {
  constructor(
    readonly names: Names,
    readonly analysis: Analysis,
    readonly rules: Rules,
    readonly deferred: Deferred[] = [],
    /** Undefined until `prepare`, whose caller goes on to `attach` what was deferred. */
    private subqueries?: Map<Expression, Plan | Deferred>,
  ) {}

  /** Analyzes the subqueries in `expressions`, which may take jobs, so that resolving them need not wait. */
  async prepare(expressions: Expression[]): Promise<this> {
    this.subqueries ??= new Map();
    for (const node of nodesOf(expressions)) {
      if (node.kind !== "subquery" || this.subqueries.has(node)) continue;
      this.subqueries.set(node, finished(await this.analysis.analyze(node.plan, this.names.columns)));
    }
    return this;
  }

  /** The same input, for another clause. */
  under(rules: Rules): Scope {
    return new Scope(this.names, this.analysis, rules, this.deferred, this.subqueries);
  }

  /** `child` with the subqueries, windows and generators that `expressions` need. */
  attach(child: Plan, expressions: Typed[], adapt?: Adapt): Plan {
    return attachDeferred(child, this.deferred, expressions, adapt);
  }

  /** A value that may be used several times. If it is random, it becomes a column, and so is drawn once for a row. */
  shared(value: Typed): Typed {
    if (!this.subqueries || !isStateful(value)) return value;
    const { attribute } = named("shared", value);
    const attach = (child: Plan, [expression]: Typed[]): Plan => extended(child, [{ attribute, expression }]);
    this.deferred.push({ attributes: [attribute], inputs: [value], rank: "4", attach });
    return reference(attribute);
  }

  /** `negated` says that an odd number of NOTs stand above, with nothing but AND and OR between. */
  resolve(expression: Expression, negated = false): Typed {
    const { mode, spellings } = this.analysis;
    switch (expression.kind) {
      case "column":
        return resolveColumn(expression, this);
      case "star":
        return fail(
          `"*" stands for all columns, and cannot be used ${this.rules.place} like this. Name a column there.`,
        );
      case "ordinal": {
        const { position } = expression;
        const results = this.rules.aliases ?? shown(this.names.columns).map(selected);
        return (
          results[position - 1]?.expression ??
          fail(`The position ${position} is not in the select list. Use one from 1 to ${results.length}.`)
        );
      }
      case "literal":
        return literal(expression.value, expression.type);
      case "alias":
      case "spelled":
        return this.resolve(expression.child);
      case "cast":
        return castTo(this.resolve(expression.child), expression.type, mode, expression.lenient);
      case "extract": {
        const [value, key] = [this.resolve(expression.child), this.resolve(expression.key)];
        if (namesMember(value, key))
          spellings.set(expression, `${this.show(expression.child)}.${this.show(expression.key)}`);
        return extractFrom(value, key, mode);
      }
      case "call":
        return this.call(expression, negated);
      case "udf":
        return callUdf(expression.udf, this.arguments(expression.args), mode);
      case "window":
        return this.window(expression);
      case "subquery":
        return this.subquery(expression, negated);
    }
  }

  condition(expression: Expression): Typed {
    return asCondition(this.resolve(expression), expression, this.analysis);
  }

  /** Arguments, of which a star is several. */
  arguments(args: Expression[]): Typed[] {
    return args.flatMap((arg) =>
      arg.kind === "star" ? expandStar(arg, this).map((each) => each.expression) : this.resolve(arg),
    );
  }

  private show(expression: Expression): string {
    return displayName(expression, this.analysis);
  }

  private call(expression: CallExpression, negated: boolean): Typed {
    const { analysis, rules } = this;
    const name = expression.name.toLowerCase();
    const udf = analysis.environment.udf(name);
    const definition = udf || isSpecial(name) ? undefined : functionNamed(name);
    if (definition?.kind === "window") fail(`${name} is a window function. Add OVER, or over().`);
    if (definition?.kind === "aggregate" || GROUPING.includes(name)) {
      const aggregates =
        rules.aggregates ??
        fail(
          `The aggregate ${this.show(expression)} cannot be used ${rules.place}. Compute it first, and then use its result.`,
        );
      if (definition?.kind !== "aggregate") return aggregates.addGrouping(name, this.arguments(expression.args));
      const rows = this.under({ place: "inside another aggregate" });
      const [args, filter] = rows.aggregated(expression);
      return filtered(definition, args, filter, analysis.mode, (given) =>
        aggregates.add(definition, given, expression.distinct === true, this.show(expression), analysis.mode),
      );
    }
    if (expression.distinct || expression.filter) fail(`${name} is not an aggregate. Remove its DISTINCT or FILTER.`);
    if (udf) return callUdf(udf, this.arguments(expression.args), analysis.mode);
    if (GENERATOR.test(name)) {
      fail(
        `${name} gives several rows, and cannot be used inside an expression or ${rules.place}. Select it as a column of its own first.`,
      );
    }
    if (name === "not" || name === "and" || name === "or") {
      const args = expression.args.map((arg) => this.resolve(arg, negated !== (name === "not")));
      return callScalar(name, args, analysis.mode);
    }
    if (name === "between")
      return callOrLower(
        name,
        this.arguments(expression.args).map((arg) => this.shared(arg)),
        analysis,
      );
    if (name !== "struct") return callOrLower(name, this.arguments(expression.args), analysis);
    const members = expression.args.flatMap((arg): [string | undefined, Typed][] => {
      if (arg.kind === "star") return expandStar(arg, this).map((each) => [each.attribute.name, each.expression]);
      const value = this.resolve(arg);
      return [[arg.kind === "column" || arg.kind === "alias" ? columnName(arg, analysis) : undefined, value]];
    });
    return structOfColumns(
      members.map(([member, value], i) => [member ?? `col${i + 1}`, value]),
      analysis.mode,
    );
  }

  private aggregated({ name, args, distinct, filter }: CallExpression): [args: Typed[], filter?: Typed] {
    const [first] = args;
    const countsRows =
      name.toLowerCase() === "count" && !distinct && args.length === 1 && first.kind === "star" && !first.qualifier;
    return [countsRows ? [literal(1, INT)] : this.arguments(args), filter && this.condition(filter)];
  }

  private window({ child, partitionBy, orderBy, frame }: Extract<Expression, { kind: "window" }>): Typed {
    const { analysis, rules } = this;
    if (!rules.windows)
      fail(`A window function cannot be used ${rules.place}. Select it as a column first, and then use that.`);
    const definition = child.kind === "call" && !isSpecial(child.name) ? functionNamed(child.name) : undefined;
    if (child.kind !== "call" || !definition || definition.kind === "scalar") {
      return fail(
        `${this.show(child)} is neither an aggregate nor a window function. Put OVER directly on one of those.`,
      );
    }
    if (child.distinct)
      fail("DISTINCT is not supported in a window. Use size(collect_set(...)) to count distinct values.");
    const [args, filter] = this.aggregated(child);
    const order = orderBy.map((key) => ({ ...key, expression: this.resolve(key.expression) }));
    const specification = { partitionBy: this.arguments(partitionBy), order };
    const defer = (given: Typed[]): Typed => {
      const deferred = deferWindow(definition, given, specification, frame, analysis.mode);
      this.deferred.push(deferred);
      return reference(deferred.attributes[0]);
    };
    if (definition.kind === "aggregate") return filtered(definition, args, filter, analysis.mode, defer);
    return filter ? fail(`${definition.name} is not an aggregate. Remove its FILTER.`) : defer(args);
  }

  /** In Spark, IN with a subquery is never null: where SQL says unknown, both IN and NOT IN are false. */
  private subquery(expression: Extract<Expression, { kind: "subquery" }>, negated: boolean): Typed {
    let known =
      this.subqueries?.get(expression) ?? fail(`A subquery cannot be used ${this.rules.place}. Join with it instead.`);
    if ("kind" in known) {
      const values = this.arguments(expression.values);
      known = deferSubquery(known, expression.form, values, negated, this.names.columns, this.analysis.mode);
      this.subqueries?.set(expression, known);
      this.deferred.push(known);
    }
    const answer = reference(known.attributes[0]);
    const isUnknown = expression.form === "in" && answer.nullable;
    return isUnknown ? callScalar("coalesce", [answer, literal(negated, BOOLEAN)], this.analysis.mode) : answer;
  }
}
