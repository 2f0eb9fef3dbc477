// Arrow IPC to our types and columns. Buffers are shared wherever the layouts agree.
import * as Arrow from "@uwdata/flechette";
import { columnOf, nullColumn } from "../../columns/builder.js";
import * as C from "../../columns/column.js";
import { concatColumns } from "../../columns/concat.js";
import { rowRange, take } from "../../columns/take.js";
import { isValid, settle } from "../../columns/validity.js";
import { fail } from "../../errors.js";
import * as T from "../../types/data-type.js";
import { exact, floorDivide, multiplyExact } from "../../values/exact.js";
import { Text } from "../../values/text.js";
import type { Value } from "../../values/value.js";

const { Type } = Arrow;

/** The parts of a decoded batch that flechette leaves untyped. */
interface ArrowBatch {
  type: Arrow.DataType;
  length: number;
  nullCount: number;
  validity: Uint8Array;
  values: ArrayBufferView & ArrayLike<number | bigint>;
  offsets: Int32Array | BigInt64Array;
  children: ArrowBatch[];
  dictionary: { data: ArrowBatch[] };
  at(row: number): unknown;
}

function integerType(bits: number, signed: boolean): T.DataType {
  return [T.BYTE, T.SHORT, T.INT, T.LONG, T.decimal(20, 0)][Math.log2(bits / 8) + Number(!signed)];
}

function typeFromArrow(type: Arrow.DataType, column: string): T.DataType {
  const inner = (child: Arrow.Field): T.DataType => typeFromArrow(child.type, column);
  switch (type.typeId) {
    case Type.Null:
      return T.NULL;
    case Type.Bool:
      return T.BOOLEAN;
    case Type.Int:
      return integerType(type.bitWidth, type.signed);
    case Type.Float:
      return type.precision === Arrow.Precision.DOUBLE ? T.DOUBLE : T.FLOAT;
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return T.STRING;
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary:
      return T.BINARY;
    case Type.Date:
      return T.DATE;
    case Type.Timestamp:
      return T.TIMESTAMP;
    case Type.Dictionary:
      return typeFromArrow(type.dictionary, column);
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList:
      return T.arrayOf(inner(type.children[0]));
    case Type.Map: {
      const entry = type.children[0].type as Arrow.StructType;
      return T.mapOf(inner(entry.children[0]), inner(entry.children[1]));
    }
    case Type.Struct: {
      const struct = T.structOf(type.children.map((child) => T.field(child.name, inner(child))));
      return T.sameType(struct, T.storageType(T.VECTOR)) ? T.VECTOR : struct;
    }
    default:
      if (type.typeId === Type.Decimal && type.precision <= T.MAX_PRECISION)
        return T.decimal(type.precision, type.scale);
      return fail(
        `The Parquet column "${column}" has a type that Spark lacks, such as a time of day. Give a schema without it.`,
      );
  }
}

function offsetsOf({ type, offsets, length }: ArrowBatch): Int32Array {
  if (type.typeId === Type.FixedSizeList) return rowRange(0, length + 1).map((row) => row * type.stride);
  if (length === 0) return new Int32Array(1);
  return offsets instanceof Int32Array
    ? offsets.subarray(0, length + 1)
    : Int32Array.from(offsets.subarray(0, length + 1), Number);
}

const wordsOf = ({ values, length }: ArrowBatch, width: number): Int32Array =>
  new Int32Array(values.buffer, values.byteOffset, length * width);

/** One value, for the rare types whose layout differs from ours. */
function convertedValue(batch: ArrowBatch, row: number): Value {
  const { type } = batch;
  const raw = batch.values[row];
  if (type.typeId === Type.Date) return Math.floor(Number(raw) / 86_400_000);
  if (type.typeId === Type.Timestamp) {
    const ticks = exact(BigInt(raw));
    return type.unit === Arrow.TimeUnit.NANOSECOND
      ? floorDivide(ticks, 1000)
      : multiplyExact(ticks, 1000 ** (2 - type.unit));
  }
  const value = batch.at(row) as number | bigint | boolean | string | Uint8Array;
  if (typeof value === "string") return Text.of(value);
  return value instanceof Uint8Array ? Text.over(value) : typeof value === "bigint" ? exact(value) : value;
}

function columnFromArrow(batch: ArrowBatch, name: string): C.Column {
  const { type, length } = batch;
  const validity = batch.nullCount > 0 && type.typeId !== Type.Null ? settle(batch.validity, length) : null;
  const ours = typeFromArrow(type, name);
  switch (type.typeId) {
    case Type.Null:
      return nullColumn(ours, length);
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Binary:
    case Type.LargeBinary: {
      const offsets = offsetsOf(batch);
      const bytes = new Uint8Array(
        batch.values.buffer,
        batch.values.byteOffset + offsets[0],
        offsets[length] - offsets[0],
      );
      return C.bytesColumn(fromZero(offsets), bytes, null, validity);
    }
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList:
    case Type.Map: {
      const [offsets, items] = [offsetsOf(batch), columnFromArrow(batch.children[0], name)];
      const whole = offsets[0] === 0 && offsets[length] === items.length;
      return C.listColumn(
        fromZero(offsets),
        whole ? items : take(items, rowRange(offsets[0], offsets[length])),
        validity,
      );
    }
    case Type.Struct:
      return C.structColumn(
        length,
        batch.children.map((child) => columnFromArrow(child, name)),
        validity,
      );
    case Type.Dictionary: {
      // Null rows point at a null entry added after the dictionary.
      const entries = concatColumns([
        ...batch.dictionary.data.map((part) => columnFromArrow(part, name)),
        nullColumn(ours, 1),
      ]);
      return take(
        entries,
        rowRange(0, length).map((row) => (isValid(validity, row) ? Number(batch.values[row]) : entries.length - 1)),
      );
    }
    case Type.Int:
      if (!type.signed) break;
      return type.bitWidth === 64
        ? C.wideColumn(wordsOf(batch, 2), 2, validity)
        : C.fixedColumn((batch.values as Int32Array).subarray(0, length), validity);
    case Type.Float:
      if (type.precision === Arrow.Precision.HALF) break;
      return C.fixedColumn((batch.values as Float64Array).subarray(0, length), validity);
    case Type.Date:
      if (type.unit !== Arrow.DateUnit.DAY) break;
      return C.fixedColumn(wordsOf(batch, 1), validity);
    case Type.Timestamp:
      if (type.unit !== Arrow.TimeUnit.MICROSECOND) break;
      return C.wideColumn(wordsOf(batch, 2), 2, validity);
    case Type.Decimal:
      if (type.bitWidth !== 128) break;
      return C.wideColumn(wordsOf(batch, 4), 4, validity);
  }
  return columnOf(
    ours,
    Array.from({ length }, (_, row) => (isValid(validity, row) ? convertedValue(batch, row) : null)),
  );
}

function fromZero(offsets: Int32Array): Int32Array {
  const [first] = offsets;
  return first === 0 ? offsets : offsets.map((offset) => offset - first);
}

function decodeIpc(ipc: Uint8Array): Arrow.Table {
  return Arrow.tableFromIPC(ipc, { useBigInt: true, useDecimalInt: true });
}

/** The top-level fields, or only those for which `wanted` holds. */
export function fieldsFromIpc(ipc: Uint8Array, wanted: (name: string) => boolean): T.Field[] {
  return decodeIpc(ipc)
    .schema.fields.filter(({ name }) => wanted(name))
    .map(({ name, type }) => T.field(name, typeFromArrow(type, name)));
}

/** The named columns of a stream that holds one record batch. */
export function columnsFromIpc(ipc: Uint8Array, names: string[]): C.Column[] {
  const table = decodeIpc(ipc);
  return names.map((name) => columnFromArrow(table.getChild(name).data[0] as unknown as ArrowBatch, name));
}

/** Each record batch of a stream, with all its columns. */
export function batchesFromIpc(ipc: Uint8Array): C.Batch[] {
  // Typed arrays lie over these bytes, and must start at a multiple of their size.
  const table = decodeIpc(ipc.byteOffset % 8 === 0 ? ipc : new Uint8Array(ipc));
  return table.children[0].data.map(({ length }, batch) => ({
    length,
    columns: table.children.map(({ data }, i) =>
      columnFromArrow(data[batch] as unknown as ArrowBatch, table.names[i] as string),
    ),
  }));
}
