// Our data types as Spark Connect spells them, and Spark's as ours.
import * as T from "../../engine/types/data-type.js";
import type { Message, SparkType } from "../../proto/spark/messages.js";

const VECTOR_CLASS = "org.apache.spark.ml.linalg.VectorUDT";

export function typeToSpark(type: T.DataType): Message {
  switch (type.kind) {
    case "decimal":
      return { decimal: { precision: type.precision, scale: type.scale } };
    case "array":
      return { array: { element: typeToSpark(type.element), containsNull: true } };
    case "map":
      return { map: { key: typeToSpark(type.key), value: typeToSpark(type.value), valueContainsNull: true } };
    case "struct":
      return {
        struct: {
          fields: type.fields.map(({ name, type, nullable }) => ({ name, type: typeToSpark(type), nullable })),
        },
      };
    case "vector":
      return { udt: { type: "udt", jvmClass: VECTOR_CLASS } };
    default:
      return { [type.kind]: {} };
  }
}

function jsonOf(type: T.DataType): unknown {
  switch (type.kind) {
    case "array":
      return { type: "array", elementType: jsonOf(type.element), containsNull: true };
    case "map":
      return { type: "map", keyType: jsonOf(type.key), valueType: jsonOf(type.value), valueContainsNull: true };
    case "struct":
      return {
        type: "struct",
        fields: type.fields.map(({ name, type, nullable }) => ({ name, type: jsonOf(type), nullable, metadata: {} })),
      };
    case "vector":
      return {
        type: "udt",
        class: VECTOR_CLASS,
        pyClass: "pyspark.ml.linalg.VectorUDT",
        sqlType: jsonOf(T.storageType(type)),
      };
    case "decimal":
    case "null":
      return T.typeName(type);
    default:
      return type.kind === "int" ? "integer" : type.kind;
  }
}

/** The form in which a reader and a local relation take their columns. */
export const schemaJson = (fields: T.Field[]): string => JSON.stringify(jsonOf(T.structOf(fields)));

const ALIKE: Record<string, T.DataType> = { char: T.STRING, varchar: T.STRING, timestampNtz: T.TIMESTAMP };

/** A type that we lack, such as an interval or a variant, is a string. */
function typeFromSpark({ kind, decimal, array, map, struct, udt }: SparkType): T.DataType {
  if (decimal) return T.decimal(decimal.precision ?? 10, decimal.scale ?? 0);
  if (array) return T.arrayOf(typeFromSpark(array.element));
  if (map) return T.mapOf(typeFromSpark(map.key), typeFromSpark(map.value));
  if (struct) return T.structOf(fieldsFromSpark({ struct }));
  if (udt) return udt.jvmClass === VECTOR_CLASS ? T.VECTOR : T.STRING;
  return kind === undefined ? T.STRING : (ALIKE[kind] ?? ({ kind } as T.DataType));
}

export function fieldsFromSpark({ struct }: SparkType): T.Field[] {
  return (struct?.fields ?? []).map(({ name = "", type, nullable = false }) =>
    T.field(name, typeFromSpark(type), nullable),
  );
}

/** Whether values of this type must be cast to what `fieldsFromSpark` calls them before they can come here. */
export function isForeign({ kind, array, map, struct, udt }: SparkType): boolean {
  const inner = [array?.element, map?.key, map?.value, ...(struct?.fields ?? []).map(({ type }) => type)];
  return (
    kind === undefined ||
    (udt !== undefined && udt.jvmClass !== VECTOR_CLASS) ||
    inner.some((type) => type && isForeign(type))
  );
}
