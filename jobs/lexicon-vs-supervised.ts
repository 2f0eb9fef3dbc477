// minispark submit lexicon-vs-supervised: classifiers on VADER's four scores against the same classifiers
// on TF-IDF, over McAuley's Amazon reviews.
import { col, type Column, concatWs, type DataFrame, lower, regexpReplace, round, vader, when } from "minispark";
import {
  type Estimator,
  HashingTF,
  IDF,
  Lemmatizer,
  LogisticRegression,
  NaiveBayes,
  Pipeline,
  PipelineModel,
  RandomForestClassifier,
  RegexTokenizer,
  StopWordsRemover,
  type Transformer,
  VectorAssembler,
} from "minispark/ml";
import { dropMarked, isBlank, mark, starsIn } from "./reference/cleaning.js";
import { JOB_FLAGS, runJob, SEED } from "./reference/job.js";
import { readDeclared, type Schema } from "./reference/reading.js";
import { reportLexicon } from "./reference/reports.js";
import { printConfusion, printScores, scorerFor, type Scores } from "./reference/scores.js";
import { partOf, takeApart } from "./reference/split.js";
import { jobArguments } from "./terminal/arguments.js";
import { progress } from "./terminal/output.js";

const flags = await jobArguments("submit lexicon-vs-supervised", "[INPUT...]").options(JOB_FLAGS).parse();

const SCHEMA: Schema = { overall: "DOUBLE", reviewText: "STRING", summary: "STRING", unixReviewTime: "STRING" };
/** The model whose predictions the dashboard shows. */
const SHOWN = "supervised/logistic-regression";
const SPLIT = { train: 70, test: 30 };
/** Spark's forest stores four bytes for every feature of every row, zeros included. */
const FEATURES_ON_SPARK = 4096;
const STARS = ["1 star", "2 stars", "3 stars", "4 stars", "5 stars"];

function cleaned(text: string): Column {
  const withoutHandlesAndLinks = regexpReplace(lower(text), "@\\w+|https?://\\S+|www\\.\\S+", " ");
  return regexpReplace(withoutHandlesAndLinks, "[^\\p{L}\\p{M}]+", " ");
}

const tokenise = new PipelineModel([
  new RegexTokenizer({ inputCol: "cleaned", outputCol: "words", pattern: "\\s+" }),
  new StopWordsRemover({ inputCol: "words", outputCol: "filtered" }),
]);
const lemmatiser = new Lemmatizer({ inputCol: "filtered", outputCol: "lemmas" });

/** VADER's scores as features. Naive Bayes takes no negative value, so compound is shifted from -1..1 to 0..2. */
function lexiconFeatures(rows: DataFrame, scores: string): DataFrame {
  const inputCols = ["neg", "neu", "pos", "shifted"];
  const columns = rows.select("*", `${scores}.*`).withColumn("shifted", col("compound").plus(1));
  return new VectorAssembler({ inputCols, outputCol: "features" }).transform(columns);
}

/** VADER's own verdict, with no training: 2 positive, 1 neutral, 0 negative. */
const verdict = (compound: Column): Column => when(compound.geq(0.05), 2).when(compound.leq(-0.05), 0).otherwise(1);

async function scoreVerdicts(train: DataFrame, test: DataFrame): Promise<Record<string, Scores>> {
  const scoreMood = await scorerFor(train, "mood");
  const scores = {
    cleaned: await scoreMood(test.withColumn("prediction", verdict(col("onCleaned.compound")))),
    raw: await scoreMood(test.withColumn("prediction", verdict(col("onRaw.compound")))),
  };
  printScores("VADER's thresholds against 1-2, 3 and 4-5 stars, on the test rows", scores);
  return scores;
}

const BINARY: Record<string, Estimator> = {
  "logistic-regression": new LogisticRegression({ maxIter: 20, regParam: 0.01 }),
  "naive-bayes": new NaiveBayes(),
  "random-forest": new RandomForestClassifier({ seed: SEED }),
};
const FIVE_STARS = new LogisticRegression({ maxIter: 20, regParam: 0.01, family: "multinomial", labelCol: "star" });

await runJob("lexicon-vs-supervised", flags, { rows: [], others: ["charts"] }, async (job) => {
  const { onSpark } = job;
  if (onSpark)
    job.notice(
      `VADER and the lemmatiser do not run on Spark, so the lexicon arm is left out, and the supervised arm hashes words as they are written, to ${FEATURES_ON_SPARK} features. Remove --master for the whole comparison.`,
    );

  progress("1. Dropping incomplete rows and cleaning the text");
  const input = await readDeclared(job, SCHEMA, undefined, "file");
  const marked = mark(job.firstRows(input), {
    "no text": isBlank("reviewText"),
    "no summary": isBlank("summary"),
    "no rating": isBlank("overall"),
    "invalid rating": starsIn("overall").isNull(),
  });
  const [complete, rows] = await dropMarked(marked, "Reviews");
  const stars = starsIn("overall");
  const texts = complete
    .withColumn("raw", concatWs(" ", "reviewText", "summary"))
    .withColumns({ cleaned: cleaned("raw"), part: partOf("reviewText", SPLIT) })
    .withColumns({
      label: stars.geq(4).cast("int"),
      mood: when(stars.geq(4), 2).when(stars.geq(3), 1).otherwise(0),
      star: round(stars).minus(1),
    });

  progress("2. Tokenising, removing stop words and lemmatising");
  const words = tokenise.transform(texts);
  const lemmas = onSpark ? words.withColumnRenamed("filtered", "lemmas") : lemmatiser.transform(words);

  if (!onSpark) progress("3. Lexicon arm: VADER on the cleaned text, and on the raw text");
  const byLexicon = onSpark ? [] : [vader(concatWs(" ", "lemmas")).as("onCleaned"), vader("raw").as("onRaw")];
  const reviews = lemmas
    .select("part", "label", "mood", "star", "lemmas", byLexicon, "reviewText", "overall", "unixReviewTime", "file")
    .cache();
  const [{ train, test }, split] = await takeApart(reviews, SPLIT);
  const thresholdScores = onSpark ? undefined : await scoreVerdicts(train, test);

  progress("4. Supervised arm: HashingTF and IDF");
  const tfidf = await new Pipeline({
    stages: [
      new HashingTF({ inputCol: "lemmas", outputCol: "tf", numFeatures: onSpark ? FEATURES_ON_SPARK : undefined }),
      new IDF({ inputCol: "tf", outputCol: "features" }),
    ],
  }).fit(train);

  const arms: Record<string, (rows: DataFrame) => DataFrame> = {
    lexicon: (part) => lexiconFeatures(part, "onCleaned"),
    "lexicon-raw": (part) => lexiconFeatures(part, "onRaw"),
    supervised: (part) => tfidf.transform(part),
  };
  const [score, scoreStars] = [await scorerFor(train), await scorerFor(train, "star")];
  const [scores, fiveStarScores]: Record<string, Scores>[] = [{}, {}];
  const models: Record<string, Transformer> = {};
  for (const [arm, featuresOf] of Object.entries(arms)) {
    if (onSpark && arm !== "supervised") continue;
    progress(`5. Training on the ${arm} arm`);
    for (const [name, classifier] of Object.entries(BINARY)) {
      const model = (models[`${arm}/${name}`] = await classifier.fit(featuresOf(train)));
      scores[`${arm}/${name}`] = await score(model.transform(featuresOf(test)));
    }
    const multinomial = await FIVE_STARS.fit(featuresOf(train));
    fiveStarScores[`${arm}/logistic-regression`] = await scoreStars(multinomial.transform(featuresOf(test)));
  }

  for (const [name, own] of Object.entries(scores)) printConfusion(name, own, ["negative", "positive"]);
  for (const [name, own] of Object.entries(fiveStarScores)) printConfusion(`${name}, five classes`, own, STARS);
  printScores("Four stars or more, on the test rows", scores);
  printScores("The number of stars, on the test rows", fiveStarScores);
  const bars = (classes: number, all: Record<string, Scores>): object[] =>
    Object.entries(all).map(([name, { accuracy, precision, recall, f1, baselineAccuracy }]) => {
      const [arm, model] = name.split("/");
      return { arm, model, classes, accuracy, precision, recall, f1, baselineAccuracy };
    });
  await job.saveChart("comparison", [...bars(2, scores), ...bars(5, fiveStarScores)]);

  progress("6. Drawing the dashboard");
  const scored = models[SHOWN].transform(tfidf.transform(reviews));
  await reportLexicon(job, scored, { rows, scores, chosen: SHOWN, fiveStarScores, thresholdScores });
  return { rows, split, thresholdScores, scores, fiveStarScores };
});
