// What the reviews say: words and phrases of each class, lengths and VADER's scores.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Figures, Histogram } from "../figures.js";
import { basisName, firmestBasis } from "./basis.js";
import { Card, Section, Table } from "./card.js";
import { Chart } from "./chart.js";
import type { Open } from "./examples.js";
import { capital, colourOf, percent, total, whole } from "./format.js";
import type { Plot } from "./plot.js";
import { WordCloud } from "./word-cloud.js";

const PHRASES_AT_FIRST = 10;
const WORDS_LISTED = 100;
const TYPICAL = 1.25;

interface ClassProps {
  figures: Figures;
  label: number;
  tag: string;
}

/** Whether a word is clearly commoner, among the listed words, in this class than in the others. */
function typicalOf({ texts }: Figures, label: number): (word: string, count: number) => boolean {
  const uses = texts.words.map((words) => total(words.map(([, count]) => count)));
  const elsewhere = total(uses) - uses[label];
  // A word that is not in a class's list is at most as common as the last one there.
  const usesIn = (words: [string, number][], word: string): number =>
    words.find(([own]) => own === word)?.[1] ?? (words.length < WORDS_LISTED ? 0 : words[words.length - 1][1]);
  return (word, count) =>
    count * elsewhere >=
    TYPICAL * uses[label] * total(texts.words.map((words, i) => (i === label ? 0 : usesIn(words, word))));
}

function Words({ figures, label, tag }: ClassProps): JSX.Element {
  const [isTable, setTable] = useState(false);
  const [name, words] = [figures.classes[label], figures.texts.words[label]];
  const title = `Words in ${name} reviews`;
  const toggle = (
    <button type="button" aria-pressed={isTable} onClick={() => setTable(!isTable)}>
      Table
    </button>
  );
  return (
    <Card title={title} tag={tag} tools={words.length > 0 && toggle}>
      {words.length === 0 ? (
        <p class="empty">There are none.</p>
      ) : isTable ? (
        <Table name={title} head={["Word", "Uses"]} rows={words.map(([word, count]) => [word, whole(count)])} />
      ) : (
        <WordCloud name={name} words={words} isTypical={typicalOf(figures, label)} />
      )}
    </Card>
  );
}

function Phrases({ figures, label, tag }: ClassProps): JSX.Element {
  const [showsAll, setShowsAll] = useState(false);
  const [name, phrases] = [figures.classes[label], figures.texts.phrases[label]];
  const title = `Telling ${name} phrases`;
  const heaviest = Math.max(...phrases.map(({ weight }) => weight));
  const rows = phrases.slice(0, showsAll ? undefined : PHRASES_AT_FIRST).map(({ term, weight, reviews }) => [
    term,
    <span class={`times ${name}`}>
      <span class="meter" style={{ "--share": weight / heaviest }} />
      <span>{weight > Math.LN10 ? whole(Math.round(Math.exp(weight))) : Math.exp(weight).toFixed(1)}×</span>
    </span>,
    whole(reviews),
  ]);
  return (
    <Card title={title} tag={tag}>
      {rows.length > 0 ? (
        <Table name={title} head={["Phrase", "Likelier here", "Reviews"]} rows={rows} />
      ) : (
        <p class="empty">No phrase sets these reviews apart.</p>
      )}
      {phrases.length > PHRASES_AT_FIRST && (
        <button type="button" class="link more" onClick={() => setShowsAll(!showsAll)}>
          {showsAll ? `Show the first ${PHRASES_AT_FIRST}` : `Show all ${phrases.length}`}
        </button>
      )}
    </Card>
  );
}

/** Each series as shares of its own total, so that a small one can be compared with a large one. */
export function sideBySide(title: string, labels: string[], series: { name: string; values: number[] }[]): Plot {
  return {
    kind: "columns",
    isShare: true,
    labels,
    series: series.map(({ name, values }, i) => ({
      name,
      colour: colourOf(name, i),
      values: values.map((value) => value / Math.max(1, total(values))),
    })),
    head: [title, ...series.map(({ name }) => name)],
    cells: labels.map((_, i) =>
      series.map(({ values }) => `${whole(values[i])} (${percent(values[i], total(values))})`),
    ),
  };
}

export function Texts({ figures, open }: { figures: Figures; open: Open }): JSX.Element {
  const { classes, texts } = figures;
  const basis = firmestBasis(figures);
  const isSample = total(texts.read) < total(texts.all);
  const tag = `${basisName(figures, basis)}${isSample ? " · sample" : ""}`;
  const sizes = classes.map((name, i) =>
    texts.read[i] < texts.all[i]
      ? `${whole(texts.read[i])} of the ${whole(texts.all[i])} ${name}`
      : `all ${whole(texts.all[i])} ${name}`,
  );
  const source = isSample ? `a random sample: ${sizes.join(", ")}` : `all ${whole(total(texts.all))} reviews`;

  const histogram = (
    title: string,
    unit: string,
    note: string,
    bar: "lengthBar" | "vaderBar",
    { bins, counts }: Histogram,
  ): JSX.Element => (
    <Chart
      title={title}
      tag={tag}
      note={note}
      plot={{
        ...sideBySide(
          unit,
          bins,
          classes.map((name, i) => ({ name: capital(name), values: counts[i] })),
        ),
        ticks: bins.map((bin) => bin.replace(/ to .*/, "").replace(/–.*/, "+")),
      }}
      onOpen={(index, first) =>
        open({
          title: `${unit}: ${bins[index]}${isSample ? ", in the sample" : ""}`,
          basis,
          counts: counts.map((own) => own[index]),
          first,
          isBehind: (example) => example[bar] === index,
        })
      }
    />
  );
  return (
    <Section id="texts" title="What the reviews say" lead={`From ${source}. The filters do not act here.`}>
      <div class={`cards of-${classes.length}`}>
        {classes.map((_, label) => (
          <Words figures={figures} label={label} tag={tag} />
        ))}
        {classes.map((_, label) => (
          <Phrases figures={figures} label={label} tag={basisName(figures, basis)} />
        ))}
      </div>
      <p class="note">
        In a cloud, size is how often a word is used, and colour marks those that are commoner in that class than in the
        others. A telling phrase is likelier in its class than in the others, and rare ones are ranked with caution.
        They come from {texts.phrasesFrom}.
      </p>
      <div class="cards">
        {histogram(
          "Review length",
          "Characters",
          "The share of each class, by characters. The bins widen to the right.",
          "lengthBar",
          texts.lengths,
        )}
        {texts.vader &&
          histogram(
            "VADER score",
            "Compound score",
            "The share of each class, by the compound score of VADER's English lexicon.",
            "vaderBar",
            texts.vader,
          )}
      </div>
    </Section>
  );
}
