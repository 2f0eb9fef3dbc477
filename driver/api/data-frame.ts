// DataFrame: a plan under construction, and the actions that run it.
import { randomInt } from "node:crypto";
import { fail } from "../../engine/errors.js";
import type { Expression } from "../../engine/plan/expression.js";
import type { LogicalPlan, Relation } from "../../engine/plan/logical.js";
import { settingsFrom } from "../../engine/settings.js";
import { type Field, typeName } from "../../engine/types/data-type.js";
import { sessionZone } from "../../engine/values/zone.js";
import { rddOf } from "../rdd/from-frame.js";
import { Column, columnExpression, type ColumnOrName } from "./column.js";
import { newPlan, type SessionContext, wholeNumber } from "./context.js";
import { avg, count, max, min, sum } from "./functions.js";
import { renderSchema, renderTable } from "./render.js";
import { type Row, rowsOf } from "./rows.js";
import { DataFrameWriter } from "./writer.js";

/** Columns, one by one or in arrays. */
export type Columns = (ColumnOrName | readonly ColumnOrName[])[];

const expressions = (columns: Columns): Expression[] => columns.flat().map(columnExpression);

function requireColumn(value: Column, method: string): Expression {
  return value instanceof Column ? value.expression : fail(`${method} takes a Column. Build one with col() or lit().`);
}

/**
 * A table spread over partitions. Transformations are lazy and give a new DataFrame at once;
 * actions run a job and give a promise.
 *
 * @example
 * await spark.read.csv("reviews.csv").groupBy("brand").agg(avg("stars").as("mean")).orderBy(desc("mean")).show();
 */
export class DataFrame {
  /** @internal */
  readonly context: SessionContext;
  /** @internal */
  readonly plan: LogicalPlan;

  /** @internal */
  constructor(context: SessionContext, plan: LogicalPlan) {
    this.context = context;
    this.plan = plan;
  }

  /** @internal */
  derive(relation: Relation): DataFrame {
    return new DataFrame(this.context, newPlan(relation));
  }

  select(...columns: Columns): DataFrame {
    return this.derive({ kind: "select", child: this.plan, expressions: expressions(columns) });
  }

  /** Keeps the rows for which the condition is true. */
  filter(condition: Column): DataFrame {
    return this.derive({ kind: "filter", child: this.plan, condition: requireColumn(condition, "filter") });
  }

  where(condition: Column): DataFrame {
    return this.filter(condition);
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn(name: string, value: Column): DataFrame {
    return this.withColumns({ [name]: value });
  }

  withColumns(values: Record<string, Column>): DataFrame {
    const columns = Object.entries(values).map(([name, value]): [string, Expression] => [
      name,
      requireColumn(value, "withColumn"),
    ]);
    return this.derive({ kind: "withColumns", child: this.plan, columns });
  }

  /** As in Spark, a name that no column has changes nothing. */
  withColumnRenamed(from: string, to: string): DataFrame {
    return this.derive({ kind: "rename", child: this.plan, from, to });
  }

  drop(...names: string[]): DataFrame {
    return this.derive({ kind: "drop", child: this.plan, names });
  }

  groupBy(...keys: Columns): GroupedData {
    return new GroupedData(this, expressions(keys));
  }

  /** Aggregates all rows into one. */
  agg(...results: Column[]): DataFrame {
    return this.groupBy().agg(...results);
  }

  /** Ascending with nulls first, unless a column says otherwise with `desc()` and its kin. */
  orderBy(...keys: Columns): DataFrame {
    const order = keys.flat().map((key) => (key instanceof Column ? key : new Column(columnExpression(key))).ordering);
    return this.derive({ kind: "sort", child: this.plan, order });
  }

  sort(...keys: Columns): DataFrame {
    return this.orderBy(...keys);
  }

  limit(rows: number): DataFrame {
    return this.derive({ kind: "limit", child: this.plan, count: wholeNumber(rows, 0, "The limit") });
  }

  /** Shuffles rows evenly into a number of partitions, or so that equal keys share one. */
  repartition(first: number | ColumnOrName, ...keys: ColumnOrName[]): DataFrame {
    const partitions = typeof first === "number" ? wholeNumber(first, 1, "The number of partitions") : undefined;
    return this.derive({
      kind: "repartition",
      child: this.plan,
      partitions,
      keys: expressions(typeof first === "number" ? keys : [first, ...keys]),
    });
  }

  /** Joins neighbouring partitions, without a shuffle, until there are at most this many. */
  coalesce(partitions: number): DataFrame {
    return this.derive({
      kind: "coalesce",
      child: this.plan,
      partitions: wholeNumber(partitions, 1, "The number of partitions"),
    });
  }

  /** Keeps the first row of those that agree in the named columns; in all columns, by default. */
  dropDuplicates(...names: (string | readonly string[])[]): DataFrame {
    return this.derive({ kind: "deduplicate", child: this.plan, names: names.length > 0 ? names.flat() : undefined });
  }

  distinct(): DataFrame {
    return this.dropDuplicates();
  }

  /** The rows of both, this one's first. Columns are matched by position. */
  union(other: DataFrame): DataFrame {
    return this.derive({ kind: "union", children: [this.plan, other.plan] });
  }

  /**
   * Deals every row to exactly one part, at random in the given proportions.
   *
   * @example
   * const [train, test] = reviews.randomSplit([0.8, 0.2], 42);
   */
  randomSplit(weights: readonly number[], seed = randomInt(2 ** 31)): DataFrame[] {
    const total = weights.reduce((a, b) => a + b, 0);
    if (!(total > 0 && total < Infinity) || weights.some((weight) => weight < 0))
      fail("The weights of randomSplit must not be negative, and must add up to more than 0.");
    let reached = 0;
    return weights.map((weight) =>
      this.derive({
        kind: "sample",
        child: this.plan,
        lower: reached / total,
        upper: (reached += weight) / total,
        seed: wholeNumber(seed, -Infinity, "The seed"),
      }),
    );
  }

  /** Has the executors keep the partitions once a job has computed them: in memory, and past their budget on disk. */
  cache(): this {
    this.context.backend.cache(this.plan);
    return this;
  }

  async unpersist(): Promise<this> {
    await this.context.backend.uncache(this.plan);
    return this;
  }

  /** The rows as an RDD of objects. */
  get rdd(): ReturnType<typeof rddOf> {
    return rddOf(this);
  }

  get write(): DataFrameWriter {
    return new DataFrameWriter(this.context, this.plan);
  }

  /** The columns with their types. For files, this is when they are surveyed. */
  schema(): Promise<Field[]> {
    return this.context.backend.analyze(this.plan);
  }

  async columns(): Promise<string[]> {
    return (await this.schema()).map(({ name }) => name);
  }

  /** Each column's name and the name of its type, such as `["stars", "int"]`. */
  async dtypes(): Promise<[name: string, type: string][]> {
    return (await this.schema()).map(({ name, type }) => [name, typeName(type)]);
  }

  async printSchema(): Promise<void> {
    console.log(renderSchema(await this.schema()));
  }

  /** Prints the optimized plan and its stages; with `extended`, the plan before optimization too. */
  async explain(extended = false): Promise<void> {
    console.log(await this.context.backend.explain(this.plan, extended));
  }

  async count(): Promise<number> {
    const [{ rows }] = await this.agg(count("*").as("rows")).rows<{ rows: number }>("count");
    return rows;
  }

  /** Every row, in the client's memory. */
  collect<T = Row>(): Promise<T[]> {
    return this.rows("collect");
  }

  take<T = Row>(rows: number): Promise<T[]> {
    return this.limit(rows).rows("take");
  }

  async first<T = Row>(): Promise<T | undefined> {
    return (await this.take<T>(1))[0];
  }

  /** Prints the first rows. `truncate` cuts cells to 20 characters, or to the number given. */
  async show(rows = 20, truncate: boolean | number = true): Promise<void> {
    const table = await this.context.backend.execute(
      this.limit(wholeNumber(rows, 0, "The number of rows") + 1).plan,
      "show",
    );
    console.log(
      renderTable(
        table,
        rows,
        truncate === true ? 20 : Number(truncate),
        sessionZone(settingsFrom(this.context.conf).mode.zone),
      ),
    );
  }

  private async rows<T>(action: string): Promise<T[]> {
    const { schema, batches } = await this.context.backend.execute(this.plan, action);
    const repeated = schema.find(({ name }, i) => schema.findIndex((other) => other.name === name) !== i);
    if (repeated)
      fail(`Two columns are named "${repeated.name}", and a row could hold only one. Rename or drop the other.`);
    return rowsOf(schema, batches) as T[];
  }
}

/** A DataFrame with grouping keys, waiting for its aggregates. The result has the keys first. */
export class GroupedData {
  /** @internal */
  constructor(
    private readonly frame: DataFrame,
    private readonly keys: Expression[],
  ) {}

  agg(...results: Column[]): DataFrame {
    const { frame, keys } = this;
    return frame.derive({
      kind: "aggregate",
      child: frame.plan,
      keys,
      results: [...keys, ...results.map((result) => requireColumn(result, "agg"))],
    });
  }

  count(): DataFrame {
    return this.agg(count("*").as("count"));
  }

  sum(name: string, ...more: string[]): DataFrame {
    return this.agg(...[name, ...more].map(sum));
  }

  avg(name: string, ...more: string[]): DataFrame {
    return this.agg(...[name, ...more].map(avg));
  }

  min(name: string, ...more: string[]): DataFrame {
    return this.agg(...[name, ...more].map(min));
  }

  max(name: string, ...more: string[]): DataFrame {
    return this.agg(...[name, ...more].map(max));
  }
}
