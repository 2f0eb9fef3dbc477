// The command line that the benchmarks share.
import { availableParallelism } from "node:os";
import { MinisparkError } from "minispark";
import yargs, { type Argv } from "yargs";

export const MIN_ROWS = 100;

/** The flags that `minispark generate` needs to read the user's reviews, and what they mean. */
const READING = {
  "text-col": "The column of review text in --input, if another is chosen",
  "rating-col": "The column of ratings",
  "label-col": "The column of positive and negative labels",
  "brand-col": "The column to group and join by",
  "date-col": "The column to sort by",
  option: "An option of the reader, as NAME=VALUE; may be repeated",
};

export interface RunFlags {
  executors: number;
  out?: string;
  overwrite: boolean;
  json: boolean;
  repeats?: number;
  maxSeconds?: number;
}

export interface DataFlags {
  rows?: number;
  input?: string[];
  from?: string[];
  data?: string;
}

export function usageError(message: string): never {
  throw new MinisparkError(message, "usage");
}

/** A flag's default may be a number. */
const last = (value: string | string[]): string => String([value].flat().at(-1) ?? "");

interface Flag<T> {
  type: "string";
  requiresArg: true;
  coerce(value: string | string[]): T;
  describe: string;
}

export const text = (describe: string): Flag<string> => ({ type: "string", requiresArg: true, coerce: last, describe });

function number(flag: string, describe: string, accepts: (value: number) => boolean, wants: string): Flag<number> {
  const coerce = (value: string | string[]): number => {
    const parsed = Number(last(value).replaceAll("_", "") || NaN);
    return accepts(parsed) ? parsed : usageError(`--${flag} must be ${wants}`);
  };
  return { ...text(describe), coerce };
}

export const count = (flag: string, describe: string, least = 1): Flag<number> =>
  number(flag, describe, (n) => Number.isSafeInteger(n) && n >= least, `a whole number of at least ${least}`);

export const duration = (flag: string, describe: string): Flag<number> =>
  number(flag, describe, (seconds) => seconds > 0, "a number above 0");

/** Comma-separated names out of `known`, in one flag or several. */
export const namesOutOf = (flag: string, describe: string, known: string[]): Flag<string[]> => ({
  ...text(`${describe}: ${known.join(", ")}`),
  coerce: (value) =>
    [value]
      .flat()
      .flatMap((list) => list.toLowerCase().split(","))
      .map((name) => name.trim())
      .map((name) => (known.includes(name) ? name : usageError(`--${flag} takes ${known.join(", ")}, not "${name}"`))),
});

/** What the command line kept for itself and passes to every program: --master, and the settings of --conf. */
export function submitted(): { master?: string; conf: Record<string, string> } {
  const submission = JSON.parse(process.env.MINISPARK_SUBMISSION ?? "{}") as { conf?: Record<string, string> };
  const { "spark.master": master, ...conf } = submission.conf ?? {};
  return { master, conf };
}

function executorsOfMaster(): number | undefined {
  const { master } = submitted();
  if (master === undefined) return undefined;
  const match =
    /^local(?:\[(\*|[1-9]\d*)\])?$/.exec(master) ??
    usageError("A benchmark starts a cluster of its own on this machine; pass --executors N in place of --master.");
  return match[1] === "*" ? availableParallelism() : Number(match[1] ?? 1);
}

/** A strict parser whose mistakes end the command with status 2. */
export function benchArguments(name: string, about: string, executors: number): Argv<RunFlags> {
  return yargs(process.argv.slice(2))
    .scriptName(`minispark bench ${name}`)
    .usage(`$0\n\n${about}`)
    .version(false)
    .options({
      executors: {
        ...count("executors", "Executors, and the cores of a peer"),
        default: executorsOfMaster() ?? executors,
      },
      out: text(`The folder for results.json, results.md and report.html; by default a new bench-${name}-out`),
      overwrite: { type: "boolean", default: false, describe: "Replace earlier results at --out" },
      json: { type: "boolean", default: false, describe: "Print the results as JSON, in place of the tables" },
    })
    .epilogue("Also takes --conf key=value and --verbose.")
    .strict()
    .wrap(Math.min(110, process.stdout.columns || 110))
    .fail((message, error) => {
      if (!message) throw error;
      usageError(`${message.replace(/\s*\n\s*/g, " ").replace(/\.?$/, "")}; see "minispark bench ${name} --help".`);
    });
}

/** For a benchmark that repeats its work on a file of reviews, of `rows` rows unless the user says otherwise. */
export function withDataFlags(parser: Argv<RunFlags>, rows: number): Argv<RunFlags & DataFlags> {
  const paths = { type: "string", array: true, requiresArg: true } as const;
  const reading = Object.entries(READING).map(([flag, describe]) => [
    flag,
    { type: "string", requiresArg: true, describe },
  ]);
  return parser
    .options({
      rows: count(
        "rows",
        `Reviews to generate, or the most to take from --input; ${rows.toLocaleString("en-US")} by default`,
        MIN_ROWS,
      ),
      input: { ...paths, describe: "Your own reviews, to measure on as they are" },
      from: { ...paths, describe: "Real reviews to splice --rows new ones from; with neither, they are synthetic" },
      ...(Object.fromEntries(reading) as object),
      data: text("A folder that keeps the prepared files, for later runs to reuse"),
      repeats: count("repeats", "Timed runs of each variant; by default 5, more for quick work and fewer for slow"),
      "max-seconds": duration("max-seconds", "Stop repeating a variant after this long; 20 unless --repeats is given"),
    })
    .conflicts("input", "from")
    .check((flags) => {
      const stray = Object.keys(READING).find((flag) => flag in flags);
      return !stray || !!flags.input || `--${stray} describes your own reviews, so it needs --input`;
    });
}

/** Those of the flags that tell how to read --input, as arguments again. */
export const readingArguments = (flags: DataFlags): string[] =>
  Object.keys(READING).flatMap((flag) =>
    [Reflect.get(flags, flag) ?? []].flat().map((value) => `--${flag}=${String(value)}`),
  );
