// Finds the columns of a review table by their names and their content.
import { jobError, namedColumn, type Profile, shareOf } from "./profile.js";

export interface ReviewColumns {
  text: string;
  /** At most one of `rating` and `label` is set. */
  rating: string | null;
  label: string | null;
  date: string | null;
  brand: string | null;
  category: string | null;
  recommend: string | null;
}

export interface ColumnFlags {
  textCol?: string;
  ratingCol?: string;
  labelCol?: string;
  dateCol?: string;
}

const has = ({ words }: Profile, pattern: RegExp): boolean => words.some((word) => pattern.test(word));
const isFlat = ({ kind }: Profile): boolean => !["array", "map", "struct", "vector", "binary"].includes(kind);

/** The column with the highest score above 0; the first, of equals. */
function best(profiles: Profile[], score: (profile: Profile) => number): Profile | undefined {
  const scores = profiles.map((profile) => (isFlat(profile) ? score(profile) : 0));
  const top = Math.max(0, ...scores);
  return top > 0 ? profiles[scores.indexOf(top)] : undefined;
}

/** Spaces, or characters of a script that has none, are the measure of prose. */
function wordCount(value: string): number {
  return (
    value.split(/\s+/).length +
    (value.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/gu)?.length ?? 0) / 2
  );
}

function textScore(profile: Profile): number {
  const { values, kind } = profile;
  if (kind !== "string" || shareOf(values, (value) => /^https?:\/\/\S*$/.test(value)) > 0.5) return 0;
  if (
    has(
      profile,
      /^(ids?|urls?|links?|date|time|ts|type|source|(user|reviewer)?name|user|author|reviewer|keys|categor(y|ies)|brand|address|email)$/,
    )
  )
    return 0;
  const words = values.reduce((sum, value) => sum + wordCount(value), 0) / Math.max(1, values.length);
  const variety = new Set(values).size / Math.max(1, values.length);
  const content = Math.min(0.99, (words * Math.sqrt(variety)) / 200);
  if (has(profile, /^(title|summary|headline|subject|description|response|reply)$/))
    return words >= 2 ? 0.5 + content : 0;
  if (has(profile, /^((review|full|sentiment)?text|(review)?body)$/)) return 3 + content;
  if (has(profile, /^(reviews?|comments?|content|feedback|tweets?|message|sentence|opinion|verbatim)$/))
    return (words >= 2 ? 3 : 0.4) + content;
  return words >= 3 && variety > 0.02 ? 0.5 + content + Number(words >= 8 && variety > 0.3) / 2 : 0;
}

const COUNTS =
  /^(helpful|helpfulness|votes?|count|num|number|total|avg|average|mean|quantity|qty|ids?|year|month|day|quarter|price|age)$/;
const LABEL_VALUE = /^(-?1|0|4)(\.0+)?$|^(pos(itive)?|neg(ative)?|neutral|true|false|yes|no|good|bad)$/i;

const isBinary = ({ values }: Profile): boolean =>
  values.every((value) => /^(-?1|0)(\.0+)?$/.test(value)) && values.some((value) => Number(value) <= 0);

function ratingScore(profile: Profile): number {
  if (has(profile, COUNTS) || isBinary(profile)) return 0;
  const numeric = profile.values.length === 0 || shareOf(profile.values, (value) => /^\d/.test(value)) > 0.5;
  const named = has(profile, /^(ratings?|stars?|overall)$/) ? 2 : Number(has(profile, /^(score|grade|rate)$/));
  return numeric && named > 0 && profile.kind !== "date" && profile.kind !== "timestamp"
    ? named + 1 / (1 + profile.words.length)
    : 0;
}

function labelScore(profile: Profile): number {
  if (has(profile, COUNTS) || shareOf(profile.values, (value) => LABEL_VALUE.test(value)) < 0.9) return 0;
  if (has(profile, /^(label|sentiment|polarity)$/)) return 3;
  if (has(profile, /^(class|target|liked|feedback|positive|ratings?|score)$/)) return 2;
  return Number(shareOf(profile.values, (value) => /^(pos|neg)/i.test(value)) > 0.5);
}

/** The one column whose values all pass `test`, when names say nothing. */
function onlyColumn(profiles: Profile[], test: (profile: Profile) => boolean): Profile | undefined {
  const matches = profiles.filter((profile) => !has(profile, COUNTS) && test(profile));
  return matches.length === 1 ? matches[0] : undefined;
}

function looksLikeStars({ values }: Profile): boolean {
  return (
    shareOf(values, (value) => /^[1-5](\.[05]0*)?$/.test(value)) > 0.95 &&
    values.some((value) => Number(value) >= 4) &&
    new Set(values).size < values.length
  );
}

function dateScore(profile: Profile): number {
  const typed = profile.kind === "date" || profile.kind === "timestamp";
  const named = has(profile, /^(date|time|ts|timestamp|datetime|created|posted)$/);
  if (!typed && !named) return 0;
  const bookkeeping = has(profile, /^(added|seen|updated|crawled|scraped|birth|since)$/);
  return (
    1 +
    Number(typed || has(profile, /^unix$/)) +
    Number(named) +
    Number(has(profile, /^reviews?$/)) -
    (bookkeeping ? 2.5 : 0)
  );
}

function categoryScore(profile: Profile): number {
  if (has(profile, /^categor(y|ies)$/))
    return 2 + Number(has(profile, /^(primary|main)$/)) + Number(has(profile, /^category$/)) / 2;
  return Number(has(profile, /^(department|genre)$/) || profile.words.join(" ") === "review type");
}

export function findTextColumn(profiles: Profile[], given: string | undefined): string {
  const found = given === undefined ? best(profiles, textScore) : namedColumn(profiles, given, "--text-col");
  return (
    found?.name ??
    jobError(
      `No column holds review text (there are: ${profiles.map(({ name }) => name).join(", ")}); name it with --text-col.`,
    )
  );
}

function findTarget(profiles: Profile[], { ratingCol, labelCol }: ColumnFlags): { rating?: Profile; label?: Profile } {
  if (ratingCol !== undefined) return { rating: namedColumn(profiles, ratingCol, "--rating-col") };
  if (labelCol !== undefined) return { label: namedColumn(profiles, labelCol, "--label-col") };
  const [rating, label] = [best(profiles, ratingScore), best(profiles, labelScore)];
  if (rating || label) return rating ? { rating } : { label };
  const stars = onlyColumn(profiles, looksLikeStars);
  // Any table has flags of 0 and 1, so one counts as the label only in a file with no header.
  return stars
    ? { rating: stars }
    : { label: onlyColumn(profiles, (profile) => /^_c\d+$/.test(profile.name) && isBinary(profile)) };
}

export function findColumns(profiles: Profile[], flags: ColumnFlags): ReviewColumns {
  const text = findTextColumn(profiles, flags.textCol);
  const others = profiles.filter(({ name }) => name !== text);
  const { rating, label } = findTarget(others, flags);
  const find = (score: (profile: Profile) => number): string | null => best(others, score)?.name ?? null;
  return {
    text,
    rating: rating?.name ?? null,
    label: label?.name ?? null,
    date: flags.dateCol === undefined ? find(dateScore) : namedColumn(profiles, flags.dateCol, "--date-col").name,
    brand: find((profile) =>
      has(profile, /^brand$/) ? 2 : Number(has(profile, /^(manufacturer|vendor|company)$/) && !has(profile, COUNTS)),
    ),
    category: find(categoryScore),
    recommend: find((profile) => Number(has(profile, /^recommend(s|ed)?$/) && !has(profile, COUNTS))),
  };
}
