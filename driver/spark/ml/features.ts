// The feature stages on Spark, each as Spark's own transformer or a few of them.
import { type FeatureStages, labelsKey, pairsOf } from "../../../engine/ml/features/data.js";
import { numbersIn, wordsIn } from "../../../engine/ml/learned.js";
import type { InputOutput } from "../../../engine/ml/columns.js";
import { STRING } from "../../../engine/types/data-type.js";
import type { Message } from "../../../proto/spark/messages.js";
import { attribute, call, cast, string } from "../build.js";
import type { Params } from "./literals.js";
import { NO_TEXT, NO_TOKENS, type StageInput, type Translations, zeros } from "./stage-input.js";
import { bound, sql, unwrapped, vectorFromJson } from "./steps.js";
import { wordPattern } from "./word-pattern.js";

/** A stage of Spark's from one column to another. */
function unary(
  input: StageInput,
  columns: InputOutput,
  standIn: Message,
  stage: string | { id: string },
  params: Params = {},
  size?: number,
): void {
  const inputCol = input.filled(columns.inputCol, standIn);
  input.output(columns, attribute(input.steps.apply(stage, { ...params, inputCol })), size);
}

function hashTerms(input: StageInput, params: FeatureStages["HashingTF"]): void {
  const { numFeatures, binary, sublinear } = params;
  if (binary || !sublinear) return unary(input, params, NO_TOKENS, "HashingTF", { numFeatures, binary }, numFeatures);
  const { steps } = input;
  const counts = steps.apply("HashingTF", { inputCol: input.filled(params.inputCol, NO_TOKENS), numFeatures });
  const members = "'type', v.type, 'size', v.size, 'indices', v.indices, 'values', transform(v.values, n -> 1 + ln(n))";
  const json = bound("v", steps.add(unwrapped(counts)), `to_json(named_struct('v', named_struct(${members})))`);
  input.output(params, vectorFromJson(sql(json)), numFeatures);
}

export const featureTranslations: Translations<Omit<FeatureStages, "Lemmatizer">> = {
  Tokenizer: (input, params) => unary(input, params, NO_TEXT, "Tokenizer"),
  RegexTokenizer(input, params) {
    const { pattern, gaps, minTokenLength, toLowercase } = params;
    unary(input, params, NO_TEXT, "RegexTokenizer", { pattern, gaps, minTokenLength, toLowercase });
  },
  WordTokenizer(input, params) {
    const text = call("coalesce", input.column(params.inputCol), NO_TEXT);
    const inputCol = input.steps.add(call("replace", text, string("\u2019"), string("'")));
    input.output(
      params,
      attribute(input.steps.apply("RegexTokenizer", { inputCol, pattern: wordPattern(), gaps: false })),
    );
  },
  StopWordsRemover(input, params) {
    const { stopWords, caseSensitive } = params;
    const locale = params.locale.replaceAll("-", "_");
    for (const pair of pairsOf(params))
      unary(input, pair, NO_TOKENS, "StopWordsRemover", { stopWords, caseSensitive, locale });
  },
  NGram(input, params) {
    const inputCol = input.filled(params.inputCol, NO_TOKENS);
    const lengths = Array.from({ length: params.n - params.minN + 1 }, (_, i) => params.minN + i);
    input.output(params, call("concat", ...lengths.map((n) => attribute(input.steps.apply("NGram", { inputCol, n })))));
  },
  HashingTF: hashTerms,
  async CountVectorizerModel(input, params, learned) {
    const vocabulary = wordsIn(learned, "vocabulary");
    const id = await input.commands.modelOf("countVectorizerModelFromVocabulary", vocabulary);
    unary(input, params, NO_TOKENS, { id }, { minTF: params.minTF, binary: params.binary }, vocabulary.length);
  },
  // Spark makes an IDFModel only by fitting or from its own files, and this computes the same.
  IDFModel(input, params, learned) {
    const scalingVec = numbersIn(learned, "idf");
    unary(input, params, zeros(scalingVec.length), "ElementwiseProduct", { scalingVec }, scalingVec.length);
  },
  Normalizer: (input, params) =>
    unary(input, params, zeros(1), "Normalizer", { p: params.p }, input.sizeOf(params.inputCol)),
  async StringIndexerModel(input, params, learned) {
    const { steps, commands } = input;
    for (const [i, { inputCol, outputCol }] of pairsOf(params).entries()) {
      if (!input.has(inputCol)) continue;
      const id = await commands.modelOf("stringIndexerModelFromLabels", wordsIn(learned, labelsKey(i)));
      const labels = steps.add(cast(input.column(inputCol), STRING));
      steps.output(
        outputCol,
        attribute(steps.apply({ id }, { inputCol: labels, handleInvalid: params.handleInvalid })),
      );
    }
  },
  IndexToString(input, { inputCol, outputCol, labels }) {
    const params = {
      inputCol: input.steps.add(input.column(inputCol)),
      labels: labels.length > 0 ? labels : undefined,
    };
    input.steps.output(outputCol, attribute(input.steps.apply("IndexToString", params)));
  },
  VectorAssembler(input, { inputCols, outputCol, handleInvalid }) {
    const { steps } = input;
    const parts = inputCols.map((name) => steps.add(input.column(name)));
    // Spark names every feature in the schema, which each later call would then carry.
    steps.output(
      outputCol,
      call("coalesce", attribute(steps.apply("VectorAssembler", { inputCols: parts, handleInvalid }))),
    );
  },
};
