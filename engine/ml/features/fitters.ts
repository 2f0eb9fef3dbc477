// Fits the feature stages. Executors count; only what a model keeps comes to the driver.
import { AggregateCalls } from "../../analyzer/aggregate-calls.js";
import { valuesOf } from "../../columns/read.js";
import { fail } from "../../errors.js";
import { castTo } from "../../functions/cast.js";
import { aggregateNamed, callScalar } from "../../functions/registry.js";
import { filtered } from "../../plan/conditions.js";
import type { Ordering } from "../../plan/expression.js";
import type { Plan } from "../../plan/resolved.js";
import { literal, type Named, named, newAttribute, passThrough, reference, type Typed } from "../../plan/typed.js";
import type { Mode } from "../../settings.js";
import { arrayOf, DOUBLE, field, INT, STRING, structOf, VECTOR } from "../../types/data-type.js";
import type { Value } from "../../values/value.js";
import type { Learned } from "../learned.js";
import { apply, inputColumn } from "../plan-nodes.js";
import type { Trainer } from "../trainer.js";
import { isPresent, labelColumn } from "./column-stages.js";
import { type FeatureEstimators, labelsKey, pairsOf } from "./data.js";

const TALLY = structOf([
  field("term", STRING, false),
  field("occurrences", DOUBLE, false),
  field("rows", DOUBLE, false),
]);

const LISTED = structOf([field("size", INT), field("features", arrayOf(INT))]);

/** Groups by `keys`, and gives the references to the aggregate `name` of each of `values`. */
function grouped(child: Plan, keys: Named[], name: string, values: Typed[], mode: Mode): [Plan, ...Typed[]] {
  const calls = new AggregateCalls();
  const results = values.map((value) => calls.add(aggregateNamed(name), [value], false, name, mode));
  return [{ kind: "aggregate", child, keys, calls: calls.calls }, ...results];
}

const by = (expression: Typed, descending: boolean): Ordering<Typed> => ({ expression, descending, nullsFirst: true });

async function valuesIn(child: Plan, value: Typed, trainer: Trainer): Promise<Value[]> {
  const batches = await trainer.collect({ kind: "project", child, columns: [named("value", value)] });
  return batches.flatMap(({ columns }) => valuesOf(columns[0]));
}

export async function fitVocabulary(
  plan: Plan,
  params: FeatureEstimators["CountVectorizer"],
  trainer: Trainer,
): Promise<Learned> {
  const { inputCol, vocabSize, minDF, maxDF } = params;
  const { mode } = trainer;
  const input = inputColumn(plan, inputCol, arrayOf(STRING), "CountVectorizer");
  let documents = 0;
  if (minDF < 1 || maxDF < 1) {
    const [counted, count] = grouped(plan, [], "count", [reference(input)], mode);
    documents = Number((await valuesIn(counted, count, trainer))[0]);
  }
  const [least, most] = [minDF, maxDF].map((bound) => (bound < 1 ? bound * documents : bound));
  if (most < least)
    fail(`CountVectorizer's maxDF comes to ${most} rows, below the ${least} of minDF. Raise maxDF, or lower minDF.`);

  const tallies = apply(plan, { kind: "tallyTerms" }, input, "tallies", arrayOf(TALLY));
  const tally = newAttribute(field("tally", TALLY, false));
  const each: Plan = {
    kind: "generate",
    child: tallies,
    input: reference(tallies.result),
    generated: [tally],
    withPosition: false,
    outer: false,
  };
  const [term, occurrences, rows] = [0, 1, 2].map((i) => callScalar("[]", [reference(tally), literal(i, INT)], mode));
  const key = named("term", term);
  const [totals, total, frequency] = grouped(each, [key], "sum", [occurrences, rows], mode);
  const allowed = filtered(totals, [
    callScalar(">=", [frequency, literal(least, DOUBLE)], mode),
    callScalar("<=", [frequency, literal(most, DOUBLE)], mode),
  ]);
  const order = [by(total, true), by(reference(key.attribute), false)];
  const top: Plan = { kind: "limit", child: { kind: "sort", child: allowed, order }, count: vocabSize };
  const vocabulary = (await valuesIn(top, reference(key.attribute), trainer)).map(String);
  if (vocabulary.length === 0)
    fail(`CountVectorizer found no term in "${inputCol}" to keep. Check the input, lower minDF, or raise maxDF.`);
  return { vocabulary };
}

export async function fitIdf(
  plan: Plan,
  { inputCol, minDocFreq }: FeatureEstimators["IDF"],
  trainer: Trainer,
): Promise<Learned> {
  const child = apply(plan, { kind: "listFeatures" }, inputColumn(plan, inputCol, VECTOR, "IDF"), "listed", LISTED);
  const pass = trainer.passesOver({ kind: "project", child, columns: [passThrough(child.result)] }, false);
  const [numDocs, docFreq] = await pass({ kind: "documentFrequency" });
  if (!numDocs) fail("IDF has no rows to learn from. Check the input and the filters before it.");
  const idf = new Float64Array(docFreq.length);
  const unseen = Math.log(numDocs[0] + 1);
  for (let i = 0; i < idf.length; i++) {
    if (docFreq[i] < minDocFreq) docFreq[i] = 0;
    else idf[i] = docFreq[i] === 0 ? unseen : Math.log((numDocs[0] + 1) / (docFreq[i] + 1));
  }
  return { idf, docFreq, numDocs };
}

export async function fitLabels(
  plan: Plan,
  params: FeatureEstimators["StringIndexer"],
  trainer: Trainer,
): Promise<Learned> {
  const { stringOrderType } = params;
  const columns = pairsOf(params).map(({ inputCol }) => labelColumn(plan, inputCol));
  const learned: Learned = {};
  for (const [i, column] of columns.entries()) {
    const key = named("label", castTo(reference(column), STRING, trainer.mode));
    const [counted, count] = grouped(
      filtered(plan, isPresent(column)),
      [key],
      "count",
      [literal(1, INT)],
      trainer.mode,
    );
    const [label, descending] = [reference(key.attribute), stringOrderType.endsWith("Desc")];
    const order = stringOrderType.startsWith("alphabet")
      ? [by(label, descending)]
      : [by(count, descending), by(label, false)];
    learned[labelsKey(i)] = (await valuesIn({ kind: "sort", child: counted, order }, label, trainer)).map(String);
  }
  return learned;
}
