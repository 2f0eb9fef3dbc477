// Reads one flat column of one row group, a page at a time, and hands out its rows in batches of any size.
import type { ColumnChunk, FileMetaData, SchemaElement } from "hyparquet";
import { parquetSchema } from "hyparquet/src/metadata.js";
import * as C from "../../columns/column.js";
import { concatColumns } from "../../columns/concat.js";
import { settle } from "../../columns/validity.js";
import type { DataType, Field } from "../../types/data-type.js";
import { decodeDictionary, decodePage, type Dictionary, type FlatColumn } from "./decode-page.js";
import { expectUsual, expectWhole, type PageHeader, readHeader } from "./page-header.js";
import type { ParquetBytes } from "./parquet-bytes.js";

const READ_BYTES = 4 << 20;

/** The physical type, and its size, in which a type's values are stored as we hold them. */
const STORED_AS: Partial<Record<DataType["kind"], [physical: string, size: number]>> = {
  byte: ["INT32", 4],
  short: ["INT32", 4],
  int: ["INT32", 4],
  date: ["INT32", 4],
  long: ["INT64", 8],
  timestamp: ["INT64", 8],
  float: ["FLOAT", 4],
  double: ["DOUBLE", 8],
  string: ["BYTE_ARRAY", 0],
  binary: ["BYTE_ARRAY", 0],
};
const CODECS = ["UNCOMPRESSED", "SNAPPY", "GZIP"];
/** Writers list BIT_PACKED for levels that a flat column does not have. */
const ENCODINGS = ["PLAIN", "PLAIN_DICTIONARY", "RLE_DICTIONARY", "DELTA_BINARY_PACKED", "RLE", "BIT_PACKED"];

function sliceValidity(validity: Uint8Array | null, start: number, rows: number): Uint8Array | null {
  if (validity === null) return null;
  const bits = validity.slice(start >> 3, (start + rows + 7) >> 3);
  const shift = start & 7;
  if (shift > 0) {
    for (let i = 0; i + 1 < bits.length; i++) bits[i] = (bits[i] | (bits[i + 1] << 8)) >> shift;
    bits[bits.length - 1] >>= shift;
  }
  return settle(bits, rows);
}

/** Some rows of a page, in the page's own memory. */
function slicePage(page: C.Column, start: number, end: number): C.Column {
  if (end - start === page.length) return page;
  const validity = sliceValidity(page.validity, start, end - start);
  if (page.layout === "fixed") return C.fixedColumn(page.values.subarray(start, end), validity);
  if (page.layout === "wide") return C.wideColumn(page.words.subarray(start * 2, end * 2), 2, validity);
  const { offsets, bytes, codes } = C.expectLayout(page, "bytes");
  if (codes) return C.bytesColumn(offsets, bytes, codes.subarray(start, end), validity);
  const own = offsets.slice(start, end + 1);
  for (let i = 0, first = own[0]; i < own.length; i++) own[i] -= first;
  return C.bytesColumn(own, bytes.subarray(offsets[start], offsets[end]), null, validity);
}

/** Rows of several pages keep the dictionary that they share. */
function joinSlices(slices: C.Column[]): C.Column {
  const [first] = slices;
  const coded = slices.flatMap((slice) =>
    slice.layout === "bytes" && slice.codes ? C.fixedColumn(slice.codes, slice.validity) : [],
  );
  if (first.layout !== "bytes" || coded.length < slices.length) return concatColumns(slices);
  const { values, validity } = C.expectLayout(concatColumns(coded), "fixed");
  return C.bytesColumn(first.offsets, first.bytes, values as Int32Array, validity);
}

export class ChunkReader {
  /** The stored bytes from the next page on, as far as they have been read. */
  private pending: Buffer = Buffer.alloc(0);
  private dictionary: Dictionary | undefined;
  private page: C.Column | undefined;
  private row = 0;

  constructor(
    private readonly bytes: ParquetBytes,
    private readonly column: FlatColumn,
    private position: number,
    private readonly end: number,
  ) {}

  /** Throws UnusualPage at a page that it cannot decode. */
  async next(rows: number): Promise<C.Column> {
    const slices: C.Column[] = [];
    for (let left = rows; left > 0;) {
      if (!this.page || this.row === this.page.length) [this.page, this.row] = [await this.nextPage(), 0];
      const count = Math.min(left, this.page.length - this.row);
      slices.push(slicePage(this.page, this.row, (this.row += count)));
      left -= count;
    }
    return slices.length === 1 ? slices[0] : joinSlices(slices);
  }

  private async nextPage(): Promise<C.Column> {
    for (;;) {
      const header = await this.nextHeader();
      const length = header.length + header.storedBytes;
      await this.readAhead(length);
      expectWhole(length <= this.pending.length);
      const stored = this.pending.subarray(header.length, length);
      this.pending = this.pending.subarray(length);
      if (header.isDictionary) {
        expectUsual(!this.dictionary);
        this.dictionary = decodeDictionary(header, stored, this.column);
      } else if (header.rows > 0) return decodePage(header, stored, this.column, this.dictionary);
    }
  }

  /** A header may hold the least and greatest value of its page, and so has no limit on its length. */
  private async nextHeader(): Promise<PageHeader> {
    for (let wanted = 1; ; wanted = this.pending.length * 2 + 1) {
      await this.readAhead(wanted);
      const header = readHeader(this.pending);
      if (header) return header;
      expectWhole(this.position < this.end);
    }
  }

  private async readAhead(wanted: number): Promise<void> {
    const { pending, position, end } = this;
    if (pending.length >= wanted || position === end) return;
    this.position = Math.min(end, position + Math.max(READ_BYTES, wanted - pending.length));
    const more = await this.bytes.range(position, this.position);
    this.pending = pending.length === 0 ? more : Buffer.concat([pending, more]);
  }
}

/** The bytes of a stored value, if the column is flat and needs no conversion. */
function storedSize(element: SchemaElement, type: DataType): number | undefined {
  const [physical, size] = STORED_AS[type.kind] ?? [];
  const { logical_type: logical, converted_type: converted } = element;
  const inMicros = logical
    ? logical.type === "TIMESTAMP" && logical.unit === "MICROS"
    : converted === "TIMESTAMP_MICROS";
  const isSame = element.type === physical && (type.kind !== "timestamp" || inMicros);
  return isSame && element.repetition_type !== "REPEATED" ? size : undefined;
}

function openChunk(
  bytes: ParquetBytes,
  element: SchemaElement | undefined,
  chunk: ColumnChunk | undefined,
  rows: bigint,
  type: DataType,
): ChunkReader | undefined {
  const [size, meta] = [element && storedSize(element, type), chunk?.meta_data];
  if (size === undefined || meta?.num_values !== rows || chunk?.file_path) return undefined;
  if (!CODECS.includes(meta.codec) || !meta.encodings.every((each) => ENCODINGS.includes(each))) return undefined;
  // Some writers give 0 for a dictionary that is not there.
  const [dictionaryAt, dataAt] = [Number(meta.dictionary_page_offset ?? 0), Number(meta.data_page_offset)];
  const start = dictionaryAt > 0 && dictionaryAt < dataAt ? dictionaryAt : dataAt;
  const end = start + Number(meta.total_compressed_size);
  const column = { type, size, optional: element?.repetition_type === "OPTIONAL", codec: meta.codec };
  return start > 0 && end >= start && end <= bytes.size ? new ChunkReader(bytes, column, start, end) : undefined;
}

/** A reader for each of `fields` that the footer shows to be in a common form. */
export function chunkReaders(
  bytes: ParquetBytes,
  footer: FileMetaData,
  fields: Field[],
): (group: number) => (ChunkReader | undefined)[] {
  // Of two columns with one name, the first counts.
  const elements = new Map(
    parquetSchema(footer)
      .children.map(({ element }) => [element.name, element] as const)
      .reverse(),
  );
  return (group) => {
    const { columns, num_rows: rows } = footer.row_groups[group];
    const chunks = new Map(columns.map((chunk) => [chunk.meta_data?.path_in_schema[0], chunk] as const).reverse());
    return fields.map(({ name, type }) => openChunk(bytes, elements.get(name), chunks.get(name), rows, type));
  };
}
