// Values as the text that a cast to string gives.
import type { DataType } from "../types/data-type.js";
import { formatDate, formatTimestamp } from "./calendar.js";
import { formatDecimal } from "./decimal.js";
import type { Exact } from "./exact.js";
import { formatDouble, shortestFloat } from "./number-text.js";
import type { Value } from "./value.js";
import type { Zone } from "./zone.js";

function formatVector([dense, size, indices, values]: Value[]): string {
  const numbers = `[${(values as number[]).map(formatDouble).join(",")}]`;
  return dense ? numbers : `(${String(size)},[${(indices as number[]).join(",")}],${numbers})`;
}

/** `value` has the type `type`, which is what the casts below rely on. */
export function formatValue(value: Value, type: DataType, zone: Zone, nullText = "null"): string {
  if (value === null) return nullText;
  const inner = (item: Value, itemType: DataType): string => formatValue(item, itemType, zone, nullText);
  switch (type.kind) {
    case "double":
      return formatDouble(value as number);
    case "float":
      return formatDouble(shortestFloat(value as number));
    case "decimal":
      return formatDecimal(value as Exact, type.scale);
    case "date":
      return formatDate(value as number);
    case "timestamp":
      return formatTimestamp(value as Exact, zone);
    case "array":
      return `[${(value as Value[]).map((item) => inner(item, type.element)).join(", ")}]`;
    case "map":
      return `{${(value as Value[][]).map(([k, v]) => `${inner(k, type.key)} -> ${inner(v, type.value)}`).join(", ")}}`;
    case "struct":
      return `{${(value as Value[]).map((member, i) => inner(member, type.fields[i].type)).join(", ")}}`;
    case "vector":
      return formatVector(value as Value[]);
    default:
      return String(value);
  }
}
