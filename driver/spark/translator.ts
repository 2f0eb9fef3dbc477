// Turns the plans of one session into relations, and keeps what that has learnt from the server.
import { randomUUID } from "node:crypto";
import type { LogicalPlan, ReadRequest } from "../../engine/plan/logical.js";
import type { SqlParameters } from "../../engine/sql/cursor.js";
import { tokenize } from "../../engine/sql/lexer.js";
import { type Field, NULL } from "../../engine/types/data-type.js";
import type { Message } from "../../proto/spark/messages.js";
import { nodesOf, objectsIn } from "../catalog/plan-walk.js";
import { project, table } from "./build.js";
import { expressionsToSpark, expressionToSpark, type Scope } from "./expressions.js";
import { readToSpark } from "./files/read.js";
import { SparkModels } from "./ml/stages.js";
import { clusterPath } from "./places.js";
import { checkPlan } from "./refusals.js";
import { inputsOf, operatorToSpark } from "./relations.js";
import type { SparkServer } from "./server.js";
import { dottedNameEdits, dottedNamesIn, edited, filesIn, namesIn } from "./sql-text.js";

/** The views that stand for files and for earlier meanings of names start with this. */
export const HIDDEN_VIEW = "minispark_view_";

/** What the `table` node of a query in SQL, or of a statement's result, stands for. */
export type Binding = () => Promise<Message>;

/** Makes a promise once for each key. One that fails is forgotten, so that the next action tries again. */
function once<K extends object, V>(known: WeakMap<K, Promise<V>>, key: K, make: () => Promise<V>): Promise<V> {
  let value = known.get(key);
  if (!value) {
    known.set(key, (value = make()));
    value.catch(() => known.delete(key));
  }
  return value;
}

/** One translation: its nodes so far, and the ids of the plans that its columns are tied to. */
interface Walk {
  relations: Map<LogicalPlan, Promise<Message>>;
  tied: Set<number | undefined>;
}

export class Translator {
  /** By the `name` of a `table` node. */
  readonly bindings = new WeakMap<string[], Binding>();
  /** The temporary views by lower-case name, with their columns once those have been asked for. */
  readonly views = new Map<string, { isStreaming: boolean; fields?: Promise<Field[]> }>();
  /** The views that are read in the place of plans, unless a column is tied to a node within. */
  readonly standIns = new WeakMap<LogicalPlan, Message>();
  readonly models: SparkModels;
  /** The server keeps the plans that it has analysed. This tells those from before a statement from those after it. */
  catalogVersion = 0;
  private readonly reads = new WeakMap<LogicalPlan, Promise<Message>>();
  private readonly schemas = new WeakMap<LogicalPlan, Promise<Field[]>>();

  constructor(private readonly server: SparkServer) {
    this.models = new SparkModels(server);
  }

  async relationOf(plan: LogicalPlan): Promise<Message> {
    checkPlan(plan);
    const tied = new Set(objectsIn(plan).map((part) => ("planId" in part ? (part.planId as number) : undefined)));
    return this.translate(plan, { relations: new Map(), tied });
  }

  /** A new temporary view that no user names. Spark resolves its relation at once. */
  async hiddenView(input: Message): Promise<string> {
    const name = HIDDEN_VIEW + randomUUID().replaceAll("-", "").slice(0, 12);
    await this.server.run({ createView: { input, name } }, "view");
    return name;
  }

  async sql(text: string, parameters: SqlParameters): Promise<Message> {
    const scope = this.scopeOf([], []);
    const [positional, named] = Array.isArray(parameters) ? [parameters, []] : [[], Object.entries(parameters)];
    const values = await Promise.all(named.map(async ([name, value]) => [name, await expressionToSpark(value, scope)]));
    return {
      sql: {
        text: await scope.sql(text),
        positional: await expressionsToSpark(positional, scope),
        named: Object.fromEntries(values),
      },
    };
  }

  private translate(plan: LogicalPlan, walk: Walk): Promise<Message> {
    let relation = walk.relations.get(plan);
    if (!relation) walk.relations.set(plan, (relation = this.node(plan, walk)));
    return relation;
  }

  private async node(plan: LogicalPlan, walk: Walk): Promise<Message> {
    // Without this, a long chain of operators would be as many calls on the stack.
    await Promise.resolve();
    const common: Message = plan.id > 0 ? { planId: plan.id } : {};
    const standIn = this.standIns.get(plan);
    if (standIn && !nodesOf(plan).some((node) => node !== plan && walk.tied.has(node.id)))
      return { ...standIn, common };
    const children = inputsOf(plan);
    const inputs = await Promise.all(children.map((child) => this.translate(child, walk)));
    switch (plan.kind) {
      case "read":
        return { ...(await once(this.reads, plan, () => readToSpark(plan, this.server))), common };
      case "table": {
        const bound = await this.bindings.get(plan.name)?.();
        return { ...(bound ?? table(...plan.name)), common: { ...common, source: String(this.catalogVersion) } };
      }
      case "transform":
        return {
          ...(await this.models.transform(plan, inputs[0], () => this.fieldsOf(plan.child, inputs[0]))),
          common,
        };
      default: {
        // A filter or a sort may name a column that the projection beneath it has dropped.
        const looksBeneath = (plan.kind === "filter" || plan.kind === "sort") && "child" in plan.child;
        const seen = looksBeneath ? [...children, ...inputsOf(plan.child)] : children;
        const relations = await Promise.all(seen.map((child) => this.translate(child, walk)));
        return { ...(await operatorToSpark(plan, inputs, this.scopeOf(seen, relations))), common };
      }
    }
  }

  private fieldsOf(plan: LogicalPlan, relation: Message): Promise<Field[]> {
    return once(this.schemas, plan, () => this.server.schemaOf(relation));
  }

  private scopeOf(plans: LogicalPlan[], relations: Message[]): Scope {
    const fields = async (): Promise<Field[]> =>
      (await Promise.all(plans.map((plan, i) => this.fieldsOf(plan, relations[i])))).flat();
    return {
      fields,
      typeOf: async (expression) =>
        (await this.server.schemaOf(project(relations[0], [expression])).catch(() => []))[0]?.type ?? NULL,
      sql: (text) => this.rewritten(text, fields),
    };
  }

  /** Puts views in the place of files, so that they are read with our options, and quotes the dotted names of columns. */
  private async rewritten(text: string, fields: () => Promise<Field[]>): Promise<string> {
    const tokens = tokenize(text);
    const files = await Promise.all(
      filesIn(text, tokens).map(async ({ request, ...place }) => {
        const read: ReadRequest = { ...request, paths: request.paths.map(clusterPath) };
        return { ...place, text: await this.hiddenView(await readToSpark(read, this.server)) };
      }),
    );
    const dotted = dottedNamesIn(tokens).filter(({ start }) => !files.some((file) => file.start === start));
    if (dotted.length === 0) return edited(text, files);
    const views = [...files.map((file) => file.text), ...[...namesIn(tokens)].filter((name) => this.views.has(name))];
    const schemas = await Promise.all([fields(), ...views.map((name) => this.columnsOfView(name))]);
    return edited(text, [
      ...files,
      ...dottedNameEdits(
        tokens,
        schemas.flat().map(({ name }) => name),
      ),
    ]);
  }

  private columnsOfView(name: string): Promise<Field[]> {
    const ask = (): Promise<Field[]> => this.server.schemaOf(table(name)).catch(() => []);
    const view = this.views.get(name);
    return view ? (view.fields ??= ask()) : ask();
  }
}
