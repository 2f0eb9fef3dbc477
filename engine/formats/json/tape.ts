// Reads the tape that the JSON kernel writes. An entry is named by the index of its first word.
import { KeyTable } from "../../columns/key-table.js";
import type { Workspace } from "../../kernels/workspace.js";
import { MAX_JSON_DEPTH } from "../../limits.js";
import { Text } from "../../values/text.js";
import { cellText } from "../text/cells.js";
import { type Grammar, type IndexCall, Stop } from "../text/record-window.js";

export const Token = { Null: 0, Boolean: 1, Integer: 2, Fraction: 3, String: 4, Array: 5, Object: 6, Key: 7 } as const;
export const ENTRY_WORDS = 4;
/** The numbers that the kernel gives to keys are below this. */
export const MAX_KEYS = 1024;

/** Serves one workspace, in which it numbers the keys. */
export class JsonGrammar implements Grammar {
  readonly endless = "Put each record on a line of its own, or in one array.";
  /** How many more top-level arrays have been opened than closed. */
  openArrays = 0;
  private isFresh = true;

  /** With `lines`, each record is one line. */
  constructor(private readonly lines: boolean) {}

  index(workspace: Workspace, { from, end, limit, atEnd, records, maxRecords, result }: IndexCall): number {
    if (this.isFresh) workspace.kernels.forgetKeys();
    this.isFresh = false;
    const tape = workspace.allocate((end - from + 1) * ENTRY_WORDS * 4);
    const count = workspace.kernels.indexJson(from, end, limit, atEnd, this.lines, tape, records, maxRecords, result);
    this.openArrays += workspace.words[(result >> 2) + 2];
    return count;
  }

  stuck(_: boolean, stop: number): string {
    if (stop === Stop.TooDeep)
      return `the JSON that starts here is nested more than ${MAX_JSON_DEPTH} levels deep. Flatten it, or read the file as text.`;
    return "the record that starts here is not a valid JSON object. Fix it, or export the file again.";
  }
}

/** The entry after `entry` and all that it contains. */
export const entryAfter = (words: Int32Array, entry: number): number => words[entry + 3] >> 2;

/** A string's content, or the JSON text of anything else. Valid until the workspace is next used. */
export function entryText(workspace: Workspace, entry: number): Text {
  return (
    cellText({ workspace, address: (entry + 1) << 2, stride: 0, count: 1, bytes: 0, quote: -1, escape: -1 }, 0) ??
    new Text()
  );
}

/** The same for every key of the same bytes under one grammar, or else 0. */
export const keyNumber = (words: Int32Array, entry: number): number => words[entry] - Token.Key;

/** Finds what belongs to a key of one grammar without decoding it, once its bytes have been seen. */
export class KeyLookup<T> {
  private readonly numbered: (T | undefined)[] = [];
  private readonly table = new KeyTable();
  private readonly found: T[] = [];
  private readonly text = new Text();

  constructor(private readonly resolve: (name: string) => T) {}

  find(workspace: Workspace, entry: number): T {
    const { words } = workspace;
    const number = keyNumber(words, entry);
    if (number > 0) return (this.numbered[number] ??= this.resolve(entryText(workspace, entry).toString()));
    this.table.addText(this.text.point(workspace.bytes, words[entry + 1], words[entry + 2] & 0x7fffffff));
    const key = this.table.intern();
    if (key === this.found.length) this.found.push(this.resolve(entryText(workspace, entry).toString()));
    return this.found[key];
  }
}
