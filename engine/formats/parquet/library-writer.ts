// Writes one Parquet file through parquet-wasm, which has the codecs that our own writer lacks.
import type { RecordBatch, WriterProperties } from "parquet-wasm";
import { nullColumn } from "../../columns/builder.js";
import { type Batch, type Batches, batchBytes, type Column } from "../../columns/column.js";
import { KeyTable } from "../../columns/key-table.js";
import { valuesOf } from "../../columns/read.js";
import { gathered } from "../../columns/regroup.js";
import { bug } from "../../errors.js";
import { type DataType, isBytes, isIntegral, isNested } from "../../types/data-type.js";
import type { WriteTarget } from "../format.js";
import { writePart } from "../part-file.js";
import { codecOption, parquetLibrary } from "./library.js";
import { batchToIpc } from "./to-arrow.js";

/** The library's memory never shrinks, so a row group is kept small. */
const ROW_GROUP_BYTES = 32 << 20;
/** Each call into the library has a fixed cost, so small batches are joined first. */
const CALL_ROWS = 1 << 15;
const CALL_BYTES = 1 << 19;
const SAMPLE_ROWS = 512;

/** Building a dictionary for ids or prose costs much and saves nothing. */
function repeatsOften(column: Column, type: DataType): boolean {
  const sample = valuesOf(column, 0, Math.min(column.length, SAMPLE_ROWS));
  const distinct = new KeyTable();
  for (const value of sample) {
    distinct.addValue(value, type);
    distinct.intern();
  }
  return distinct.size < sample.length * 0.8;
}

function propertiesFor({ fields, options }: WriteTarget, first: Batch): WriterProperties {
  const { WriterPropertiesBuilder, Compression, EnabledStatistics, Encoding } = parquetLibrary();
  const rowBytes = Math.max(1, batchBytes(first) / Math.max(1, first.length));
  let builder = new WriterPropertiesBuilder()
    .setCompression(Compression[codecOption(options)])
    .setStatisticsEnabled(EnabledStatistics.Chunk)
    .setMaxRowGroupSize(Math.min(1 << 20, Math.ceil(ROW_GROUP_BYTES / rowBytes)));
  fields.forEach(({ name, type }, i) => {
    if (isNested(type)) return;
    // The least and greatest string cost a third of a column's time, and seldom let a reader skip anything.
    if (isBytes(type)) builder = builder.setColumnStatisticsEnabled(name, EnabledStatistics.None);
    // Deltas pack ids and small numbers as well as a dictionary does, in half the time.
    if (isIntegral(type)) builder = builder.setColumnEncoding(name, Encoding.DELTA_BINARY_PACKED);
    else if (repeatsOften(first.columns[i], type)) return;
    builder = builder.setColumnDictionaryEnabled(name, false);
  });
  return builder.build();
}

export async function writeWithLibrary(target: WriteTarget, batches: Batches): Promise<void> {
  const { Table, transformParquetStream } = parquetLibrary();
  const rest = gathered(batches, CALL_ROWS, CALL_BYTES);
  const empty = { length: 0, columns: target.fields.map(({ type }) => nullColumn(type, 0)) };
  const first: Batch = (await rest.next()).value ?? empty;
  const properties = propertiesFor(target, first);
  let next: Batch | undefined = first;

  // The library turns an error of its input into text, so the input ends quietly and the error is thrown here.
  let failure: { error: unknown } | undefined;
  const input = new ReadableStream<RecordBatch>(
    {
      async pull(controller) {
        try {
          const batch = next ?? (await rest.next()).value;
          next = undefined;
          if (!batch) return controller.close();
          const table = Table.fromIPCStream(batchToIpc(batch, target.fields));
          controller.enqueue(table.recordBatch(0) ?? bug("An IPC stream lost its one batch"));
          table.free();
        } catch (error) {
          failure = { error };
          controller.close();
        }
      },
    },
    { highWaterMark: 0 },
  );
  try {
    await writePart(target.path, async (write) => {
      const output: AsyncIterable<Uint8Array> = await transformParquetStream(input, properties);
      for await (const bytes of output) await write(bytes);
      if (failure) throw failure.error;
    });
  } catch (error) {
    failure ??= { error };
  } finally {
    await rest.return(undefined);
  }
  if (failure) throw failure.error;
}
