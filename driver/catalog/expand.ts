// Replaces the names in a plan by what they stand for, so that the driver gets files and rows alone.
import { fail } from "../../engine/errors.js";
import { columnNamed } from "../../engine/plan/expression.js";
import type { LogicalPlan } from "../../engine/plan/logical.js";
import { parseQuery } from "../../engine/sql/parse.js";
import { type Entry, fullName, type Metadata, type ViewEntry } from "./metadata.js";
import { type Names, requireEntry, type TemporaryView, temporaryView } from "./names.js";
import { nodesOf, replaceNodes } from "./plan-walk.js";
import { renaming, selecting } from "./plans.js";
import type { CatalogState } from "./state.js";

type TableNode = Extract<LogicalPlan, { kind: "table" }>;

/** What a `table` node was tied to when its DataFrame was made. The result of a statement is such a node too. */
export type Binding = { names: Names } | { result: LogicalPlan } | { error: unknown };

/** The names to look up in. Inside a view, `visible` hides the temporary views that its text did not mean. */
interface Scope {
  names: Names;
  database: string;
  visible?: ReadonlySet<string>;
  /** The views that are being expanded, outermost first. */
  within: string[];
}

function viewPlan({ text, columns, queryColumns }: ViewEntry): LogicalPlan {
  const names = columns.map(({ name }) => name);
  const isAmbiguous = new Set(queryColumns.map((name) => name.toLowerCase())).size < queryColumns.length;
  // By name, so that the view keeps its columns when a table under its * is made anew with others.
  return isAmbiguous
    ? renaming(parseQuery(text), names)
    : selecting(
        parseQuery(text),
        names.map((name, i) => [name, columnNamed(queryColumns[i])]),
      );
}

/** One plan's expansion, which sees the catalog as it is at one moment. */
export class Expansion {
  /** Every view and table that was met. */
  readonly used = new Set<TemporaryView | Entry>();
  /** For each node that stands for a name, what it was found to mean. */
  private readonly stamps = new Map<LogicalPlan, string>();
  private snapshot: Metadata | undefined;

  constructor(private readonly state: CatalogState) {}

  run(plan: LogicalPlan, names: Names): Promise<LogicalPlan> {
    return this.expand(plan, { names, database: names.database, within: [] });
  }

  /** Changes whenever a table or view under an expanded node does. */
  signatureOf(node: LogicalPlan): string {
    return nodesOf(node)
      .flatMap((each) => this.stamps.get(each) ?? [])
      .join();
  }

  private async expand(plan: LogicalPlan, scope: Scope): Promise<LogicalPlan> {
    const replacements = new Map<LogicalPlan, LogicalPlan>();
    for (const node of nodesOf(plan))
      if (node.kind === "table") replacements.set(node, await this.replace(node, scope));
    return replaceNodes(plan, replacements);
  }

  private async replace(node: TableNode, scope: Scope): Promise<LogicalPlan> {
    const binding = this.state.bindings.get(node.name ?? []);
    if (binding && "error" in binding) throw binding.error;
    if (binding && "result" in binding) return { ...binding.result, id: node.id };
    // Bound names are older than any view that holds them, so no circle leads through them.
    if (binding) return this.lookUp(node, { ...binding, database: binding.names.database, within: [] });
    // An unbound node that the parser did not make may be the blank of an RDD's toDF().
    if (node.id !== 0) await this.state.fillBlank(node);
    return (node as LogicalPlan).kind === "table" ? this.lookUp(node, scope) : this.expand(node, scope);
  }

  private async lookUp({ name, id }: TableNode, scope: Scope): Promise<LogicalPlan> {
    const { names, database, visible } = scope;
    const mayBeView = name.length === 1 && (visible?.has(name[0].toLowerCase()) ?? true);
    const view = mayBeView ? temporaryView(name, names) : undefined;
    if (mayBeView && visible && !view)
      fail(`A view reads the temporary view ${name[0]}, which has been dropped. Create that again.`);
    const found =
      view ??
      requireEntry(
        name,
        { database, views: visible ? new Map() : names.views },
        (this.snapshot ??= this.state.store.read()),
      );
    const stamp = found.kind === "temporary" ? String(found.plan.id) : found.revision;
    if (scope.within.includes(stamp)) fail(`The view ${found.name} is defined in terms of itself. Replace or drop it.`);
    this.used.add(found);
    const plan = await this.planOf(found, names, [...scope.within, stamp]);
    const isTemporary = found.kind === "temporary";
    const child = isTemporary ? plan : { ...plan, id: this.state.caches.idOf(fullName(found)) };
    const alias: LogicalPlan = {
      kind: "alias",
      id,
      child,
      name: isTemporary ? name : [found.database, name[name.length - 1]],
    };
    // A temporary view's plan may be a DataFrame's too, whose signature must not depend on the way to it.
    this.stamps.set(isTemporary ? alias : child, stamp);
    return alias;
  }

  private async planOf(found: TemporaryView | Entry, names: Names, within: string[]): Promise<LogicalPlan> {
    switch (found.kind) {
      case "temporary": {
        const { database = names.database, views } = found.madeIn ?? {};
        return this.expand(found.plan, { names, database, visible: views, within });
      }
      case "view":
        return this.expand(viewPlan(found), { names, database: found.queryDatabase, visible: new Set(), within });
      case "table":
        await this.state.headers.run(found);
        return this.state.warehouse.scan(found);
    }
  }
}
