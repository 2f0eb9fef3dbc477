// report.html: the engine reads a job's scored reviews twice, to count them and to sample their texts, and the
// page gets only the figures.
import { findRises } from "./attention.js";
import { clipped } from "./clip.js";
import { countCube } from "./cube.js";
import { explainRises, RISES_EXPLAINED, setsOf } from "./drivers.js";
import { pickExamples } from "./examples.js";
import type { About, Cube, Figures } from "./figures.js";
import { htmlOf } from "./html.js";
import { MAX_GROUPINGS, reviewsOf, type Scored } from "./reviews.js";
import { drawSample, inOneIfFew } from "./sample.js";
import { describeTexts, type Phrases } from "./texts.js";

export const REPORT = "report.html";
const MAX_INPUTS = 5;
const SENTENCE_BYTES = 1000;

/** The page gets mailed, so it has only the last part of a path, and nothing of a URL's credentials or query. */
function inputName(path: string): string {
  const bare = path.includes("://") ? path.replace(/:\/\/.*@/s, "://").replace(/\?.*=.*/s, "") : path;
  const parts = bare.split(/[\\/]/).filter(Boolean);
  return parts.slice(/[*?]/.test(parts.at(-1) ?? "") ? -2 : -1).join("/");
}

function bounded(about: About): About {
  const { inputs, labelRule, columns, notes, charts } = about;
  const names = inputs.slice(0, MAX_INPUTS).map((path) => clipped(inputName(path)));
  return {
    ...about,
    inputs: inputs.length > MAX_INPUTS ? [...names, `${inputs.length - MAX_INPUTS} more`] : names,
    labelRule: labelRule && clipped(labelRule, SENTENCE_BYTES),
    columns: Object.fromEntries(Object.entries(columns).map(([role, name]) => [role, clipped(name)])),
    notes: notes.map((note) => clipped(note, SENTENCE_BYTES)),
    charts: charts.map((chart) => ({ ...chart, labels: chart.labels.map((label) => clipped(label)) })),
  };
}

/** Says which columns were found but have no charts, and which charts are left out. */
function omissions({ month, groups = [], onSpark }: Scored, { hasMonths }: Cube): string[] {
  return [
    ...(month && !hasMonths ? [`No value of "${month.column}" could be read as a date, so there are no months.`] : []),
    ...groups.slice(MAX_GROUPINGS).map(({ column }) => `"${column}" has no chart: only ${MAX_GROUPINGS} groupings do.`),
    ...(onSpark ? ["VADER does not run on Spark, so there is no chart of its scores."] : []),
  ];
}

export async function figuresOf(scored: Scored, about: About, phrases?: Phrases): Promise<Figures> {
  const reviews = reviewsOf(scored, about.classes.length);
  const cached = reviews.rows.groupBy("class", reviews.keys).count().cache();
  const tally = inOneIfFew(cached, await cached.count());
  const counted = await countCube(tally, reviews);
  const { found = [], attention } = counted.months ? await findRises(tally, counted.groupings, counted.months) : {};
  await cached.unpersist();

  const first = found.slice(0, RISES_EXPLAINED);
  const sample = await drawSample(reviews, counted, first.flatMap(setsOf));
  const [texts, explained, examples] = await Promise.all([
    describeTexts(sample, reviews.hasVader, phrases),
    explainRises(first, sample),
    pickExamples(sample, reviews, counted, first),
  ]);
  await sample.rows.unpersist();
  const rises = found.map(({ rise }, i) => explained[i] ?? rise);
  const { cube } = counted;
  const said = bounded({ ...about, notes: [...about.notes, ...omissions(scored, cube)] });
  return { version: 1, ...said, cube, attention: attention && { ...attention, rises }, texts, examples };
}

/** The text of report.html. */
export const reportOf = async (scored: Scored, about: About, phrases?: Phrases): Promise<string> =>
  htmlOf(await figuresOf(scored, about, phrases));
