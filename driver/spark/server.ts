// What a Spark Connect server says of a relation: its columns, its files and its rows.
import type { Batch } from "../../engine/columns/column.js";
import { fail } from "../../engine/errors.js";
import { batchesFromIpc } from "../../engine/formats/parquet/from-arrow.js";
import type { Row } from "../../engine/script/js-values.js";
import type { Field } from "../../engine/types/data-type.js";
import type { ExecuteResponse, Message, SparkType } from "../../proto/spark/messages.js";
import { resultRows } from "../api/result-rows.js";
import type { Table } from "../backend/backend.js";
import type { Notices } from "../backend/notices.js";
import { attribute, cast, named, NOTHING, project } from "./build.js";
import type { SparkConnection } from "./connection.js";
import { fieldsFromSpark, isForeign } from "./types.js";

/** The same rows, with the values of types that we lack as strings. */
function withOurTypes(input: Message, schema: SparkType): Message {
  const fields = fieldsFromSpark(schema);
  const places = fields.map((_, i) => `c${i}`);
  const columns = fields.map(({ name, type }, i) => {
    const isOurs = !isForeign(schema.struct?.fields[i].type ?? {});
    return named(isOurs ? attribute(places[i]) : cast(attribute(places[i]), type), name);
  });
  return project({ toDf: { input, names: places } }, columns);
}

export class SparkServer {
  constructor(
    readonly connection: SparkConnection,
    readonly notices: Notices,
  ) {}

  async sparkSchemaOf(relation: Message): Promise<SparkType> {
    return (await this.connection.ask("AnalyzePlan", { schema: { plan: { relation } } })).schema?.type ?? {};
  }

  async schemaOf(relation: Message): Promise<Field[]> {
    return fieldsFromSpark(await this.sparkSchemaOf(relation));
  }

  /** The URLs of the files that it reads, sorted and percent-encoded. */
  async filesOf(relation: Message): Promise<string[]> {
    return (
      (await this.connection.ask("AnalyzePlan", { inputFiles: { plan: { relation } } })).inputFiles?.urls.sort() ?? []
    );
  }

  /** A table for each batch, or one without any. `action` names the work in the progress bar. */
  async *tables(relation: Message, action: string, maxBytes = Infinity): AsyncGenerator<Table> {
    let schema: Field[] = [];
    let [isEmpty, bytes] = [true, 0];
    let foreign: SparkType | undefined;
    for await (const { schema: type, arrow } of this.following({ relation }, action)) {
      if (type && isForeign(type)) {
        foreign = type;
        break;
      }
      if (type) schema = fieldsFromSpark(type);
      if (!arrow || !Number(arrow.rows)) continue;
      if ((bytes += arrow.data.length) > maxBytes) {
        fail(
          `The result is larger than spark.driver.maxResultSize (${maxBytes} bytes). Write it to files, use toLocalIterator(), or raise that setting.`,
        );
      }
      isEmpty = false;
      const batches: Batch[] =
        schema.length > 0 ? batchesFromIpc(arrow.data) : [{ length: Number(arrow.rows), columns: [] }];
      yield { schema, batches };
    }
    if (foreign) yield* this.tables(withOurTypes(relation, foreign), action, maxBytes);
    else if (isEmpty) yield { schema, batches: [] };
  }

  async table(relation: Message, action: string, maxBytes?: number): Promise<Table> {
    const whole: Table = { schema: [], batches: [] };
    for await (const { schema, batches } of this.tables(relation, action, maxBytes)) {
      whole.schema = schema;
      whole.batches.push(...batches);
    }
    return whole;
  }

  async rows<T = Row>(relation: Message, action: string): Promise<T[]> {
    return resultRows<T>(await this.table(relation, action));
  }

  /** Runs a command, and gives all its responses. */
  async run(command: Message, action: string): Promise<ExecuteResponse[]> {
    const responses: ExecuteResponse[] = [];
    for await (const response of this.following({ command }, action)) responses.push(response);
    return responses;
  }

  /** Runs a statement of SQL, and gives the relation of its result. */
  async statement(sql: string | Message): Promise<Message> {
    const input = typeof sql === "string" ? { sql: { text: sql } } : sql;
    const responses = await this.run({ statement: { input } }, "statement");
    const result = responses.find(({ statement }) => statement)?.statement?.relation;
    // What Spark takes for a query has not run, and has no rows yet.
    if (result && !result.local) return input;
    return result?.local?.data ? { local: { data: result.local.data } } : NOTHING;
  }

  private async *following(plan: Message, action: string): AsyncGenerator<ExecuteResponse> {
    let { bar } = this.notices;
    bar?.begin();
    try {
      for await (const response of this.connection.execute(plan)) {
        const {
          id = 0,
          tasks = 0,
          done = 0,
        } = response.progress?.stages.findLast((stage) => stage.done !== stage.tasks) ?? {};
        if (tasks > 0) bar?.show({ name: `${action}, stage ${id} on Spark`, tasks, done, rows: 0 });
        if (response.arrow) {
          // The caller may print these rows where the bar is.
          bar?.end();
          bar = undefined;
        }
        if (!response.progress) yield response;
      }
    } finally {
      bar?.end();
    }
  }
}
