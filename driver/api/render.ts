// Rows and schemas as the text that Spark's show() and printSchema() print.
import { valueAt } from "../../engine/columns/read.js";
import { type DataType, type Field, typeName } from "../../engine/types/data-type.js";
import { formatValue } from "../../engine/values/format.js";
import { Text } from "../../engine/values/text.js";
import type { Value } from "../../engine/values/value.js";
import type { Zone } from "../../engine/values/zone.js";
import type { Table } from "../backend/backend.js";

const NAMED_CONTROLS: Record<string, string> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  "\f": "\\f",
  "\b": "\\b",
  "\v": "\\v",
  "\x07": "\\a",
};
const WIDE =
  /[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFE10-\uFE19\uFE30-\uFE6F\uFF00-\uFF60\uFFE0-\uFFE6]/g;

/** Control characters in data must not steer the terminal. */
function printable(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (control) => NAMED_CONTROLS[control] ?? `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

const widthOf = (text: string): number => text.length + (text.match(WIDE)?.length ?? 0);

function cellText(value: Value, type: DataType, zone: Zone): string {
  if (type.kind !== "binary" || !(value instanceof Text)) return printable(formatValue(value, type, zone, "NULL"));
  return `[${Buffer.from(value.view())
    .toString("hex")
    .toUpperCase()
    .replace(/..(?!$)/g, "$& ")}]`;
}

/** Shows at most `limit` rows, and says so when the table has more. `truncate` is a width, or 0 for none. */
export function renderTable({ schema, batches }: Table, limit: number, truncate: number, zone: Zone): string {
  const cut = (text: string): string =>
    truncate <= 0 || text.length <= truncate
      ? text
      : truncate < 4
        ? text.slice(0, truncate)
        : `${text.slice(0, truncate - 3)}...`;
  const all = batches.flatMap(({ length, columns }) =>
    Array.from({ length }, (_, row) =>
      schema.map(({ type }, i) => cut(cellText(valueAt(columns[i], row), type, zone))),
    ),
  );
  const rows = [schema.map(({ name }) => printable(name)), ...all.slice(0, limit)];
  const widths = schema.map((_, i) => rows.reduce((widest, row) => Math.max(widest, widthOf(row[i])), 3));
  const padded = (text: string, i: number): string => {
    const padding = " ".repeat(widths[i] - widthOf(text));
    return truncate > 0 ? padding + text : text + padding;
  };
  const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+`;
  const [header, ...body] = rows.map((row) => `|${row.map(padded).join("|")}|`);
  const note = all.length > limit ? `only showing top ${limit} ${limit === 1 ? "row" : "rows"}` : "";
  return [rule, header, rule, ...body, rule, note].join("\n");
}

function branch(name: string, type: DataType, note: string, indent: string): string[] {
  const word =
    type.kind === "int" ? "integer" : type.kind === "decimal" || type.kind === "null" ? typeName(type) : type.kind;
  const deeper = `${indent}    |`;
  const children =
    type.kind === "struct"
      ? branches(type.fields, deeper)
      : type.kind === "array"
        ? branch("element", type.element, " (containsNull = true)", deeper)
        : type.kind === "map"
          ? [
              ...branch("key", type.key, "", deeper),
              ...branch("value", type.value, " (valueContainsNull = true)", deeper),
            ]
          : [];
  return [`${indent}-- ${printable(name)}: ${word}${note}`, ...children];
}

function branches(fields: Field[], indent: string): string[] {
  return fields.flatMap(({ name, type, nullable }) => branch(name, type, ` (nullable = ${nullable})`, indent));
}

export function renderSchema(fields: Field[]): string {
  return ["root", ...branches(fields, " |"), ""].join("\n");
}
