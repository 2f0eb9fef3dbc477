// From an opened input to reviews: its columns, the rule for its labels, and the rows that can be used.
import { coalesce, type DataFrame, lit } from "minispark";
import { formatCount } from "../terminal/output.js";
import { type ColumnFlags, findColumns, findTextColumn, type ReviewColumns } from "./find-columns.js";
import { findTargets, promisingColumn, type Target } from "./find-target.js";
import { chooseRule, examplesOf, type LabelRule, type RuleFlags, type Spelling } from "./label-rule.js";
import { classNames, sentimentOf } from "./label-words.js";
import { jobError, namedColumn, sum } from "./profile.js";
import { parseRating } from "./rating-values.js";
import { type Input, sampleOf, trimmed } from "./read-reviews.js";
import type { Texts } from "./split.js";
import { type Fates, fatesOf, type Tally, tallyOf } from "./tally.js";
import { languageDoubt } from "./vader-model.js";

export type ReviewFlags = ColumnFlags & RuleFlags & { ratingCol?: string; labelCol?: string; vader?: boolean };

export interface Reviews extends Fates {
  input: Input;
  columns: ReviewColumns;
  /** Undefined when the reviews have neither ratings nor labels. */
  rule: LabelRule | undefined;
  tally: Tally;
  used: DataFrame;
  /** Where the input could be read in another way, or some of it not at all. */
  doubts: string[];
}

const NO_LABELS =
  "no column holds a rating or a label, so nothing is trained or tested, and VADER's English lexicon scores the text; --rating-col or --label-col names one.";

/** The first candidate that all of its rows bear out; the first rows alone may be blank, or sorted. */
async function chooseTarget(input: Input, text: string, targets: Target[]): Promise<{ target?: Target; tally: Tally }> {
  for (const target of targets) {
    const tally = await tallyOf(input, text, target.name);
    const rows = (spellings: Spelling[]): number => sum(spellings.map(({ count }) => count));
    const readable = tally.spellings.filter(({ value }) => parseRating(value) ?? sentimentOf(value));
    const isBorneOut = rows(readable) > rows(tally.spellings) / 4 && (target.basis !== "guess" || readable.length > 1);
    if (target.basis === "flag" || isBorneOut) return { target, tally };
  }
  return { tally: await tallyOf(input, text, null) };
}

function unreadValues(name: string, spellings: Spelling[], rule: LabelRule): string | undefined {
  const isRead = ({ value }: Spelling): boolean => {
    if (rule.kind === "label") return rule.sentimentOf(value) !== undefined;
    const rating = rule.valueOf(value) ?? Number(value);
    return rating >= rule.scale.lowest && rating <= rule.scale.highest;
  };
  const unread = spellings.filter((spelling) => !isRead(spelling));
  if (unread.length === 0) return undefined;
  const rows = sum(unread.map(({ count }) => count));
  const [what, remedy] =
    rule.kind === "label"
      ? ["known label", "--label-values lists the labels"]
      : ["rating on the scale", "--rating-scale sets it"];
  return `${formatCount(rows)} ${rows === 1 ? "row is" : "rows are"} dropped, as "${name}" holds no ${what} there (${examplesOf(unread)}); ${remedy}.`;
}

export async function understand(input: Input, flags: ReviewFlags): Promise<Reviews> {
  const text = findTextColumn(input.profiles, flags.textCol);
  const others = input.profiles.filter(({ name }) => name !== text.name);
  const { target, tally } = await chooseTarget(input, text.name, flags.vader ? [] : findTargets(others, flags));
  if (target && tally.spellings.length === 0)
    jobError(`No row with text has a value in "${target.name}"; name another column.`);
  if (
    !target &&
    [flags.positiveFrom, flags.neutralFrom, flags.ratingScale, flags.labelValues].some((flag) => flag !== undefined)
  )
    jobError("No column holds a rating or a label that can be read; name one with --rating-col or --label-col.");
  const rule = target && chooseRule(target.name, tally.spellings, target.expected, flags);
  const role = target?.basis === "flag" ? target.expected : rule?.kind;
  const named = (wanted: string): string | null => (target && role === wanted ? target.name : null);
  const columns = findColumns(
    input.profiles,
    { text: text.name, rating: named("rating"), label: named("label") },
    flags,
  );
  const fates = await fatesOf(tally, rule, flags.classes ?? 2);
  const unread = target || flags.vader ? undefined : promisingColumn(others);
  const doubts = [
    text.doubt,
    target?.doubt,
    rule?.doubt,
    target && rule && unreadValues(target.name, tally.spellings, rule),
    unread && `"${unread.name}" holds no ratings or labels that are known; use it with --label-col and --label-values.`,
    rule || flags.vader ? undefined : NO_LABELS,
    rule ? undefined : languageDoubt(sampleOf(input, text.name)),
  ].flatMap((doubt) => doubt ?? []);
  return { ...fates, input, columns, rule, tally, used: input.frame.filter(fates.dropReason.isNull()), doubts };
}

/** Reads another input by the columns and the rule of `reviews`. */
export async function understandAlike(input: Input, reviews: Reviews): Promise<Reviews> {
  const own = (name: string): string => namedColumn(input.profiles, name, "the --test input").name;
  const { text, title, rating, label } = reviews.columns;
  const columns = {
    ...reviews.columns,
    text: own(text),
    title: title && own(title),
    rating: rating && own(rating),
    label: label && own(label),
  };
  const [target, { rule }] = [columns.rating ?? columns.label, reviews];
  const tally = await tallyOf(input, columns.text, target);
  const fates = await fatesOf(tally, rule, reviews.classRows.length);
  const unread = target && rule && unreadValues(target, tally.spellings, rule);
  const doubts = unread ? [`in the --test input, ${unread}`] : [];
  return { ...fates, input, columns, rule, tally, used: input.frame.filter(fates.dropReason.isNull()), doubts };
}

/** Fails unless every class has reviews to learn from. */
export function requireEveryClass({ classRows, counts, rule }: Reviews): void {
  const names = classNames(classRows.length);
  const [present, absent] = [names.filter((_, i) => classRows[i] > 0), names.filter((_, i) => classRows[i] === 0)];
  if (absent.length === 0) return;
  const otherReading = rule?.kind === "rating" ? ", move --positive-from, or use --label-col if these are labels" : "";
  if (present.length === 1) {
    jobError(
      `All ${formatCount(counts.used)} usable reviews are ${present[0]} (${rule?.words}), so there is only one class to learn; add reviews of another kind${otherReading}.`,
    );
  }
  jobError(`No usable review is ${absent[0]} (${rule?.words}); add some, or leave out --classes 3.`);
}

export function labelledTexts({ input, used, columns: { text, title }, label, classRows }: Reviews): Texts {
  const titles = title === null ? [] : [coalesce(trimmed(title), lit("")).as("title")];
  return {
    rows: used.select(trimmed(text).as("text"), label.as("label"), titles),
    hasTitle: title !== null,
    onSpark: input.onSpark,
    classRows,
  };
}
