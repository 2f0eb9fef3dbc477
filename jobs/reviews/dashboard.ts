// What analyze tells its dashboard: which columns hold what, and the summary's findings.
import { col, type Column, type DataFrame, lit, replace, when } from "minispark";
import type { About, Contest } from "../report/figures.js";
import { monthOf } from "../report/months.js";
import { reportOf } from "../report/report.js";
import type { Scored } from "../report/reviews.js";
import { formatCount } from "../terminal/output.js";
import { modelName } from "./default-model.js";
import { field, namedColumn } from "./profile.js";
import { isPlainNumber } from "./rating-values.js";
import { trimmed } from "./read-reviews.js";
import type { Kept } from "./score.js";
import type { Summary } from "./summary.js";
import { type Grouping, groupNames, groupValues, recommends } from "./trends.js";
import type { Reviews } from "./understand.js";

/** The rating as a number, however it is spelled. */
function starsOf({ rule, tally }: Reviews): Column | undefined {
  if (rule?.kind !== "rating") return undefined;
  if (tally.isNumeric) return tally.value;
  const spellings = new Map<number, string[]>();
  for (const { value } of tally.spellings) {
    const rating = isPlainNumber(value) ? undefined : rule.valueOf(value);
    if (rating !== undefined) spellings.set(rating, [...(spellings.get(rating) ?? []), value]);
  }
  return [...spellings]
    .reduce((cases, [rating, own]) => cases.when(tally.value.isin(own), rating), when(lit(false), 0))
    .otherwise(replace(tally.value, lit(","), lit(".")).tryCast("double"));
}

function scoredOf(reviews: Reviews, grouping: Grouping, predictions: (kept: Kept[]) => DataFrame): Scored {
  const { columns, input, rule } = reviews;
  const kept: Kept[] = [];
  const keep = (value: Column): Column => col(`kept${kept.push([`kept${kept.length}`, value]) - 1}`);
  const [stars, date] = [starsOf(reviews), columns.date !== null && namedColumn(input.profiles, columns.date, "dates")];
  const titleOf = (name: string, i: number): string =>
    grouping.byFile && i === 0
      ? "File"
      : name === columns.brand
        ? "Brand"
        : name === columns.category
          ? "Category"
          : name;
  const values = groupValues(grouping);
  const groups = groupNames(grouping)
    .map((column, i) => ({ title: titleOf(column, i), column, value: keep(values[i]) }))
    .sort((a, b) => Number(b.title === "Brand") - Number(a.title === "Brand"));
  const dates = date && (date.kind === "string" ? trimmed(date.name) : field(date.name));
  const expressions = {
    text: keep(trimmed(columns.text)),
    label: rule && keep(reviews.label),
    stars: stars && keep(stars),
    month: date && dates ? { column: date.name, value: keep(monthOf(dates, date.kind, date.values)) } : undefined,
    recommends: keep(recommends(reviews)),
  };
  return { ...expressions, groups, prediction: col("prediction"), rows: predictions(kept), onSpark: input.onSpark };
}

function contestsOf({ metrics, comparison = [], classes, spark }: Summary): Contest[] {
  if (!metrics) return [];
  const own = modelName(spark !== undefined);
  const { accuracy, macroF1, weightedF1, confusion, baselineAccuracy: share, baselineMacroF1 } = metrics;
  const others = comparison
    .filter(({ model }) => model !== own && model !== "Always majority")
    .map(({ model, accuracy, macroF1, weightedF1 }) => ({ name: model, accuracy, macroF1, weightedF1 }));
  const models = [{ name: own, accuracy, macroF1, weightedF1, confusion }, ...others];
  const baseline = { accuracy: share, macroF1: baselineMacroF1, weightedF1: (2 * share * share) / (1 + share) };
  return [{ title: "On the test rows", classes, models, baseline, chosen: own }];
}

function aboutOf(summary: Summary, inputs: string[]): About {
  const { rows, columns, split, method, classes, labelRule, warnings } = summary;
  const trained = split && `The model learnt from ${formatCount(split.train)} different texts`;
  const sampled = split?.sampledFrom ? `, a sample of ${formatCount(split.sampledFrom.train)}` : "";
  return {
    job: "analyze",
    inputs,
    scope: method === "vader" ? `Ratings or labels: ${labelRule}, and any other is negative.` : undefined,
    classes,
    predictedBy: method === "vader" ? "VADER" : summary.spark ? "the nearest Spark pipeline" : "the default model",
    labelRule: method === "vader" ? undefined : labelRule,
    contests: contestsOf(summary),
    rows: [{ title: "Reviews", ...rows }, ...(split?.testRows ? [{ title: "Test input", ...split.testRows }] : [])],
    columns: Object.fromEntries(
      Object.entries(columns).flatMap(([role, name]) => (typeof name === "string" ? [[role, name]] : [])),
    ),
    notes: [...(trained ? [`${trained}${sampled}.`] : []), ...warnings],
    charts: [],
  };
}

/** The text of report.html. `predictions` gives expressions over the used rows, and `prediction`. */
export function dashboardOf(
  reviews: Reviews,
  grouping: Grouping,
  predictions: (kept: Kept[]) => DataFrame,
  summary: Summary,
  inputs: string[],
): Promise<string> {
  const texts = summary.method === "vader" ? "all reviews" : "the training texts";
  return reportOf(scoredOf(reviews, grouping, predictions), aboutOf(summary, inputs), {
    phrases: summary.classes.map((name) => summary.tellingTerms[name] ?? []),
    phrasesFrom: `${texts}; in a class of over 10,000, the counts are estimated from a sample`,
  });
}
