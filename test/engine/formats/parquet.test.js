// Our own reading and writing of Parquet's pages, held to parquet-wasm and to DuckDB.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import fc from "fast-check";
import { expect, test } from "vitest";
import { columnOf } from "../../../engine/columns/builder.ts";
import { valuesOf } from "../../../engine/columns/read.ts";
import { take } from "../../../engine/columns/take.ts";
import { listFiles } from "../../../engine/formats/files.ts";
import { chunkReaders } from "../../../engine/formats/parquet/chunk-reader.ts";
import { UnusualPage } from "../../../engine/formats/parquet/page-header.ts";
import { footerOf } from "../../../engine/formats/parquet/footer.ts";
import { ParquetBytes } from "../../../engine/formats/parquet/parquet-bytes.ts";
import { parquetFormat } from "../../../engine/formats/parquet/parquet-format.ts";
import { RowGroups } from "../../../engine/formats/parquet/row-groups.ts";
import * as T from "../../../engine/types/data-type.ts";
import { exact } from "../../../engine/values/exact.ts";
import { Text } from "../../../engine/values/text.ts";
import { folderWith } from "../../support/files.js";
import { plain, readInProcess } from "../../support/read-in-process.js";

const path = join(folderWith(), "file.parquet");
const duck = await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();
const duckRows = async (sql) => (await duck.runAndReadAll(sql)).getRowsJS();
const write = (fields, batches, compression) =>
  parquetFormat.write({ path, fields, options: { compression } }, batches);
const texts = (column) => plain(valuesOf(column)).map((value) => (Object.is(value, -0) ? "-0" : String(value)));

async function open() {
  const [file] = await listFiles([path]);
  const bytes = new ParquetBytes(file);
  return { bytes, footer: await footerOf(bytes), ...(await parquetFormat.survey({ files: [file] }))[0] };
}

/** Each column's values, as parquet-wasm alone reads them. */
async function byLibrary(read) {
  const { bytes, fields, groups } = await open();
  const [reader, columns] = [new RowGroups(bytes, undefined, fields, 8192), fields.map(() => [])];
  for (const [group, { rows }] of groups.entries())
    for await (const batch of reader.read(group, rows)) batch.columns.forEach((each, i) => columns[i].push(read(each)));
  reader.close();
  return columns.map((batches) => batches.flat());
}

/** The same by our own decoders alone, which must take every column. */
async function byChunkReaders(batchRows) {
  const { bytes, footer, fields, groups } = await open();
  const [readersOf, columns] = [chunkReaders(bytes, footer, fields), fields.map(() => [])];
  for (const [group, { rows }] of groups.entries())
    for (const [i, reader] of readersOf(group).entries())
      for (let left = rows; left > 0; left -= batchRows)
        columns[i].push(texts(await reader.next(Math.min(left, batchRows))));
  return columns.map((batches) => batches.flat());
}

const whole = (limit) => fc.bigInt(-limit, limit).map(exact);
const SCALARS = [
  [T.BOOLEAN, fc.boolean()],
  [T.BYTE, fc.integer({ min: -128, max: 127 })],
  [T.SHORT, fc.integer({ min: -32768, max: 32767 })],
  [T.INT, fc.integer()],
  [T.DATE, fc.integer()],
  [T.LONG, whole(2n ** 63n - 1n)],
  [T.TIMESTAMP, whole(2n ** 62n)],
  [T.FLOAT, fc.float()],
  [T.DOUBLE, fc.double()],
  [T.STRING, fc.string({ unit: "grapheme" }).map(Text.of)],
  [T.BINARY, fc.string().map(Text.of)],
  ...[9, 18, 38].map((digits) => [T.decimal(digits, 2), whole(10n ** BigInt(digits) - 1n)]),
  [T.NULL, fc.constant(null)],
];
const orNull = (values) => fc.option(values, { freq: 4 });
const few = (items) => fc.array(items, { maxLength: 3 });

/** A type, and an arbitrary of its values. */
function typed(depth) {
  const scalar = fc.constantFrom(...SCALARS);
  if (depth === 0) return scalar;
  const inner = typed(depth - 1);
  return fc.oneof(
    scalar,
    inner.map(([type, values]) => [T.arrayOf(type), few(orNull(values))]),
    inner.map(([type, values]) => [T.mapOf(T.INT, type), few(fc.tuple(fc.integer(), orNull(values)))]),
    fc
      .tuple(inner, inner)
      .map((members) => [
        T.structOf(members.map(([type], i) => T.field(`m${i}`, type))),
        fc.tuple(...members.map(([, values]) => orNull(values))),
      ]),
  );
}

test("parquet-wasm reads the types and values that we wrote, however they nest, repeat and come in batches", async () => {
  const pools = typed(3).chain(([type, values]) =>
    fc.tuple(fc.constant(type), fc.array(orNull(values), { minLength: 1 })),
  );
  const batches = fc.array(fc.array(fc.nat(), { maxLength: 40, size: "max" }), { maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(fc.tuple(pools, pools), batches, fc.constantFrom("snappy", "none"), async (all, picks, codec) => {
      const fields = all.map(([type], i) => T.field(`é.${i}`, type));
      const picked = picks.map((rows) => ({
        length: rows.length,
        columns: all.map(([type, pool]) =>
          take(
            columnOf(type, pool),
            Int32Array.from(rows, (row) => row % pool.length),
          ),
        ),
      }));
      await write(fields, picked, codec);
      const expected = all.map(([, pool]) => picks.flat().map((row) => plain(pool[row % pool.length])));
      expect(await byLibrary((column) => plain(valuesOf(column)))).toEqual(expected);
      const read = await readInProcess("parquet", path, { batchRows: 7 });
      expect(read.fields.map(({ type }) => T.typeName(type))).toEqual(all.map(([type]) => T.typeName(type)));
      expect(fields.map((_, i) => read.rows.map((row) => row[i]))).toEqual(expected);
    }),
    { numRuns: 50, endOnFailure: true },
  );
});

const ROWS = 40_000;
const LARGE = [
  ["id", T.LONG, (row) => row * 3],
  ["brand", T.STRING, (row) => (row % 11 === 0 || row > 32_000 ? null : Text.of(`é${row % 300}`))],
  ["text", T.STRING, (row) => (row % 7 === 0 ? null : Text.of(`😀 ${row}`))],
  ["part", T.DOUBLE, (row) => row / 8],
];

/** Each column has two pages. */
async function writeLarge(compression) {
  const batches = Array.from({ length: ROWS / 5000 }, (_, batch) => ({
    length: 5000,
    columns: LARGE.map(([, type, valueAt]) =>
      columnOf(
        type,
        Array.from({ length: 5000 }, (__, i) => valueAt(batch * 5000 + i)),
      ),
    ),
  }));
  await write(
    LARGE.map(([name, type]) => T.field(name, type)),
    batches,
    compression,
  );
  return LARGE.map(([, , valueAt]) => Array.from({ length: ROWS }, (_, row) => String(valueAt(row))).join());
}

test("batches that cross pages have the right rows, and DuckDB reads the same", async () => {
  const expected = await writeLarge("snappy");
  expect((await byChunkReaders(1003)).map(String)).toEqual(expected);
  const joined = ["id", "brand", "text"].map((name) => `string_agg(coalesce(${name}::text, 'null'), ',')`);
  expect(await duckRows(`select ${joined}, bool_and(part * 24 = id) from '${path}'`)).toEqual([
    [...expected.slice(0, 3), true],
  ]);
});

test("parquet-wasm takes over at a page that we do not read, and no row is lost or repeated", async () => {
  const expected = await writeLarge("none");
  const bytes = readFileSync(path);
  // The last page's header says: 5,000 values, plain. That becomes BYTE_STREAM_SPLIT, of which the footer says nothing.
  bytes[bytes.lastIndexOf(Buffer.of(0x15, 0x90, 0x4e, 0x15, 0, 0x15, 6)) + 4] = 9 << 1;
  writeFileSync(path, bytes);
  await expect(byChunkReaders(8192)).rejects.toThrow(UnusualPage);
  const { rows } = await readInProcess("parquet", path, { schema: [T.field("id", T.LONG), T.field("part", T.DOUBLE)] });
  expect(rows.map(([id]) => id).join()).toBe(expected[0]);
  expect(rows[34_999][1]).toBe(34_999 / 8);
});

test.each([
  ["not UTF-8", [0x61, 0xff], [0x61, 0x62]],
  ["UTF-8 only when joined", [0x61, 0xc3], [0xa9, 0x62]],
])("strings that are %s are refused", async (_, ...values) => {
  const column = columnOf(
    T.STRING,
    values.map((bytes) => Text.over(Uint8Array.from(bytes))),
  );
  await write([T.field("text", T.STRING)], [{ length: 2, columns: [column] }]);
  await expect(readInProcess("parquet", path)).rejects.toThrow("cannot be read as Parquet");
});

test("a damaged page gives an error that names the file", async () => {
  const column = columnOf(T.STRING, [Text.of("so good ".repeat(20))]);
  await write([T.field("text", T.STRING)], [{ length: 1, columns: [column] }]);
  const bytes = readFileSync(path);
  writeFileSync(path, bytes.fill(255, bytes.indexOf("so good") + 8, bytes.indexOf("so good") + 12));
  await expect(readInProcess("parquet", path)).rejects.toThrow(`${path} cannot be read as Parquet (a page is damaged)`);
});

test("each of more files than one survey takes keeps its own rows", async () => {
  const [folder, fields] = [folderWith(), [T.field("n", T.INT)]];
  const values = Array.from({ length: 18 }, (_, file) => new Array(file).fill(file));
  for (const [file, own] of values.entries()) {
    const target = { path: join(folder, `${100 + file}.parquet`), fields, options: {} };
    await parquetFormat.write(target, [{ length: file, columns: [columnOf(T.INT, own)] }]);
  }
  expect((await readInProcess("parquet", folder)).rows.flat()).toEqual(values.flat());
});

test("the footer has the bounds of numbers, but none beside a NaN", async () => {
  const columns = [
    [T.INT, [3, -7, null]],
    [T.LONG, [2 ** 40, -1, 5]],
    [T.FLOAT, [0, 1.5, null]],
    [T.DOUBLE, [-2.5, -0, null]],
    [T.DOUBLE, [1, NaN, 2]],
  ];
  await write(
    columns.map(([type], i) => T.field(`c${i}`, type)),
    [{ length: 3, columns: columns.map(([type, values]) => columnOf(type, values)) }],
  );
  expect(
    await duckRows(`select stats_min_value, stats_max_value, stats_null_count::int from parquet_metadata('${path}')`),
  ).toEqual([
    ["-7", "3", 1],
    ["-1", "1099511627776", 0],
    ["-0.0", "1.5", 1],
    ["-2.5", "0.0", 1],
    [null, null, 0],
  ]);
});

test.each(["compression snappy", "compression gzip", "compression uncompressed"])(
  "our decoders and parquet-wasm agree on DuckDB's file with %s",
  async (option) => {
    const columns = `(i % 200 - 100)::tinyint, nullif(i % 9, 0)::smallint, (hash(i) >> 1)::bigint, (i / 7)::float,
      nullif(i % 5, 1) / 3, date '1960-01-01' + (i % 40)::int, make_timestamp(i * 1000003), null::text,
      if(i % 3 = 0, null, repeat('é', i % 4)), if(i % 4 = 0, null, '好' || i), ('b' || i)::blob`;
    await duck.run(`copy (select ${columns} from range(2500) r(i)) to '${path}' (row_group_size 2048, ${option})`);
    expect((await byChunkReaders(333)).map(String)).toEqual((await byLibrary(texts)).map(String));
  },
);
