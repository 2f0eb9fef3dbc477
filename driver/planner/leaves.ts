// Plans the leaves of a query: how files, local rows, ranges and caches are cut into partitions.
import { compact, sliceRows } from "../../engine/columns/take.js";
import type { Slice } from "../../engine/connectors/connector.js";
import { isConnector } from "../../engine/connectors/registry.js";
import type { Part } from "../../engine/formats/format.js";
import type { Operator, Split } from "../../engine/plan/physical.js";
import type { Cached, Local, Range, Scan } from "../../engine/plan/resolved.js";
import type { Settings } from "../../engine/settings.js";
import { evenRuns, packed, type Planned, type PlanningContext } from "./planned.js";

const MIN_PART_BYTES = 1 << 20;
const MAX_PART_BYTES = 64 << 20;
const MIN_PARTITION_ROWS = 10_000;
const MAX_RANGE_ROWS = 4_000_000;

/** A size of part that gives every executor the same number of them. */
export function partBytesFor(total: number, settings: Settings, executors: number): number {
  const rounds = Math.max(1, Math.ceil(total / executors / MAX_PART_BYTES));
  return settings.maxPartitionBytes ?? Math.max(MIN_PART_BYTES, Math.ceil(total / executors / rounds));
}

function leaf(operator: Operator, splits: Split[], bytes: number): Planned {
  return { operator, parents: [], splits: () => splits, single: splits.length === 1, bytes };
}

export function planScan(
  { source: { format, options, parts, paths, fields }, output, filters }: Scan,
  { settings, executors }: PlanningContext,
): Planned {
  const bytes = parts.reduce((sum, part) => sum + part.bytes, 0);
  // Parts end at records, so they run a little over their size.
  const runs =
    isConnector(format) && parts.length > 0
      ? (parts as Slice[]).map((slice) => [slice])
      : packed(parts as Part[], (part) => part.bytes, partBytesFor(bytes, settings, executors) * 1.1);
  const files = isConnector(format)
    ? undefined
    : {
        name: paths.length > 1 ? `${paths[0]} and ${paths.length - 1} more` : paths[0],
        bytes,
        modified: (parts as Part[]).reduce((latest, { file }) => Math.max(latest, file.modified), 0),
      };
  const partRead = format === "parquet" ? output.length / Math.max(1, fields.length) : undefined;
  return leaf(
    { kind: "scan", output, format, options, filters, files, partRead },
    runs.map((run, index) => ({ kind: "parts", index, parts: run })),
    bytes,
  );
}

const partitionsFor = (rows: number, { executors, settings }: PlanningContext): number =>
  Math.max(
    1,
    Math.min(
      settings.shufflePartitions ?? executors,
      Math.floor(rows / Math.min(MIN_PARTITION_ROWS, settings.batchRows)),
    ),
  );

export function planLocal({ batch, output, columns }: Local, context: PlanningContext): Planned {
  const picked = { length: batch.length, columns: columns.map((i) => batch.columns[i]) };
  const splits = evenRuns(batch.length, partitionsFor(batch.length, context)).map(([start, end], index): Split => ({
    kind: "batch",
    index,
    batch: compact(sliceRows(picked, start, end)),
  }));
  return leaf({ kind: "local", output }, splits, 0);
}

export function planRange({ start, end, step, partitions, output }: Range, context: PlanningContext): Planned {
  const rows = Math.max(0, Math.ceil((end - start) / step));
  const runs = evenRuns(
    rows,
    partitions ?? Math.max(partitionsFor(rows, context), Math.min(4096, Math.ceil(rows / MAX_RANGE_ROWS))),
  );
  const splits = runs.map(([from, to], index): Split => ({
    kind: "range",
    index,
    start: start + from * step,
    count: to - from,
  }));
  return leaf({ kind: "range", output, step }, splits, rows * 8);
}

/** Reads `columns` of `whole` through the cache. */
export function throughCache(
  { storage, ...whole }: Planned,
  { cacheId, output, columns, transient }: Omit<Cached, "kind">,
): Planned {
  return {
    ...whole,
    operator: { kind: "cache", output, child: whole.operator, cacheId, columns, transient, storage },
    splits: (inputs) => whole.splits(inputs).map((child) => ({ kind: "cache", index: child.index, cacheId, child })),
  };
}
