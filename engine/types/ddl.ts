// Reads types and schemas written as in SQL: "stars INT, tags ARRAY<STRING>".
import { Cursor } from "../sql/cursor.js";
import * as T from "./data-type.js";

const NAMED = new Map<string, T.DataType>(
  Object.entries({
    VOID: T.NULL,
    BOOLEAN: T.BOOLEAN,
    TINYINT: T.BYTE,
    BYTE: T.BYTE,
    SMALLINT: T.SHORT,
    SHORT: T.SHORT,
    INT: T.INT,
    INTEGER: T.INT,
    BIGINT: T.LONG,
    LONG: T.LONG,
    FLOAT: T.FLOAT,
    REAL: T.FLOAT,
    DOUBLE: T.DOUBLE,
    STRING: T.STRING,
    BINARY: T.BINARY,
    DATE: T.DATE,
    TIMESTAMP: T.TIMESTAMP,
    TIMESTAMP_LTZ: T.TIMESTAMP,
    VECTOR: T.VECTOR,
  }),
);
const MISSING = ["TIMESTAMP_NTZ", "INTERVAL", "VARIANT", "TIME"];

/** A name and its type, with NOT NULL if it has that. A COMMENT is passed over. */
function readField(cursor: Cursor): T.Field {
  const name = cursor.identifier("a column name");
  cursor.accept(":");
  const field = T.field(name, readType(cursor), !cursor.accept("NOT", "NULL"));
  if (cursor.accept("COMMENT")) cursor.string();
  return field;
}

function angled(cursor: Cursor, inside: () => T.DataType): T.DataType {
  cursor.expect("<");
  const type = cursor.nested(inside);
  cursor.expect(">");
  return type;
}

function readDecimal(cursor: Cursor): T.DataType {
  if (!cursor.sees("(")) return T.decimal(10, 0);
  return cursor.parenthesized(() => {
    const precision = cursor.integer(1, T.MAX_PRECISION);
    return T.decimal(precision, cursor.accept(",") ? cursor.integer(0, precision) : 0);
  });
}

export function readType(cursor: Cursor): T.DataType {
  if (cursor.accept("ARRAY")) return angled(cursor, () => T.arrayOf(readType(cursor)));
  if (cursor.accept("STRUCT")) return angled(cursor, () => T.structOf(cursor.list(() => readField(cursor))));
  if (cursor.accept("MAP")) {
    return angled(cursor, () => {
      const key = readType(cursor);
      cursor.expect(",");
      return T.mapOf(key, readType(cursor));
    });
  }
  if (cursor.acceptOneOf("DECIMAL", "NUMERIC", "DEC")) return readDecimal(cursor);
  if (cursor.acceptOneOf("VARCHAR", "CHAR", "CHARACTER")) {
    cursor.parenthesized(() => cursor.integer());
    return T.STRING;
  }
  const { key } = cursor.peek();
  if (MISSING.includes(key)) cursor.unsupported(`the type ${key}`, "Use another type.");
  const named = NAMED.get(key) ?? cursor.expected("a type such as INT, DOUBLE or STRING");
  cursor.next();
  return named;
}

export function parseType(text: string): T.DataType {
  const cursor = new Cursor(text);
  const type = readType(cursor);
  cursor.expectEnd();
  return type;
}

export function parseSchema(text: string): T.Field[] {
  const cursor = new Cursor(text);
  const fields = cursor.list(() => readField(cursor));
  cursor.expectEnd();
  return fields;
}
