// Exports to BigQuery. Each attempt of a task loads its rows into a staged table of its own, and the driver
// copies those of the attempts that counted into the destination, all at once.
import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { TableMetadata } from "@google-cloud/bigquery";
import { requireField } from "../../analyzer/names.js";
import { fail, toFailure } from "../../errors.js";
import { choiceOption } from "../../formats/options.js";
import { mapAtOnce } from "../../stores/requests.js";
import type { Field } from "../../types/data-type.js";
import { batchKeyOf, describeRepeat } from "../batch-key.js";
import type { Connector, ConnectorWrite, ConnectorWriter } from "../connector.js";
import { type Destination, destinationOf, nameOf } from "./destination.js";
import { explained } from "./failures.js";
import { writeLoadFile } from "./load-file.js";
import { copy, historyOf, merge, type Staged } from "./publish.js";
import { JobFailure, Service } from "./service.js";
import { fittedTo, schemaOf } from "./table-schema.js";

/** BigQuery itself removes the staged tables of a job that was killed. */
const STAGED_MILLIS = 24 * 3600 * 1000;
const DISPOSITIONS = {
  append: "WRITE_APPEND",
  overwrite: "WRITE_TRUNCATE",
  error: "WRITE_EMPTY",
  ignore: "WRITE_EMPTY",
} as const;

interface Export {
  destination: Destination;
  location: string | undefined;
  fields: Field[];
  /** The schema, partitioning and clustering, which a copy needs to be alike on both sides. */
  layout: TableMetadata;
  /** The start of the names of its staged tables. */
  prefix: string;
  /** The name of the last copy, and the number of its first try. */
  commit: [name: string, first: number];
  createDisposition: string;
}

function layoutOf({ fields, options, mode }: ConnectorWrite, existing: TableMetadata | undefined): TableMetadata {
  const schema = existing && mode === "append" ? existing.schema : { fields: schemaOf(fields) };
  if (existing) {
    const { timePartitioning, rangePartitioning, clustering } = existing;
    return { schema, timePartitioning, rangePartitioning, clustering };
  }
  const column = (name: string): string => requireField(fields, name.trim()).name;
  const { partitionfield: field, partitiontype: unit, clusteredfields: clustered } = options;
  const type = choiceOption({ partitionType: unit ?? "day" }, "partitionType", ["day", "hour", "month", "year"]);
  return {
    schema,
    ...((field ?? unit) && { timePartitioning: { type: type.toUpperCase(), ...(field && { field: column(field) }) } }),
    ...(clustered && { clustering: { fields: clustered.split(",").map(column) } }),
  };
}

const stageTable = (service: Service, { layout }: Export, tableId: string): Promise<void> =>
  service.createTable(tableId, { ...layout, expirationTime: String(Date.now() + STAGED_MILLIS) });

/** Gives a table that holds all the rows. */
async function gather(service: Service, job: Export, staged: Staged[]): Promise<string> {
  if (staged.length === 1) return staged[0].tableId;
  const tableId = `${job.prefix}all`;
  await stageTable(service, job, tableId);
  if (staged.length > 1) await merge(service, staged, tableId);
  return tableId;
}

async function publish(service: Service, job: Export, source: string, { mode }: ConnectorWrite): Promise<void> {
  const { destination, createDisposition } = job;
  const [[name, first], { tableId: into }] = [job.commit, destination.table];
  // The destination must not take over an expiry from its source.
  await service.keepTable(source);
  try {
    await copy(
      service,
      { name, sources: [source], into, writeDisposition: DISPOSITIONS[mode], createDisposition },
      first,
    );
  } catch (error) {
    if (error instanceof JobFailure) throw error;
    const { message } = toFailure(explained(error, destination));
    fail(`${message} The table has either all of the rows or none: the BigQuery jobs named ${name}_* tell which.`);
  }
}

const writer: ConnectorWriter<Export, Staged | null> = {
  async prepare(write) {
    const { options, mode, warn } = write;
    const [destination, key] = [destinationOf(options), batchKeyOf(options)];
    const [{ projectId, datasetId, tableId }, name] = [destination.table, nameOf(destination.table)];
    const creation = { createDisposition: options.createdisposition ?? "create_if_needed" };
    const createDisposition = choiceOption(creation, "createDisposition", [
      "create_if_needed",
      "create_never",
    ]).toUpperCase();
    schemaOf(write.fields);
    const { location } =
      (await Service.use(destination, undefined, (service) => service.findDataset())) ??
      fail(
        `BigQuery has no dataset ${projectId}.${datasetId}. Check the name, or create it: bq mk --dataset ${projectId}:${datasetId}`,
      );

    return Service.use(destination, location, async (service) => {
      const id = randomUUID().replaceAll("-", "");
      const keyed =
        key &&
        createHash("sha256")
          .update(JSON.stringify([name, key.series]))
          .digest("hex")
          .slice(0, 32);
      const commit = key ? `minispark_batch_v1_${keyed}_${key.batch}` : `minispark_commit_${id}`;
      const history = key ? await historyOf(service, commit) : { next: 0 };
      if ("done" in history) return key && void warn(describeRepeat(key, name));

      const existing = await service.findTable(tableId);
      if (existing && mode === "ignore") return undefined;
      if (existing && mode === "error")
        fail(`The table ${name} already exists. Use the append or overwrite mode, or choose another name.`);
      if (existing && existing.type !== "TABLE")
        fail(`${name} is of the kind ${existing.type}, which takes no rows. Name a table.`);
      if (!existing && createDisposition === "CREATE_NEVER")
        fail(`There is no table ${name}. Create it, or remove the option createDisposition.`);
      const columns =
        existing && mode === "append" ? (existing.schema as { fields?: [] } | undefined)?.fields : undefined;
      return {
        destination,
        location,
        fields: columns?.length ? fittedTo(columns, write.fields, name) : write.fields,
        layout: layoutOf(columns?.length ? write : { ...write, mode: "overwrite" }, existing),
        prefix: `minispark_staged_${id}_`,
        commit: [commit, history.next],
        createDisposition,
      };
    });
  },

  async write(job, batches, task) {
    const tableId = `${job.prefix}${task.partition}_${task.attempt}`;
    const file = join(task.scratch, `${tableId}.json`);
    mkdirSync(task.scratch, { recursive: true });
    try {
      const rows = await writeLoadFile(file, job.fields, batches, task);
      if (rows === 0) return null;
      return await Service.use(job.destination, job.location, async (service) => {
        await stageTable(service, job, tableId);
        const loaded = await service.load(tableId, file, job.layout, task.breathe);
        if (loaded !== rows)
          fail(
            `BigQuery loaded ${loaded} of a task's ${rows} rows, so the table is left as it was. Run the export again.`,
          );
        return { tableId, rows };
      });
    } finally {
      rmSync(file, { force: true });
    }
  },

  commit: (job, receipts, write) =>
    Service.use(job.destination, job.location, async (service) => {
      const staged = receipts.flatMap((receipt) => receipt ?? []);
      if (staged.length === 0 && write.mode === "append") return;
      try {
        await publish(service, job, await gather(service, job, staged), write);
      } finally {
        const tables = [...staged.map(({ tableId }) => tableId), ...(staged.length === 1 ? [] : [`${job.prefix}all`])];
        await dropAll(service, tables).catch(() =>
          write.warn(`The staged tables ${job.prefix}* could not be removed. Drop them.`),
        );
      }
    }),

  abort: (job) =>
    Service.use(job.destination, job.location, async (service) =>
      dropAll(service, await service.tablesStartingWith(job.prefix)),
    ),
};

async function dropAll(service: Service, tables: string[]): Promise<void> {
  // BigQuery allows a user 100 requests a second.
  await mapAtOnce(tables, (id) => service.dropTable(id), 10);
}

export const bigQueryConnector: Connector = { writer };
