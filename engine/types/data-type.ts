// Spark's data types as plain data.

type AtomicKind =
  | "null"
  | "boolean"
  | "byte"
  | "short"
  | "int"
  | "long"
  | "float"
  | "double"
  | "string"
  | "binary"
  | "date"
  | "timestamp"
  | "vector";

export interface DecimalType {
  kind: "decimal";
  precision: number;
  scale: number;
}
export interface ArrayType {
  kind: "array";
  element: DataType;
}
export interface MapType {
  kind: "map";
  key: DataType;
  value: DataType;
}
export interface StructType {
  kind: "struct";
  fields: Field[];
}

/** The type of a column, such as `{ kind: "int" }` or `{ kind: "array", element: { kind: "string" } }`. */
export type DataType = { [K in AtomicKind]: { kind: K } }[AtomicKind] | DecimalType | ArrayType | MapType | StructType;

/** A column of a schema, or a member of a struct. */
export interface Field {
  name: string;
  type: DataType;
  nullable: boolean;
}

export const NULL: DataType = { kind: "null" };
export const BOOLEAN: DataType = { kind: "boolean" };
export const BYTE: DataType = { kind: "byte" };
export const SHORT: DataType = { kind: "short" };
export const INT: DataType = { kind: "int" };
export const LONG: DataType = { kind: "long" };
export const FLOAT: DataType = { kind: "float" };
export const DOUBLE: DataType = { kind: "double" };
export const STRING: DataType = { kind: "string" };
export const BINARY: DataType = { kind: "binary" };
export const DATE: DataType = { kind: "date" };
export const TIMESTAMP: DataType = { kind: "timestamp" };
export const VECTOR: DataType = { kind: "vector" };

export const MAX_PRECISION = 38;

export const decimal = (precision: number, scale: number): DecimalType => ({ kind: "decimal", precision, scale });
export const arrayOf = (element: DataType): ArrayType => ({ kind: "array", element });
export const mapOf = (key: DataType, value: DataType): MapType => ({ kind: "map", key, value });
export const structOf = (fields: Field[]): StructType => ({ kind: "struct", fields });
export const field = (name: string, type: DataType, nullable = true): Field => ({ name, type, nullable });

/** How Spark stores a vector. `type` is 0 for sparse, and 1 for dense, which has values alone. */
const VECTOR_STORAGE = structOf([
  field("type", BYTE, false),
  field("size", INT),
  field("indices", arrayOf(INT)),
  field("values", arrayOf(DOUBLE)),
]);

/** The type that a column physically has: a map is an array of entries, and a vector is a struct. */
export function storageType(type: DataType): DataType {
  if (type.kind === "vector") return VECTOR_STORAGE;
  if (type.kind === "map") return arrayOf(structOf([field("key", type.key, false), field("value", type.value)]));
  return type;
}

export const isIntegral = ({ kind }: DataType): boolean =>
  kind === "int" || kind === "long" || kind === "short" || kind === "byte";
export const isFloating = ({ kind }: DataType): boolean => kind === "double" || kind === "float";
export const isNumeric = (type: DataType): boolean => isIntegral(type) || isFloating(type) || type.kind === "decimal";
export const isTemporal = ({ kind }: DataType): boolean => kind === "date" || kind === "timestamp";
export const isBytes = ({ kind }: DataType): boolean => kind === "string" || kind === "binary";
export const isNested = ({ kind }: DataType): boolean =>
  kind === "array" || kind === "map" || kind === "struct" || kind === "vector";

const SQL_NAMES: Partial<Record<DataType["kind"], string>> = {
  null: "void",
  byte: "tinyint",
  short: "smallint",
  long: "bigint",
};

/** The name that Spark's `simpleString` gives, such as `array<bigint>`. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "array":
      return `array<${typeName(type.element)}>`;
    case "map":
      return `map<${typeName(type.key)},${typeName(type.value)}>`;
    case "struct":
      return `struct<${type.fields.map((member) => `${member.name}:${typeName(member.type)}`).join(",")}>`;
    default:
      return SQL_NAMES[type.kind] ?? type.kind;
  }
}

/** Equality that ignores whether members may be null. */
export function sameType(a: DataType, b: DataType): boolean {
  return a === b || (a.kind === b.kind && typeName(a) === typeName(b));
}
