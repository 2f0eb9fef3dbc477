// Writes one JSON object a line.
import type { Batches } from "../../columns/column.js";
import { valueAt } from "../../columns/read.js";
import { type DataType, type Field, isFloating, isNumeric, storageType } from "../../types/data-type.js";
import { formatIsoTimestamp } from "../../values/calendar.js";
import type { Exact } from "../../values/exact.js";
import { formatValue } from "../../values/format.js";
import { Text } from "../../values/text.js";
import type { Value } from "../../values/value.js";
import { sessionZone, type Zone } from "../../values/zone.js";
import type { WriteTarget } from "../format.js";
import { flagOption } from "../options.js";
import { TextOutput, writeLines } from "../text/text-output.js";

export type ValueWriter = (value: Value) => void;

const ESCAPES = Array.from({ length: 256 }, (_, byte) =>
  byte < 32 || byte === 34 || byte === 92 ? JSON.stringify(String.fromCharCode(byte)).slice(1, -1) : undefined,
);

function writeString(out: TextOutput, { bytes, start, end }: Text): void {
  out.byte(34);
  for (let at = start; at < end; at++) {
    const escape = ESCAPES[bytes[at]];
    if (escape === undefined) continue;
    out.copy(bytes, start, at);
    out.ascii(escape);
    start = at + 1;
  }
  out.copy(bytes, start, end);
  out.byte(34);
}

/** Writes values of given types as JSON. `skipNulls` leaves out the members of objects that are null. */
export class JsonEncoder {
  constructor(
    readonly out: TextOutput,
    private readonly zone: Zone,
    private readonly skipNulls: boolean,
  ) {}

  value(type: DataType): ValueWriter {
    const write = this.present(type);
    return (value) => (value === null ? this.out.ascii("null") : write(value));
  }

  /** Writes an object whose members `get` gives by position. */
  object(fields: Field[]): (get: (index: number) => Value) => void {
    const { out } = this;
    const keys = fields.map(({ name }) => Text.of(`${JSON.stringify(name)}:`));
    const writers = fields.map(({ type }) => this.value(type));
    return (get) => {
      out.byte(123);
      for (let i = 0, written = 0; i < keys.length; i++) {
        const value = get(i);
        if (value === null && this.skipNulls) continue;
        if (written++ > 0) out.byte(44);
        out.copy(keys[i].bytes, 0, keys[i].end);
        writers[i](value);
      }
      out.byte(125);
    };
  }

  private sequence(open: number, write: ValueWriter): ValueWriter {
    return (items) => {
      this.out.byte(open);
      (items as Value[]).forEach((item, i) => {
        if (i > 0) this.out.byte(44);
        write(item);
      });
      this.out.byte(open + 2);
    };
  }

  private present(type: DataType): ValueWriter {
    const { out, zone } = this;
    switch (type.kind) {
      case "string":
        return (value) => writeString(out, value as Text);
      case "binary":
        return (value) => out.ascii(`"${Buffer.from((value as Text).view()).toString("base64")}"`);
      case "timestamp":
        return (value) => out.ascii(`"${formatIsoTimestamp(value as Exact, zone)}"`);
      case "array":
        return this.sequence(91, this.value(type.element));
      case "map": {
        const write = this.value(type.value);
        return this.sequence(123, (entry) => {
          const [key, value] = entry as Value[];
          writeString(out, Text.of(formatValue(key, type.key, zone)));
          out.byte(58);
          write(value);
        });
      }
      case "vector":
        return this.present(storageType(type));
      case "struct": {
        const write = this.object(type.fields);
        return (members) => write((i) => (members as Value[])[i]);
      }
      default:
        return (value) => {
          const bare = isFloating(type) ? Number.isFinite(value) : isNumeric(type) || type.kind === "boolean";
          out.ascii(bare ? formatValue(value, type, zone) : `"${formatValue(value, type, zone)}"`);
        };
    }
  }
}

export function writeJson(target: WriteTarget, batches: Batches): Promise<void> {
  const skipNulls = flagOption(target.options, "ignoreNullFields") ?? true;
  const encoder = new JsonEncoder(new TextOutput(), sessionZone(target.settings.mode.zone), skipNulls);
  const write = encoder.object(target.fields);
  return writeLines(
    target,
    encoder.out,
    batches,
    ({ columns }) =>
      (row) =>
        write((i) => valueAt(columns[i], row)),
  );
}
