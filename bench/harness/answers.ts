// Compares the answers of variants. A time counts only when its answer agrees with the others.
import { type DataFrame, MinisparkError } from "minispark";

export type Cell = string | number | boolean | null;
/** Rows whose keys come first. */
export type Answer = Cell[][];

export interface Likeness {
  /** How far two numbers may lie apart. The usual allows for sums that were added in another order. */
  tolerance?: number;
  isOrdered?: boolean;
}

export class Disagreement extends MinisparkError {}

function cellOf(value: unknown): Cell {
  if (value instanceof Date) return value.toISOString();
  if (typeof value === "bigint") return Number(value);
  return (value ?? null) as Cell;
}

/** Rows from any engine, as arrays or objects, in one spelling. */
export const answerFrom = (rows: object[]): Answer => rows.map((row) => Object.values(row).map(cellOf));

export const answerOf = async (frame: DataFrame): Promise<Answer> => answerFrom(await frame.collect());

function byCells(a: Cell[], b: Cell[]): number {
  const at = a.findIndex((cell, i) => cell !== b[i]);
  return at < 0 ? 0 : JSON.stringify(a[at]) < JSON.stringify(b[at] ?? null) ? -1 : 1;
}

/** Throws unless each answer is like the first. */
export function requireSame(variants: { name: string }[], answers: Answer[], likeness: Likeness = {}): void {
  const { tolerance = 1e-9, isOrdered = false } = likeness;
  const isClose = (a: Cell, b: Cell): boolean =>
    a === b || (typeof a === "number" && typeof b === "number" && Math.abs(a - b) <= tolerance);
  const [first, ...others] = answers.map((rows) => (isOrdered ? rows : rows.toSorted(byCells)));
  const refuse = (why: string): never => {
    throw new Disagreement(`The answers differ, so their times mean nothing: ${why}. Please report this.`);
  };
  if (first.length === 0) refuse(`${variants[0].name} gave no rows`);
  for (const [i, other] of others.entries()) {
    const contrast = (its: string, theirs: string): never =>
      refuse(`${variants[i + 1].name} gave ${its} where ${variants[0].name} gave ${theirs}`);
    if (other.length !== first.length) contrast(`${other.length} rows`, String(first.length));
    const at = first.findIndex(
      (row, r) => row.length !== other[r].length || !row.every((cell, c) => isClose(cell, other[r][c])),
    );
    if (at >= 0) contrast(JSON.stringify(other[at]).slice(0, 300), JSON.stringify(first[at]).slice(0, 300));
  }
}
