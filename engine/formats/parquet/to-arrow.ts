// Our batches as Arrow IPC.
import * as Arrow from "@uwdata/flechette";
import * as C from "../../columns/column.js";
import { flatten } from "../../columns/take.js";
import { countNulls } from "../../columns/validity.js";
import { type DataType, type Field, storageType } from "../../types/data-type.js";

const ATOMIC = {
  null: Arrow.nullType,
  boolean: Arrow.bool,
  byte: Arrow.int8,
  short: Arrow.int16,
  int: Arrow.int32,
  long: Arrow.int64,
  float: Arrow.float32,
  double: Arrow.float64,
  string: Arrow.utf8,
  binary: Arrow.binary,
  date: Arrow.dateDay,
  timestamp: () => Arrow.timestamp(Arrow.TimeUnit.MICROSECOND, "UTC"),
};

/** With `strict`, what cannot be null is declared so, which Spark Connect requires. */
function typeToArrow(type: DataType, strict: boolean, inVector = false): Arrow.DataType {
  switch (type.kind) {
    case "decimal":
      return Arrow.decimal128(type.precision, type.scale);
    case "array":
      return Arrow.list(Arrow.field("element", typeToArrow(type.element, strict), !(strict && inVector)));
    case "map":
      return Arrow.map(
        Arrow.field("key", typeToArrow(type.key, strict), false),
        Arrow.field("value", typeToArrow(type.value, strict)),
      );
    case "struct":
      return Arrow.struct(type.fields.map((member) => fieldToArrow(member, strict, inVector)));
    case "vector":
      return typeToArrow(storageType(type), strict, true);
    default:
      return ATOMIC[type.kind]();
  }
}

const fieldToArrow = ({ name, type, nullable }: Field, strict: boolean, inVector = false): Arrow.Field =>
  Arrow.field(name, typeToArrow(type, strict, inVector), nullable || !strict);

function packBits(flags: C.NumberArray): Uint8Array {
  const bits = new Uint8Array((flags.length + 7) >> 3);
  for (let i = 0; i < flags.length; i++) bits[i >> 3] |= flags[i] << (i & 7);
  return bits;
}

function columnToArrow(column: C.Column, type: Arrow.DataType): Arrow.Batch<unknown> {
  const { length } = column;
  const base = {
    length,
    type,
    nullCount: countNulls(column.validity, length),
    validity: column.validity ?? new Uint8Array(0),
  };
  const child = (member: C.Column, i: number): Arrow.Batch<unknown> =>
    columnToArrow(member, (type as Arrow.StructType).children[i].type);
  switch (column.layout) {
    case "fixed":
      return new Arrow.Batch({ ...base, values: column.boolean ? packBits(column.values) : column.values });
    case "wide":
      return new Arrow.Batch({ ...base, values: column.words });
    case "bytes": {
      const { offsets, bytes } = flatten(column);
      return new Arrow.Batch({ ...base, offsets, values: bytes });
    }
    case "list":
      return new Arrow.Batch({ ...base, offsets: column.offsets, children: [child(column.items, 0)] });
    case "struct":
      return new Arrow.Batch({ ...base, children: column.members.map(child) });
  }
}

/** An IPC stream of one record batch. */
export function batchToIpc({ columns }: C.Batch, fields: Field[], strict = false): Uint8Array {
  const schema = { fields: fields.map((column) => fieldToArrow(column, strict)) };
  const children = schema.fields.map(({ type }, i) => new Arrow.Column([columnToArrow(columns[i], type)], type));
  return Arrow.tableToIPC(new Arrow.Table(schema, children), { format: "stream" }) as Uint8Array;
}
