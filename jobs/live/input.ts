// What the three kinds of source give to `minispark stream`.
import type { DataFrame, SparkSession } from "minispark";
import type { Chosen, ColumnChoices } from "../reviews/prediction-columns.js";
import type { Scorer } from "../reviews/scorer.js";
import type { Options } from "./address.js";

/** A column that says what is wrong with a row, or is null. Only rows of messages have it. */
export const PROBLEM = "minispark_problem";
/** A column with the names of a message's members that the first ones lacked. Rows have it under `foundMembers`. */
export const LEFT_OUT = "minispark_left_out";

/** How a stream's rows are read and scored. It is decided once, from the first rows, and kept with the checkpoint. */
export interface Layout extends Chosen {
  /** When messages are JSON objects, their members as DDL. */
  members?: string;
  /** The names of those, when they were found and not declared. */
  foundMembers?: string[];
  /** When messages are text, the member that is scored of one that is a JSON object nonetheless. */
  textMember?: string;
}

export interface InputRequest {
  spark: SparkSession;
  scorer: Scorer;
  choices: ColumnChoices & { schema?: string };
  options: Options;
}

export interface LiveInput {
  /** What it waits for while there is nothing to decide from, and how often it looks. */
  awaited: string;
  pollMillis: number;
  /** Undefined while there are no rows to decide from. */
  decide(mayWait: boolean): Promise<Layout | undefined>;
  rows(layout: Layout): DataFrame;
}
