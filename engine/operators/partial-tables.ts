// How large a table of keys is made, and when one that comes before a shuffle is handed on or is not worth its cost.
import type { Reservation } from "../memory/reservation.js";
import type { Split } from "../plan/physical.js";

/** With those of the batch that fills it, a table of these still fits in 2^18 slots. */
const [PARTIAL_KEYS, LAST_BATCH_KEYS] = [120_000, 8192];
/** Room for keys that may never come is made within this part of an operator's memory. */
const ALLOWANCE_AN_EXPECTED_KEY = 512;
const TRIAL_ROWS = 1 << 16;
const USELESS_SHARE = 0.99;
const ROWS_BETWEEN_TRIALS = 15 * TRIAL_ROWS;

/** Before a shuffle, a table is handed on at this size: past it, little merges and lookups leave the cache. */
export const isPartialFull = (groups: number, bytes: number): boolean => groups >= PARTIAL_KEYS || bytes >= 64 << 20;

/** How many keys a table will hold if few of its rows share one, where that is known. */
export function expectedKeys(isPartial: boolean, split: Split, { allowance }: Reservation): number {
  const shuffled = split.kind === "segments" ? split.segments.reduce((sum, { rows }) => sum + rows, 0) : 0;
  return Math.min(
    isPartial ? PARTIAL_KEYS + LAST_BATCH_KEYS : shuffled,
    Math.floor(allowance / ALLOWANCE_AN_EXPECTED_KEY),
  );
}

/** Notices when nearly every row has a new key. Looking keys up before the shuffle then saves nothing. */
export class MergeTrial {
  private rows = 0;
  private keys = 0;
  private rowsToPass = 0;

  get pays(): boolean {
    return this.rowsToPass <= 0;
  }

  note(rows: number, newKeys: number): void {
    if (!this.pays) return void (this.rowsToPass -= rows);
    this.keys += newKeys;
    if ((this.rows += rows) < TRIAL_ROWS) return;
    if (this.keys >= USELESS_SHARE * this.rows) this.rowsToPass = ROWS_BETWEEN_TRIALS;
    this.rows = this.keys = 0;
  }
}
