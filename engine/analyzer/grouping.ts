// Selects, with or without groups. A grouped one is an aggregation, HAVING, windows and a projection, in that order.
import { fail } from "../errors.js";
import type { Expression } from "../plan/expression.js";
import type { Grouping } from "../plan/logical.js";
import type { Aggregate, Plan } from "../plan/resolved.js";
import {
  type Attribute,
  fingerprint,
  named,
  type Named,
  newAttribute,
  passThrough,
  reference,
  referencesIn,
  type Typed,
} from "../plan/typed.js";
import { AggregateCalls } from "./aggregate-calls.js";
import type { Analysis } from "./analysis.js";
import { type Analyzed, namedPart, projected, type Selected } from "./analyzed.js";
import { expandSets } from "./grouping-sets.js";
import { replaceIn } from "./replace.js";
import { Scope } from "./scope.js";
import { selectList } from "./select-list.js";

const valuesOf = (columns: Named[]): Typed[] => columns.map(({ expression }) => expression);

class GroupedSelect {
  private readonly keys = new Map<string, Named>();
  private readonly sets: Set<Named>[] | undefined;
  private readonly having: Typed | undefined;

  constructor(
    private readonly input: Analyzed,
    private readonly scope: Scope,
    private readonly aggregates: AggregateCalls,
    private readonly results: Selected[],
    { keys, sets, all, having }: Grouping,
  ) {
    const rows = scope.under({ place: "as a grouping key", aliases: results });
    const given = all
      ? [valuesOf(results).filter((value) => !aggregates.occurIn(value) && referencesIn([value]).size > 0)]
      : keys.map((key) => rows.arguments([key]));
    const added = given.map((values) => values.map((value) => this.addKey(value, sets !== undefined)));
    this.sets = sets?.map((set) => new Set(set.flatMap((index) => added[index])));
    const prefersAlias = (column: Attribute): boolean => !this.keys.has(fingerprint(reference(column)));
    this.having =
      having && scope.under({ place: "in HAVING", aggregates, aliases: results, prefersAlias }).condition(having);
  }

  analyzed(): Analyzed {
    const { scope, aggregates, results, input } = this;
    const columns = results.map((result) => ({ ...this.overGroups(result), source: result.source }));
    return {
      ...projected(input, columns, this.beneath(columns)),
      beneath: undefined,
      withResults: async (expressions) => {
        const rules = { place: "here", aggregates, windows: true, aliases: results, prefersAlias: () => true };
        const late = await scope.under(rules).prepare(expressions);
        const more = expressions.map((expression) => named("result", this.adapt(late.resolve(expression))));
        const all = [...columns.map(namedPart), ...more];
        const plan: Plan = { kind: "project", child: this.beneath(all), columns: all };
        return [plan, more.map(({ attribute }) => reference(attribute))];
      },
    };
  }

  private addKey(value: Typed, mayBeNull: boolean): Named {
    if (this.aggregates.occurIn(value)) fail("A grouping key holds an aggregate. Group by the other columns alone.");
    const column = this.input.columns.find(({ id }) => value.kind === "reference" && value.id === id);
    const attribute = newAttribute({
      name: column?.name ?? "key",
      type: value.type,
      nullable: value.nullable || mayBeNull,
    });
    const key =
      this.keys.get(fingerprint(value)) ??
      (column && !mayBeNull ? passThrough(column) : { attribute, expression: value });
    this.keys.set(fingerprint(value), key);
    return key;
  }

  private readonly adapt = (expression: Typed): Typed =>
    replaceIn(expression, (node) => {
      // A constant inside a call stays one, since the function may need that.
      const key =
        node.kind === "literal" && (node !== expression || !this.sets) ? undefined : this.keys.get(fingerprint(node));
      if (key) return reference(key.attribute);
      if (node.kind !== "reference" || !this.input.columns.some(({ id }) => id === node.id)) return undefined;
      return fail(
        `The column "${node.name}" is neither grouped nor aggregated. Add it to the grouping keys, or put it in an aggregate such as max.`,
      );
    });

  private overGroups({ attribute, expression }: Named): Named {
    const value = this.adapt(expression);
    return value.kind === "reference" && value.id === attribute.id
      ? { attribute, expression: value }
      : named(attribute.name, value);
  }

  /** Everything below the projection of `columns`. */
  private beneath(columns: Named[]): Plan {
    const { scope, adapt, sets } = this;
    const { calls, groupings } = this.aggregates;
    const keys = [...this.keys.values()];
    const child = scope.attach(this.input.plan, [...valuesOf(keys), ...calls.flatMap((call) => call.args)]);
    if (!sets && groupings.length > 0)
      fail("grouping and grouping_id need ROLLUP, CUBE or GROUPING SETS. Add one of those.");
    const aggregate: Aggregate = { kind: "aggregate", child, keys, calls: [...calls] };
    let plan: Plan = sets ? expandSets(aggregate, sets, groupings) : aggregate;
    if (this.having) {
      const condition = adapt(this.having);
      plan = { kind: "filter", child: scope.attach(plan, [condition], adapt), condition };
    }
    return scope.attach(plan, valuesOf(columns), adapt);
  }
}

/** Without `grouping` and without an aggregate call, a select is a plain projection. */
export async function resolveSelect(
  input: Analyzed,
  results: Expression[],
  grouping: Grouping | undefined,
  analysis: Analysis,
): Promise<Analyzed> {
  const aggregates = new AggregateCalls();
  const scope = new Scope(input, analysis, { place: "in a select list", aggregates, windows: true });
  await scope.prepare([...results, ...(grouping?.keys ?? []), ...(grouping?.having ? [grouping.having] : [])]);
  const columns = selectList(results, scope);
  if (!grouping && aggregates.isEmpty) return projected(input, columns, scope.attach(input.plan, valuesOf(columns)));
  return new GroupedSelect(input, scope, aggregates, columns, grouping ?? { keys: [] }).analyzed();
}
