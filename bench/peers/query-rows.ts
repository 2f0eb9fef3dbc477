// The rows in which the three engines answer the same SQL.
import { type Answer, requireSame } from "../harness/answers.js";
import type { Variant } from "../harness/measure.js";
import { type Format, touch } from "../harness/reviews.js";
import { WARM_UP_ROWS } from "../work/scoring.js";
import type { Contest } from "./contest.js";
import type { Engine, EngineName } from "./engines.js";
import { aheadOfSpark, type Row, withinDuckDb } from "./targets.js";

const PRODUCTS = 100_000;

interface Query {
  id: string;
  work: string;
  source: Format | "cache";
  sql(table: string, engine: EngineName): string;
  /** The most that our time may be, in DuckDB's. A target above 1 also asks to be ahead of Spark. */
  timesDuckDb: number;
  isOrdered?: boolean;
  /** For DuckDB, when the rows hold something that its plain query takes in another sense than Spark does. */
  exactSql?: string;
  prepare?(contest: Contest, engine: Engine): Promise<void>;
}

const METHOD =
  "The engines run the same SQL and fetch its whole result. They read the same files, with a declared schema for CSV and JSON; " +
  "a file gets a new time stamp before each run, and DuckDB's cache of files is off. " +
  "Cached data is cache() for minispark and Spark, and a table in memory for DuckDB.";

const groupBy = (table: string): string => `SELECT brand, count(*), avg(stars) FROM ${table} GROUP BY brand`;

/** DuckDB lower-cases letter by letter, where Unicode has special rules for İ and for Σ at the end of a word. */
const SPECIALLY_CASED = String.raw`regexp_replace(replace(review_text_eng, 'İ', 'i' || chr(775)), '(\pL)Σ(\PL|$)', '\1ς\2', 'g')`;

function wordCount(table: string, engine: EngineName, text = "review_text_eng"): string {
  const words = engine === "DuckDB" ? "unnest(string_split" : "explode(split";
  return `SELECT word, count(*) AS n FROM (SELECT ${words}(lower(${text}), ' ')) AS word FROM ${table})
          GROUP BY word ORDER BY n DESC, word LIMIT 100`;
}

async function cacheProducts(contest: Contest, engine: Engine): Promise<void> {
  const range = `range(${PRODUCTS})${engine.name === "DuckDB" ? " AS numbers(id)" : ""}`;
  const select = `SELECT id AS product_id, concat('segment ', id % 100) AS segment FROM ${range}`;
  await contest.cache(engine, "products", await contest.reviews.csv(), () => select);
}

const QUERIES: Query[] = [
  { id: "csv", work: "Group-by over CSV", source: "csv", sql: groupBy, timesDuckDb: 1 },
  { id: "json", work: "Group-by over JSON lines", source: "json", sql: groupBy, timesDuckDb: 1 },
  // Files come first: the engines would answer a query over a file from its cached rows.
  { id: "parquet", work: "Group-by over Parquet", source: "parquet", sql: groupBy, timesDuckDb: 3 },
  { id: "cached", work: "Group-by on cached data", source: "cache", sql: groupBy, timesDuckDb: 1 },
  {
    id: "words",
    work: "Word count",
    source: "cache",
    sql: wordCount,
    exactSql: wordCount("reviews", "DuckDB", SPECIALLY_CASED),
    timesDuckDb: 1,
    isOrdered: true,
  },
  {
    id: "join",
    work: "Join to 100,000 rows",
    source: "cache",
    sql: (table) => `SELECT segment, count(*), avg(stars) FROM ${table}
                     JOIN products ON review_id % ${PRODUCTS} = product_id GROUP BY segment`,
    timesDuckDb: 1.5,
    prepare: cacheProducts,
  },
  {
    id: "distinct",
    work: "Distinct ids",
    source: "cache",
    sql: (table) => `SELECT count(DISTINCT review_id) FROM ${table}`,
    timesDuckDb: 1.5,
  },
  {
    id: "top",
    work: "Top 100 by sort",
    source: "cache",
    sql: (table) => `SELECT * FROM ${table} ORDER BY review_ts DESC, review_id LIMIT 100`,
    timesDuckDb: 1.5,
    isOrdered: true,
  },
];

async function variantOf(contest: Contest, engine: Engine, query: Query): Promise<Variant<Answer>> {
  const { source, sql } = query;
  /** Gives what must precede each run over the table. */
  async function open(table: string, rows?: number): Promise<() => Promise<unknown>> {
    const file = await contest.reviews.file(source === "cache" ? "csv" : source, rows);
    if (source !== "cache") return () => (touch(file), engine.view(table, file));
    await contest.cache(engine, table, file, (view) => `SELECT * FROM ${view}`);
    return async () => {};
  }
  const table = source === "cache" ? "reviews" : `reviews_${source}`;
  const hasPart = engine.name === "Spark" && contest.reviews.rows > WARM_UP_ROWS;
  const steps = [await open(table), ...(hasPart ? [await open(`${table}_part`, WARM_UP_ROWS)] : [])];
  await query.prepare?.(contest, engine);
  return {
    name: engine.name,
    worker: engine.worker,
    async before() {
      for (const step of steps) await step();
    },
    warmUp: hasPart ? () => engine.query(sql(`${table}_part`, engine.name)) : undefined,
    run: () => engine.query(sql(table, engine.name)),
  };
}

export const QUERY_ROWS: Row[] = QUERIES.map((query) => ({
  id: query.id,
  method: [METHOD],
  async measure(contest) {
    const variants: Variant<Answer>[] = [];
    const engines = await contest.engines();
    for (const engine of engines) variants.push(await variantOf(contest, engine, query));
    const { measurements: sides, results } = await contest.run.stopwatch.measure(variants);
    try {
      requireSame(variants, results, query);
    } catch (error) {
      // The exact query is slower, so timing it would be unfair to DuckDB.
      const duckDb = engines.find(({ name }) => name === "DuckDB");
      if (!duckDb || !query.exactSql) throw error;
      requireSame(variants, results.with(engines.indexOf(duckDb), await duckDb.query(query.exactSql)), query);
      contest.run.report.method.push(
        `${query.work}: DuckDB lower-cases İ or a final Σ in its own way, so its answer was checked with an untimed query that allows for that.`,
      );
    }
    const checks = [withinDuckDb(sides, query.timesDuckDb), ...(query.timesDuckDb > 1 ? [aheadOfSpark(sides)] : [])];
    return [{ work: query.work, peers: ["Spark", "DuckDB"], sides, checks }];
  },
}));
