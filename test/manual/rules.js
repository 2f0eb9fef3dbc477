// What the manual's examples need beyond a folder that holds reviews.csv. An example without a rule is run as it stands.
//
//   not       the reason why it is not run
//   isCostly  it is run only by `npm run test:full`
//   server    it is run by the services suite, where testExamples() is called with that name
//   files     a function that gives more files for its folder
//   given     code, or a command, to run before it
//   then      the same after it; such code may call `assert`
//   edit      a text in it, and what takes its place
//   until     it runs until it has printed this, and is then stopped with Ctrl-C
//   hasLines  its socket is a server of the test's, which sends one review
import { gzipSync } from "node:zlib";
import { createRequire } from "node:module";
import { workbookOf, zipOf } from "../support/archives.js";
import { REVIEWS, toCsv } from "../support/reviews.js";
import { EXAMPLES, isWholeProgram } from "./pages.js";

const CSV = toCsv(REVIEWS);
const JSON_LINES = REVIEWS.map((review) => `${JSON.stringify(review)}\n`).join("");
/** A stream of the reviews, whose 400 rows are all there at its start. */
const ARRIVING = `await reviews.write.mode("overwrite").json("arriving");
  const arriving = spark.readStream.schema(await reviews.schema()).json("arriving");`;
const DRAIN = "for (const query of spark.streams.active) { await query.processAllAvailable(); await query.stop(); }";
const generated = (layout, out) => `minispark generate --layout ${layout} --rows 600 --out ${out}`;
const README_JOB = EXAMPLES.find(isWholeProgram).code;

/** For any page. `manual.test.js` checks that the scripts and tests which they name exist. */
export const COMMON_RULES = [
  [/^(\w+=\S+ )*(npm (ci|test|run)|npx vitest)\b/, { not: "It runs the build or a test suite." }],
  [/^pip install/, { not: "It installs a package." }],
  [/^(\w+=\S+ )*minispark bench/, { not: "It takes minutes, or needs Spark. test/bench/ has a small run of each." }],
  [
    /^minispark (analyze|predict) .*--master sc:/,
    { not: "It takes Spark long, and test/driver/spark/ runs it already." },
  ],
  [/^nc -lk/, { not: "The test listens in its place." }],
  [/^minispark stream socket:/, { hasLines: true, until: /"sentiment":"negative"/ }],
  [/^minispark submit yelp$/, { isCostly: true }],
];

/** By page, and then by a text that the example holds. The first that fits counts. */
export const RULES = {
  "README.md": {
    "new-reviews.csv": { files: () => ({ "new-reviews.csv": CSV }) },
    "minispark ui": { edit: [/$/, " --ui-port 0"], until: /http:\/\/127\.0\.0\.1:\d+/ },
  },
  "docs/benchmarks.md": {
    "minispark analyze": { not: "It needs a public data set, on which test/jobs/real-reviews.long.js runs it." },
  },
  "docs/bigquery.md": {
    "my-project.feedback.predictions": { server: "bigquery", given: "const scored = reviews;" },
    txnAppId: {
      server: "bigquery",
      given: `${ARRIVING} const windows = arriving;`,
      then: DRAIN,
    },
    "--bigquery": { not: "test/jobs/exports/bigquery.service.js runs it, with fewer rows." },
  },
  "docs/catalog.md": {
    "CREATE EXTERNAL TABLE": {
      files: () => ({ "data/reviews/a.csv": 'brand,reviews.rating,reviews.text\nAcme,5,"Good, ""very"""\n' }),
      then: `assert.equal((await spark.table("reviews").first()).reviews_text, 'Good, "very"');`,
    },
    "report.sql": { files: () => ({ "report.sql": "SELECT * FROM shop.reviews;" }), then: "grep Bolt,2 report.csv" },
  },
  "docs/cluster.md": {
    "[--master": { not: "It shows the form of the command." },
  },
  "docs/files.md": {
    "exports/*.csv": {
      files: () => ({
        "exports/a.csv": "id;text\n1;good\n",
        "reviews.json.gz": gzipSync(JSON_LINES),
        "reviews.xlsx": workbookOf({ Reviews: [Object.keys(REVIEWS[0]), ...REVIEWS.map(Object.values)] }),
        "export.zip": zipOf({ "a.csv": "id,day\n1,01/02/2024\n" }),
      }),
      edit: [/^(spark\..*\));/gm, "assert.ok(await $1.first());"],
    },
  },
  "docs/first-job.md": {
    "npm init": { not: "It sets up a project." },
    "npm install": { not: "It installs packages." },
    "npx tsc": { not: "test/driver/rdd/types.long.js checks the types of every whole program of the manual." },
  },
  "docs/from-spark.md": {
    "from pyspark": { not: "It is PySpark, for comparison." },
  },
  "docs/kafka.md": {
    "kafka.bootstrap.servers": { server: "kafka", then: DRAIN },
  },
  "docs/live-scoring.md": {
    "stream incoming": { files: () => ({ "incoming/a.csv": CSV }), until: /400 rows/ },
    "kafka://": { server: "kafka", until: /So far \d+ rows/ },
    'format("socket")': {
      hasLines: true,
      then: `const got = await new Promise((done) => lines.writeStream.foreachBatch((b) => b.first().then(done)).start());
        assert.match(got.value, /not good/);`,
    },
  },
  "docs/ml-features.md": {
    loadDefaultStopWords: { then: 'assert.ok(stopWords.includes("the") && !stopWords.includes("don\'t"));' },
    ".explain()": {
      given: `const model = await new Pipeline({ stages: [
        new Tokenizer({ inputCol: "text", outputCol: "words" }),
        new StopWordsRemover({ inputCol: "words", outputCol: "kept" }),
        new CountVectorizer({ inputCol: "kept", outputCol: "counts" }),
        new IDF({ inputCol: "counts", outputCol: "features" }),
        new LogisticRegression({ labelCol: "stars", maxIter: 1 }),
      ] }).fit(reviews);`,
    },
  },
  "docs/ml.md": {
    ".baseOn(": { given: "const forest = new RandomForestClassifier();", then: "assert.equal(grid.length, 4);" },
  },
  "docs/mongodb.md": {
    "const shop": { server: "mongodb" },
    txnAppId: {
      server: "mongodb",
      given: `${ARRIVING} const scored = arriving;`,
      then: DRAIN,
    },
    "USING mongodb": { server: "mongodb" },
    "minispark analyze": { server: "mongodb" },
    "submit brand-trends": { not: "test/jobs/exports/mongodb.service.js runs it, with fewer rows." },
  },
  "docs/monitoring.md": {
    "curl -X POST": { not: "It needs a job that is running. The tests in test/driver/ui/ send the same request." },
  },
  "docs/pipelines.md": {
    "brand-trends exports/": {
      isCostly: true,
      given: `mkdir exports && ${generated("brand-trends", "exports/a.csv")}`,
    },
    "brand-trends FOLDER": { isCostly: true, edit: ["FOLDER", "exports/a.csv"] },
    "sentimentdb.trend_summary": { isCostly: true },
    "feedback.csv": {
      isCostly: true,
      given: generated("feedback-at-scale", "feedback.csv"),
      edit: ["10000000", "2000"],
    },
    "tweets tweets/": { isCostly: true, given: `mkdir tweets && ${generated("tweets", "tweets/a.json")}` },
    "schedule add tweets": {
      server: "stores",
      given: `${generated("tweets", "a.json")} && minispark fs put a.json s3://shop/tweets/`,
      then: "minispark schedule run tweets --no-retry && minispark schedule remove tweets",
    },
    "amazon/": { isCostly: true, given: generated("lexicon-vs-supervised", "amazon") },
    "yelp yelp-data/": { isCostly: true, given: `rm -r yelp-out && ${generated("yelp", "yelp-data")}` },
    "yelp-out socket:": { isCostly: true, hasLines: true, until: /(Positive|Negative)\t/ },
    "--model yelp-out": { isCostly: true, files: () => ({ "lines.txt": "The soup was cold\n" }) },
    "generate --layout yelp": { given: "rm -rf yelp-data", edit: ["100000", "600"] },
    "real-reviews.csv": { given: "mv reviews.csv real-reviews.csv", edit: ["100000", "600"] },
  },
  "docs/rdd.md": {
    "udf((text)": { given: 'const reviews = spark.read.csv("reviews.csv");' },
    "./score.ts": {
      files: () => installed("sentiment"),
      then: 'assert.equal((await spark.range(1).select(score(lit("good")).as("n")).first()).n, 3);',
    },
  },
  "docs/reviews.md": {
    "--keep review_id": { files: () => ({ "reviews.csv": CSV.replace('"id"', '"review_id"') }) },
    "minispark generate": { edit: ["100000", "600"] },
  },
  "docs/schedules.md": {
    "minispark cluster start": { not: "The test's cluster is running already." },
    "from airflow": { not: "It needs Airflow." },
    "schedule add score": { then: "minispark schedule remove score" },
    "history nightly": { then: "minispark schedule remove nightly" },
  },
  "docs/spark-ml.md": {
    "today.csv": { files: () => ({ "today.csv": CSV }) },
  },
  "docs/spark.md": {
    "minispark sql": { server: "spark" },
    "minispark submit": { server: "spark", files: () => ({ "job.ts": README_JOB }) },
    "spark-submit": { not: "test/services/servers.js starts the server of the tests in this way." },
  },
  "docs/stores.md": {
    "export AWS_": { not: "The test has credentials of its own." },
    "minispark fs put": { server: "stores" },
    "minispark analyze": { server: "stores" },
    "minispark sql": { server: "stores" },
  },
  "docs/stream-windows.md": {
    "FROM reviews": {
      given: `spark.sql("SELECT now() AS time, 'Acme' AS brand").createOrReplaceTempView("reviews");`,
    },
  },
  "docs/streaming.md": {
    ".observe(": {
      given: `const scored = spark.readStream.schema("id INT").json("incoming").withColumn("probability", lit(0.5));`,
      then: `const { lastProgress } = await watched.writeStream.format("noop").start().then(async (started) => {
          await started.processAllAvailable();
          return started;
        });
        assert.deepEqual(lastProgress.observedMetrics.scores, { rows: 400, confidence: 0.5 });`,
    },
  },
};

/** A package of this checkout, as if the reader had installed it. */
function installed(name) {
  const entry = JSON.stringify(createRequire(import.meta.url).resolve(name));
  return { [`node_modules/${name}/index.js`]: `module.exports = require(${entry});` };
}

export function ruleFor({ page, code }) {
  const own = Object.entries(RULES[page] ?? {}).find(([text]) => code.includes(text));
  return (own ?? COMMON_RULES.find(([pattern]) => pattern.test(code)))?.[1] ?? {};
}

/** An address in an example is never one of the test's, so it must have a rule that replaces it or leaves it out. */
export function reachesOut(example) {
  const { not, server, hasLines } = ruleFor(example);
  const code = example.code.replace(/(^| )\/\/ .*/gm, "");
  return !(not || server || hasLines) && /:\/\/|localhost|bigquery|mongo|kafka/i.test(code);
}
