// What report.html holds: the figures that a job works out and the page draws. Every list here has a bound.

/** Where a sentiment comes from: the model's predictions, or the input's ratings or labels. */
export type Basis = "predicted" | "rated";

/** A way to divide the reviews: by a column such as the brand, or by month. */
export interface Axis {
  title: string;
  /** The input's name for the column. */
  column: string;
  /** `rest` gathers what has no place of its own, and `none` the reviews without a value. */
  values: { name: string; kind: "own" | "rest" | "none" }[];
  /** How many groups or months were gathered. */
  folded: number;
}

/** The numbers of one cell of the cube, by position. The first three lists have an entry for each class. */
export interface Measures {
  reviews: number[];
  answered: number[];
  recommending: number[];
}

/** Counts for every combination of the axes' values that has reviews. */
export interface Cube {
  /** At most two of groups, and then that of months if there is one. */
  axes: Axis[];
  hasMonths: boolean;
  /** The names of the bars of the stars chart; empty without stars. */
  stars: string[];
  /** Each cell is its index on every axis, and then its counts. */
  cells: number[][];
  /** The positions of the counts in a cell. Without a column of recommendations, those lists are empty. */
  at: {
    predicted: Measures;
    rated?: Measures;
    /** For each bar of stars, by predicted class. */
    stars: number[][];
    /** In hundredths of a star. */
    starSum?: number;
  };
}

export interface Share {
  negative: number;
  reviews: number;
}

export interface Driver {
  phrase: string;
  /** How many of the negative reviews that were read have it. */
  recent: number;
  earlier: number;
}

/** A group whose negative share rose. */
export interface Rise {
  /** The index of the group's axis; null for all reviews. */
  axis: number | null;
  name: string;
  recent: Share & { from: string; to: string };
  earlier: Share & { from: string; to: string };
  /** Corrected for the number of tests. */
  p: number;
  /** Only for the first few rises. */
  drivers?: { phrases: Driver[]; recentRead: number; earlierRead: number; differentTexts: number };
}

export interface Attention {
  /** The strongest first. */
  rises: Rise[];
  /** Rises beyond those listed. */
  more: number;
  /** The groups that had enough reviews, and the comparisons that were made of them. */
  groups: number;
  tests: number;
  /** Whether an axis had more such groups than are tested. */
  isCapped: boolean;
  rules: { level: number; leastReviews: number; leastRise: number; windows: number[]; earlierMonths: number };
}

export interface Histogram {
  bins: string[];
  /** For each class. */
  counts: number[][];
}

export interface Phrase {
  term: string;
  /** The logarithm of how many times likelier it is in a review of its class. */
  weight: number;
  reviews: number;
}

/** What is read from the texts. Each list has an entry for each class. */
export interface Texts {
  /** The reviews that were read, and all that there are. */
  read: number[];
  all: number[];
  lengths: Histogram;
  /** Left out of a run on Spark. */
  vader?: Histogram;
  words: [word: string, count: number][][];
  phrases: Phrase[][];
  /** Which reviews the phrases were counted in. */
  phrasesFrom: string;
}

export interface Example {
  text: string;
  isCut: boolean;
  predicted: number;
  rated: number | null;
  stars: number | null;
  month: string | null;
  /** Its own value on each axis of groups. */
  groups: (string | null)[];
  /** Its index on each axis, and its bar in the other charts. */
  place: number[];
  starBar: number | null;
  lengthBar: number;
  vaderBar: number;
  /** The rises among whose recent negative reviews it is. */
  rises: number[];
}

export interface Contender {
  name: string;
  accuracy: number;
  macroF1: number;
  weightedF1: number;
  /** A row for each true class and a column for each predicted one. */
  confusion?: number[][];
}

/** Models that were tested on the same rows and labels. */
export interface Contest {
  title: string;
  classes: string[];
  models: Contender[];
  baseline: Omit<Contender, "name" | "confusion">;
  /** The model whose predictions the page shows, if it is one of these. */
  chosen?: string;
}

/** A chart that only one job has. */
export interface OwnChart {
  title: string;
  note: string;
  /** What the labels are. */
  unit: string;
  labels: string[];
  /** A series that is named after a class takes its colour. */
  series: { name: string; values: number[] }[];
  /** `shares` stands the series side by side, each as shares of its own total. */
  kind: "counts" | "shares" | "fractions";
}

export interface RowFates {
  title: string;
  read: number;
  used: number;
  dropped: Record<string, number>;
}

/** What the page says of a run besides its counts. */
export interface About {
  job: string;
  inputs: string[];
  isSynthetic?: boolean;
  /** Said at the top, where a reader would else misjudge the charts. */
  scope?: string;
  /** The sentiments, from class 0. */
  classes: string[];
  predictedBy: string;
  /** How ratings or labels became classes; absent without them. */
  labelRule?: string;
  contests: Contest[];
  /** The reviews first, and then any other table. */
  rows: RowFates[];
  /** The column that had each role. */
  columns: Record<string, string>;
  notes: string[];
  charts: OwnChart[];
}

export interface Figures extends About {
  version: 1;
  cube: Cube;
  /** Absent without dates. */
  attention?: Attention;
  texts: Texts;
  examples: Example[];
}
