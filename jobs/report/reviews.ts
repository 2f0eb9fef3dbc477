// The scored reviews that a job hands to the report, and the one form in which the report's steps read them.
import { col, type Column, type DataFrame, lit, nullif, round } from "minispark";

export const MAX_GROUPINGS = 2;

export interface Grouping {
  title: string;
  column: string;
  value: Column;
}

/** `rows`, and expressions over them. What the input lacks is left out, and so are its charts. */
export interface Scored {
  rows: DataFrame;
  text: Column;
  /** The class from 0, as predicted and as rated or labelled. */
  prediction: Column;
  label?: Column;
  stars?: Column;
  /** See months.ts. */
  month?: { column: string; value: Column };
  /** Boolean, and null without an answer. */
  recommends?: Column;
  /** The first two are used. */
  groups?: Grouping[];
  /** Spark has no VADER, so there its chart is left out. */
  onSpark?: boolean;
}

export interface Reviews {
  /** `text`, the keys, and `class`, which is the label where there are labels and else the prediction. */
  rows: DataFrame;
  /** The short columns: `group0` and so on, `month`, `predicted`, `rated`, `stars` (in hundredths) and `recommends`. */
  keys: string[];
  groups: Grouping[];
  monthColumn?: string;
  classes: number;
  isRated: boolean;
  hasVader: boolean;
}

export const groupKey = (axis: number): string => `group${axis}`;

export function reviewsOf(scored: Scored, classes: number): Reviews {
  const groups = scored.groups?.slice(0, MAX_GROUPINGS) ?? [];
  const typed = (value: Column | undefined, type: string): Column => (value ?? lit(null)).cast(type);
  const keys = {
    ...Object.fromEntries(groups.map(({ value }, i) => [groupKey(i), nullif(value.cast("string"), lit(""))])),
    month: typed(scored.month?.value, "int"),
    predicted: typed(scored.prediction, "int"),
    rated: typed(scored.label, "int"),
    stars: round(typed(scored.stars, "double").multiply(100)).tryCast("int"),
    recommends: typed(scored.recommends, "boolean"),
  };
  const isRated = scored.label !== undefined;
  const rows = scored.rows
    .select(
      scored.text.cast("string").as("text"),
      Object.entries(keys).map(([name, value]) => value.as(name)),
    )
    .withColumn("class", col(isRated ? "rated" : "predicted"));
  return {
    rows,
    keys: Object.keys(keys),
    groups,
    monthColumn: scored.month?.column,
    classes,
    isRated,
    hasVader: !scored.onSpark,
  };
}
