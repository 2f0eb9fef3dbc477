// Creates and drops views, temporary and persistent.
import { fail } from "../../engine/errors.js";
import type { LogicalPlan } from "../../engine/plan/logical.js";
import type { CreateView } from "../../engine/sql/statements/statement.js";
import { field } from "../../engine/types/data-type.js";
import { newPlan } from "../api/context.js";
import { occupant, register } from "./create-table.js";
import { Expansion } from "./expand.js";
import { checkDistinct } from "./insert.js";
import { fullName, type ViewEntry } from "./metadata.js";
import { addressOf, type TemporaryView } from "./names.js";
import { nodesOf } from "./plan-walk.js";
import { renaming } from "./plans.js";
import type { CatalogState, Runner } from "./state.js";
import { newRevision } from "./store.js";

const RELATIVE_FILE = /\b(?:csv|json|parquet|text)\s*\.\s*`(?!\/|file:)([^`]*)`/i;

/** Ties the names in `plan` to what they mean now. */
export function bindNames(plan: LogicalPlan, { bindings, names }: CatalogState): void {
  for (const node of nodesOf(plan))
    if (node.kind === "table" && !bindings.has(node.name)) bindings.set(node.name, { names });
}

export function putTemporaryView(view: TemporaryView, replace: boolean, state: CatalogState): void {
  const key = view.name.toLowerCase();
  if (!replace && state.names.views.has(key))
    fail(`The temporary view ${view.name} already exists. Replace it, or choose another name.`);
  state.names = { ...state.names, views: new Map(state.names.views).set(key, view) };
}

export async function dropTemporaryView({ name, plan }: TemporaryView, state: CatalogState): Promise<void> {
  const views = new Map(state.names.views);
  views.delete(name.toLowerCase());
  state.names = { ...state.names, views };
  await state.caches.remove([plan.id]);
}

async function createTemporaryView(statement: CreateView, used: Expansion["used"], state: CatalogState): Promise<void> {
  const { name: parts, mode, query, columns, comment } = statement;
  const [name] = parts;
  if (parts.length > 1) fail(`A temporary view belongs to no database. Name it ${parts.at(-1)} alone.`);
  const { database, views } = state.names;
  const old = views.get(name.toLowerCase());
  if (old && mode === "ignore") return;
  const plan = columns ? renaming(query, columns) : newPlan(query);
  const view: TemporaryView = { kind: "temporary", name, comment, plan };
  // A view that reads the one that it replaces keeps the old meanings, or it would read itself.
  const readsOld = old !== undefined && used.has(old);
  if (readsOld) bindNames(plan, state);
  else view.madeIn = { database, views: new Set(views.keys()) };
  putTemporaryView(view, mode === "overwrite", state);
  if (old?.madeIn && !readsOld) await state.caches.remove([old.plan.id]);
}

export async function createView(statement: CreateView, state: CatalogState, runner: Runner): Promise<void> {
  const { name, temporary, mode, query, text, comment } = statement;
  const address = addressOf(name, state.names.database);
  if (!temporary && occupant(state.store.read(), address, "view", mode) && mode === "ignore") return;
  const expansion = new Expansion(state);
  await expansion.run(query, state.names);
  const given = await runner.analyze(query);
  const queryColumns = given.map((column) => column.name);
  const { columns = queryColumns } = statement;
  if (columns.length !== given.length)
    fail(`The view names ${columns.length} columns, and its query gives ${given.length}. Name one for each.`);
  checkDistinct(columns, "Give each column of the view a name of its own.");
  if (temporary) return createTemporaryView(statement, expansion.used, state);

  const viewName = fullName(address);
  for (const found of expansion.used) {
    if (found.kind === "temporary")
      fail(`${viewName} would outlive the temporary view ${found.name} that it reads. Make it temporary too.`);
    if (fullName(found) === viewName) fail(`The view ${viewName} would read itself. Give the new view another name.`);
  }
  const relative = RELATIVE_FILE.exec(text);
  if (relative)
    fail(`${viewName} would read other files from another folder. Write ${relative[1]} as an absolute path.`);
  const view: ViewEntry = {
    kind: "view",
    ...address,
    comment,
    revision: newRevision(),
    columns: given.map(({ type }, i) => field(columns[i], type)),
    text,
    queryDatabase: state.names.database,
    queryColumns,
  };
  state.store.change((metadata) => register(metadata, view, mode));
}
