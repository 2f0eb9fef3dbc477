// The figures of each batch: for the live view of the UI, and for the terminal. The query works them out from rows that
// it has already scored.
import {
  array,
  arrayDistinct,
  col,
  collectSet,
  type Column,
  count,
  countIf,
  type DataFrame,
  first,
  flatten,
  lit,
  type StreamingQueryProgress,
  struct,
  when,
} from "minispark";
import { field } from "../reviews/profile.js";
import type { Kept } from "../reviews/score.js";
import type { Scorer } from "../reviews/scorer.js";
import { formatCount, progress, warn } from "../terminal/output.js";
import { type Layout, LEFT_OUT, PROBLEM } from "./input.js";

const METRICS = "sentiment";
const SHOWN = "minispark_shown";
const SHOWN_CHARACTERS = 200;
const UNSCORED = "unscored";
const MAX_MEMBERS_NAMED = 100;
const REPORT_MILLIS = 5000;

/** The columns that `observed` needs to be carried through scoring. */
export function watchedColumns({ text, members, foundMembers, textMember }: Layout): Kept[] {
  return [
    [SHOWN, field(text).cast("string")],
    [PROBLEM, (members ?? textMember) === undefined ? lit(null).cast("string") : col(PROBLEM)],
    [LEFT_OUT, foundMembers ? col(LEFT_OUT) : lit(null).cast("array<string>")],
  ];
}

/** The UI draws the numbers as counts over time, and lists the array. */
export function observed(scored: DataFrame, { classes }: Scorer): DataFrame {
  const [counts, reviews] = [[] as Column[], [] as Column[]];
  for (const { prediction, sentiment } of classes) {
    const [isOwn, name] = [col("prediction").equalTo(prediction), sentiment ?? `class ${prediction}`];
    // A batch shows its first review of each class, since finding the last would copy every text.
    const firstOwn = (column: string): Column => first(when(isOwn, col(column)), true);
    const text = firstOwn(SHOWN).substr(1, SHOWN_CHARACTERS);
    counts.push(countIf(isOwn).as(name));
    reviews.push(
      when(
        text.isNotNull(),
        struct(text.as("text"), lit(name).as("sentiment"), firstOwn("probability").as("probability")),
      ),
    );
  }
  return scored
    .observe(
      METRICS,
      ...counts,
      countIf(col("prediction").isNull()).as(UNSCORED),
      array(...reviews).as("latest"),
      struct(
        count(PROBLEM).as("rows"),
        first(PROBLEM, true).as("example"),
        arrayDistinct(flatten(collectSet(LEFT_OUT))).as("leftOut"),
      ).as("problems"),
    )
    .drop(SHOWN, PROBLEM, LEFT_OUT);
}

/** Adds up the batches of a run, and reports malformed messages as they come. */
export class Tally {
  private readonly counts = new Map<string, number>();
  private readonly leftOut = new Set<string>();
  private rows = 0;
  private malformed = 0;
  private reported = -Infinity;

  /** With `isTalkative`, it says now and then how far the run has come. */
  constructor(private readonly isTalkative: boolean) {}

  add({ observedMetrics, numInputRows, numMalformedRows }: StreamingQueryProgress): void {
    const { problems, ...figures } = observedMetrics[METRICS] ?? {};
    const {
      rows = 0,
      example = "",
      leftOut,
    } = (problems ?? {}) as { rows?: number; example?: string; leftOut?: string[] };
    for (const name of leftOut ?? []) {
      if (this.leftOut.has(name) || this.leftOut.size === MAX_MEMBERS_NAMED) continue;
      this.leftOut.add(name);
      warn(
        `the member ${JSON.stringify(name)} is left out, as the first messages lacked it; --schema chooses the columns of a new stream`,
      );
    }
    if (rows > 0)
      warn(
        `${rows === 1 ? "a message is" : `${formatCount(rows)} messages are`} malformed, and kept as far as readable: ${example}`,
      );
    this.rows += numInputRows;
    this.malformed += rows + numMalformedRows;
    for (const [name, value] of Object.entries(figures))
      if (typeof value === "number" && value > 0) this.counts.set(name, (this.counts.get(name) ?? 0) + value);
    if (!this.isTalkative || performance.now() - this.reported < REPORT_MILLIS) return;
    this.reported = performance.now();
    progress(`So far ${this.describe()}`);
  }

  describe(): string {
    const parts = [...this.counts].map(
      ([name, rows]) => `${formatCount(rows)} ${name === UNSCORED ? "without text" : name}`,
    );
    const rows = `${formatCount(this.rows)} ${this.rows === 1 ? "row" : "rows"}`;
    const malformed = this.malformed > 0 ? `; ${formatCount(this.malformed)} malformed` : "";
    return `${rows}${parts.length > 0 ? `: ${parts.join(", ")}` : ""}${malformed}`;
  }
}
