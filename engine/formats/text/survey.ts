// Cuts text files into parts that hold whole records, and proves each cut.
//
// A task in the middle of a file cannot know whether it starts inside a quoted field. It guesses its
// first record, reads on, and reports where the first record past its range starts. The guess is
// right exactly when the range before it reported the same place. The first range needs no guess,
// so the proof runs down the file, and a range that guessed wrong is surveyed again from the known place.
import { type Failure, fromFailure, MinisparkError, toFailure } from "../../errors.js";
import type { InputFile, Opening, Part } from "../format.js";
import { isSeekable, type TextLayout } from "./input.js";
import type { RecordWindow, TextRange } from "./record-window.js";

export interface SurveyTask<Layout extends TextLayout> extends TextRange {
  layout: Layout;
  /** Whether a record is known to start at `start`, apart from blank space. */
  proven: boolean;
  infer: boolean;
}

export interface Finding<Shape> {
  first: number;
  next: number;
  /** What the range's values say about the schema. */
  shape: Shape;
  /** Counts only if `first` turns out to be right. */
  failure?: Failure;
}

/** Runs `visit` on every batch of records of a window, and closes it. */
export async function surveyWindow<Shape>(
  window: RecordWindow,
  shape: () => Shape,
  visit: () => void,
): Promise<Finding<Shape>> {
  let first: number | undefined;
  const start = window.position;
  try {
    while (await window.next()) {
      first ??= window.positionOf(window.startOf(0));
      visit();
    }
    return { first: first ?? window.position, next: window.position, shape: shape() };
  } catch (error) {
    if (!(error instanceof MinisparkError)) throw error;
    return { first: first ?? start, next: start, shape: shape(), failure: toFailure(error) };
  } finally {
    window.close();
  }
}

export interface TextFile<Layout> {
  file: InputFile;
  layout: Layout;
  splittable: boolean;
}

function rangesOf<Layout extends TextLayout>(
  { file, layout, splittable }: TextFile<Layout>,
  partBytes: number,
  infer: boolean,
): SurveyTask<Layout>[] {
  const bytes = file.size - layout.dataStart;
  const count = splittable && isSeekable(layout) ? Math.max(1, Math.ceil(bytes / partBytes)) : 1;
  const cut = (i: number): number => (i === count ? Infinity : layout.dataStart + Math.ceil((bytes * i) / count));
  return Array.from({ length: count }, (_, i) => ({
    file,
    layout,
    start: cut(i),
    limit: cut(i + 1),
    proven: i === 0,
    infer,
  }));
}

export interface SurveyedPart<Layout, Shape> {
  part: Part<Layout>;
  /** Undefined when nothing had to be inferred, and the file was too small to cut. */
  shape?: Shape;
}

export async function surveyFiles<Layout extends TextLayout, Shape>(
  files: TextFile<Layout>[],
  infer: boolean,
  opening: Opening<SurveyTask<Layout>, Finding<Shape>>,
): Promise<SurveyedPart<Layout, Shape>[]> {
  const ranges = files.map((file) => rangesOf(file, opening.partBytes, infer));
  const tasks = ranges.filter((ofFile) => infer || ofFile.length > 1).flat();
  const findings = new Map((await opening.survey(tasks)).map((finding, i) => [tasks[i], finding]));
  const parts: SurveyedPart<Layout, Shape>[] = [];
  for (const ofFile of ranges) {
    let known = ofFile[0].start;
    for (const range of ofFile) {
      const { file, layout } = range;
      let finding = findings.get(range);
      if (known >= range.limit) continue;
      if (finding && !range.proven && finding.first !== known)
        [finding] = await opening.survey([{ ...range, start: known, proven: true }]);
      if (finding?.failure) throw fromFailure(finding.failure);
      const end = finding?.next ?? Infinity;
      parts.push({
        part: { file, layout, start: known, end, bytes: finding ? end - known : file.size },
        shape: finding?.shape,
      });
      known = end;
    }
  }
  return parts;
}
