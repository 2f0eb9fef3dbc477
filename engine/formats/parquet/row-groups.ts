// Decodes row groups. Flat columns in common encodings go straight into our columns; parquet-wasm decodes the
// others, and takes over a whole row group when one of its pages turns out unusual.
import type { FileMetaData } from "hyparquet";
import type { ParquetFile, RecordBatch } from "parquet-wasm";
import type { Batch } from "../../columns/column.js";
import { sliceRows } from "../../columns/take.js";
import { type Field, isNested } from "../../types/data-type.js";
import { type ChunkReader, chunkReaders } from "./chunk-reader.js";
import { UnusualPage } from "./page-header.js";
import { openWithLibrary } from "./library.js";
import type { ParquetBytes } from "./parquet-bytes.js";

/** parquet-wasm counts bytes as characters when it looks for such a name at the start of a longer path, and crashes. */
const cannotBePicked = ({ name, type }: Field, footer: FileMetaData | undefined): boolean =>
  Buffer.byteLength(name) > name.length &&
  (isNested(type) || (footer?.schema.some((other) => other.name !== name && other.name.startsWith(name)) ?? true));

export class RowGroups {
  private readonly names: string[];
  private readonly unpickable: string[];
  private readonly readersOf: (group: number) => (ChunkReader | undefined)[];
  private library: ParquetFile | undefined;

  /** `fields` are columns of the file. Without a footer, parquet-wasm decodes them all. */
  constructor(
    private readonly bytes: ParquetBytes,
    footer: FileMetaData | undefined,
    fields: Field[],
    private readonly batchRows: number,
  ) {
    this.names = fields.map(({ name }) => name);
    this.unpickable = fields.filter((field) => cannotBePicked(field, footer)).map(({ name }) => name);
    this.readersOf = footer ? chunkReaders(bytes, footer, fields) : () => [];
  }

  async *read(group: number, rows: number): AsyncGenerator<Batch> {
    const { names } = this;
    const readers = this.readersOf(group);
    const others = names.filter((_, i) => !readers[i]);
    const places = names.map((name) => others.indexOf(name));
    let done = 0;
    try {
      for await (const { length, columns } of this.fromLibrary(group, rows, others)) {
        const all = places.map(async (place, i) => readers[i]?.next(length) ?? columns[place]);
        yield { length, columns: await Promise.all(all) };
        done += length;
      }
    } catch (error) {
      if (!(error instanceof UnusualPage)) throw error;
      for await (const batch of this.fromLibrary(group, rows, names)) {
        if (done < batch.length) yield sliceRows(batch, done, batch.length);
        done = Math.max(0, done - batch.length);
      }
    }
  }

  close(): void {
    this.library?.free();
  }

  private async *fromLibrary(group: number, rows: number, names: string[]): AsyncGenerator<Batch> {
    const { bytes, batchRows } = this;
    if (names.length === 0) {
      for (let left = rows; left > 0; left -= batchRows) yield { length: Math.min(left, batchRows), columns: [] };
      return;
    }
    const { columnsFromIpc } = await import("./from-arrow.js");
    this.library ??= await openWithLibrary(bytes);
    const columns = names.some((name) => this.unpickable.includes(name)) ? undefined : names;
    const options = { rowGroups: [group], columns, batchSize: batchRows };
    const stream: AsyncIterable<RecordBatch> = await this.library.stream(options);
    for await (const batch of stream) {
      bytes.throwIfFailed();
      yield { length: batch.numRows, columns: columnsFromIpc(batch.intoIPCStream(), names) };
    }
    bytes.throwIfFailed();
  }
}
