// Uses the least and greatest values in a Parquet footer to skip row groups that no row of can pass a filter.
import type { FileMetaData, RowGroup } from "hyparquet";
import { findField } from "../../analyzer/names.js";
import type { Typed } from "../../plan/typed.js";
import { type Field, isIntegral, isTemporal, sameType } from "../../types/data-type.js";
import { exact } from "../../values/exact.js";
import { Text } from "../../values/text.js";
import { compareValues, type Value } from "../../values/value.js";

interface Bounds {
  least: Value | undefined;
  greatest: Value | undefined;
  nulls: number | undefined;
  rows: number;
}

function boundsOf(group: RowGroup, { name, type }: Field): Bounds | undefined {
  const chunk = group.columns.find(
    ({ meta_data: meta }) => meta?.path_in_schema.length === 1 && meta.path_in_schema[0] === name,
  );
  const statistics = chunk?.meta_data?.statistics;
  const ordered = isIntegral(type) || isTemporal(type) || type.kind === "string" || type.kind === "double";
  if (!statistics || !ordered) return undefined;
  const valueOf = (raw: unknown): Value | undefined =>
    typeof raw === "bigint"
      ? exact(raw)
      : raw instanceof Text || (typeof raw === "number" && !Number.isNaN(raw))
        ? raw
        : undefined;
  return {
    least: valueOf(statistics.min_value),
    // Footers leave out NaN, which is above every other double.
    greatest: type.kind === "double" ? undefined : valueOf(statistics.max_value),
    nulls: statistics.null_count === undefined ? undefined : Number(statistics.null_count),
    rows: Number(group.num_rows),
  };
}

const MIRRORED: Record<string, string> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=" };

function mayCompare(operator: string, { least, greatest, nulls, rows }: Bounds, value: Value): boolean {
  if (value === null || nulls === rows) return false;
  const low = least === undefined ? -1 : compareValues(least, value);
  const high = greatest === undefined ? 1 : compareValues(greatest, value);
  return operator === "="
    ? low <= 0 && high >= 0
    : operator === "<"
      ? low < 0
      : operator === "<="
        ? low <= 0
        : operator === ">"
          ? high > 0
          : high >= 0;
}

/** False only when `filter` is true for no row. */
function mayHold(filter: Typed, bounds: (operand: Typed) => Bounds | undefined): boolean {
  if (filter.kind !== "call") return true;
  const { name, args } = filter;
  if (name === "and") return args.every((arg) => mayHold(arg, bounds));
  if (name === "or") return args.some((arg) => mayHold(arg, bounds));
  const mirrored = Object.hasOwn(MIRRORED, name) && args[0].kind === "literal";
  const [operand, ...others] = mirrored ? args.toReversed() : args;
  const known = operand && bounds(operand);
  if (!known) return true;
  if (name === "isnull") return known.nulls !== 0;
  if (name === "isnotnull") return known.nulls !== known.rows;
  if (name !== "in" && !Object.hasOwn(MIRRORED, name)) return true;
  const operator = name === "in" ? "=" : mirrored ? MIRRORED[name] : name;
  return others.some((other) => other.kind !== "literal" || mayCompare(operator, known, other.value));
}

/** Those of `groups` in which a row may pass all `filters`. `own` are the file's columns. */
export function groupsToRead(footer: FileMetaData, groups: number[], own: Field[], filters: Typed[]): number[] {
  return groups.filter((index) => {
    const group = footer.row_groups.at(index);
    const bounds = (operand: Typed): Bounds | undefined => {
      const widens =
        operand.kind === "call" &&
        operand.name === "cast" &&
        operand.type.kind === "long" &&
        isIntegral(operand.args[0].type);
      const column = widens ? operand.args[0] : operand;
      const stored = column.kind === "reference" ? findField(own, column.name) : undefined;
      return group && stored && sameType(stored.type, column.type) ? boundsOf(group, stored) : undefined;
    };
    return filters.every((filter) => mayHold(filter, bounds));
  });
}
