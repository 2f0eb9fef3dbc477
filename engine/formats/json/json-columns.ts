// Finds each column's values on the tape of some JSON records, and decodes them.
import { builderFor } from "../../columns/builder.js";
import type { Column } from "../../columns/column.js";
import type { Mode } from "../../settings.js";
import { type Field, isNested } from "../../types/data-type.js";
import { CellDecoder } from "../text/cells.js";
import type { Records } from "../text/malformed.js";
import type { RecordWindow } from "../text/record-window.js";
import type { Spelling } from "../text/spelling.js";
import { acceptedTokens, valueReader } from "./json-values.js";
import { ENTRY_WORDS, entryAfter, KeyLookup, keyNumber, MAX_KEYS, Token } from "./tape.js";

/** `entries` has the tape entry of each value, or 0 where the record lacks the key. */
type ColumnDecoder = (window: RecordWindow, entries: Int32Array, reject: (place: number) => void) => Column;

const [NO_PLACE, UNKNOWN_PLACE] = [-1, -2];

function valueDecoder({ type }: Field, mode: Mode, spelling: Spelling): ColumnDecoder {
  const read = valueReader(type, mode, spelling);
  return ({ workspace }, entries, reject) => {
    const builder = builderFor(type);
    for (let i = 0; i < entries.length; i++)
      builder.push(entries[i] === 0 ? null : read(workspace, entries[i], () => reject(i)));
    return builder.finish();
  };
}

function columnDecoder(field: Field, mode: Mode, spelling: Spelling): ColumnDecoder {
  const byValue = valueDecoder(field, mode, spelling);
  if (isNested(field.type) || field.type.kind === "binary") return byValue;
  const [decoder, accepted] = [new CellDecoder(field, mode, spelling), acceptedTokens(field.type)];
  const isTimestamp = field.type.kind === "timestamp";
  return (window, entries, reject) => {
    const { workspace, span } = window;
    const count = entries.length;
    const address = workspace.allocateFilled(count * 8, 0);
    const { words } = workspace;
    for (let i = 0; i < count; i++) {
      const entry = entries[i];
      if (entry === 0 || words[entry] === Token.Null) continue;
      // The kernels do not read a number of seconds.
      if (isTimestamp && words[entry] === Token.Integer) return byValue(window, entries, reject);
      if (accepted & (1 << words[entry])) {
        words[(address >> 2) + i * 2] = words[entry + 1];
        words[(address >> 2) + i * 2 + 1] = words[entry + 2];
      } else reject(i);
    }
    return decoder.decode({ workspace, address, stride: 8, count, bytes: span, quote: -1, escape: -1 }, reject);
  };
}

/** Serves one window. */
export class JsonColumns {
  private readonly decoders: ColumnDecoder[];
  private readonly places: KeyLookup<number>;
  /** What the kernel has been told: the column of each key's number. */
  private readonly numbered = new Int32Array(MAX_KEYS).fill(UNKNOWN_PLACE);

  constructor(fields: Field[], mode: Mode, spelling: Spelling) {
    const byName = new Map(fields.map(({ name }, place) => [name, place] as const).reverse());
    this.places = new KeyLookup((name) => byName.get(name) ?? NO_PLACE);
    this.decoders = fields.map((column) => columnDecoder(column, mode, spelling));
  }

  recordsOf(window: RecordWindow): Records {
    const { workspace, records, count } = window;
    const entries = workspace.allocateFilled(count * this.decoders.length * 4, 0);
    const [places, left] = [workspace.put(this.numbered), workspace.allocate(count * 4)];
    const problems = new Map<number, string>();
    for (const row of workspace.copyWords(
      left,
      workspace.kernels.locateMembers(records, count, places, entries, left),
    )) {
      if (window.detailOf(row) === 0) problems.set(row, "this line is not a valid JSON object");
      else this.locate(window, row, entries);
    }
    return {
      problems,
      decode: (column, rows, reject) => {
        const all = workspace.copyWords(entries + column * count * 4, count);
        return this.decoders[column](window, rows ? rows.map((row) => all[row]) : all, reject);
      },
    };
  }

  /** Does the kernel's work for a record with a key that the kernel does not know. */
  private locate(window: RecordWindow, row: number, entries: number): void {
    const { workspace, count } = window;
    const object = window.detailOf(row) >> 2;
    const end = entryAfter(workspace.words, object);
    for (let key = object + ENTRY_WORDS; key < end; key = entryAfter(workspace.words, key + ENTRY_WORDS)) {
      const place = this.places.find(workspace, key);
      const number = keyNumber(workspace.words, key);
      if (number > 0) this.numbered[number] = place;
      if (place !== NO_PLACE) workspace.words[(entries >> 2) + place * count + row] = key + ENTRY_WORDS;
    }
  }
}
