// Pipeline stages on Spark. What a fit learns comes back at once and what a model knows goes with each plan, so a
// model is the same object wherever it was fitted or loaded, and saves in one format.
import { bug } from "../../../engine/errors.js";
import type { Learned } from "../../../engine/ml/learned.js";
import { applyStage } from "../../../engine/ml/lower.js";
import type { EstimatorData, EstimatorParams, StageData, StageParams } from "../../../engine/ml/stage-data.js";
import type { LogicalPlan } from "../../../engine/plan/logical.js";
import { outputOf, type Plan } from "../../../engine/plan/resolved.js";
import { newAttribute } from "../../../engine/plan/typed.js";
import { settingsFrom } from "../../../engine/settings.js";
import type { Field } from "../../../engine/types/data-type.js";
import type { Message } from "../../../proto/spark/messages.js";
import { refuse } from "../refuse.js";
import type { SparkServer } from "../server.js";
import { MlCommands } from "./commands.js";
import { featureTranslations } from "./features.js";
import { FITTERS, type Fitters } from "./fitters.js";
import { forestTranslations } from "./forest.js";
import { linearTranslations } from "./linear.js";
import { type Made, StageInput, type Translations } from "./stage-input.js";
import { Steps } from "./steps.js";

const TRANSLATIONS: Partial<Translations<StageParams>> = {
  ...featureTranslations,
  ...linearTranslations,
  ...forestTranslations,
};
const ALL_FITTERS: Partial<Fitters<EstimatorParams>> = FITTERS;

/** For each stage that Spark cannot compute, what to use there. */
const INSTEAD: Partial<Record<keyof StageParams | keyof EstimatorParams, string>> = {
  Lemmatizer: "Leave the stage out",
  Vader: "Score with a trained model",
  SentimentClassifier: "Fit WordTokenizer, NGram, CountVectorizer, IDF, Normalizer and LogisticRegression",
  SentimentClassificationModel: "Score with the model that analyze saves when it runs on Spark",
};

/** Refuses a stage that cannot run on Spark, before anything is sent. */
export function checkStage(stage: StageData | EstimatorData): void {
  const hashesWords = stage.className === "HashingTF" && stage.params.hashAlgorithm === "words";
  const [call, instead] = hashesWords
    ? ['HashingTF with hashAlgorithm "words"', 'Use "murmur3"']
    : [stage.className, INSTEAD[stage.className]];
  if (instead) refuse(call, "which has nothing that gives the same answers", instead);
}

/** Stands for a relation in our own planning, which then finds the same faults in a stage's columns as it does here. */
const planWith = (fields: Field[]): Plan => ({
  kind: "cached",
  cacheId: 0,
  output: fields.map((field) => newAttribute(field)),
  columns: [],
});

function fieldsAfter(stage: StageData, fields: Field[]): Field[] {
  // Only Spark knows the labels that it has noted in a column.
  const planned = stage.className === "IndexToString" ? { ...stage, params: { ...stage.params, labels: [""] } } : stage;
  return outputOf(applyStage(planWith(fields), planned, settingsFrom({}).mode));
}

function translate<Name extends keyof StageParams>(input: StageInput, stage: StageData<Name>): void | Promise<void> {
  return (TRANSLATIONS[stage.className] ?? bug(`${stage.className} was not refused`))(
    input,
    stage.params,
    stage.learned,
  );
}

export class SparkModels {
  private readonly commands: MlCommands;
  /** What each translated node gives, so that a run of stages asks the server for columns once. */
  private readonly results = new WeakMap<LogicalPlan, { fields: Field[]; made: Made[] }>();

  constructor(server: SparkServer) {
    this.commands = new MlCommands(server);
  }

  /** The relation of `input` with the stage's columns. `fieldsOfInput` asks the server. */
  async transform(
    plan: LogicalPlan & { kind: "transform" },
    input: Message,
    fieldsOfInput: () => Promise<Field[]>,
  ): Promise<Message> {
    const { fields, made } = this.results.get(plan.child) ?? { fields: await fieldsOfInput(), made: [] };
    const after = fieldsAfter(plan.stage, fields);
    const steps = new Steps(
      input,
      after.map(({ name }) => name),
    );
    const own = new StageInput(steps, this.commands, fields, [...made]);
    await translate(own, plan.stage);
    this.results.set(plan, { fields: after, made: own.made });
    return steps.finish();
  }

  async fit<Name extends keyof EstimatorParams>(
    { className, params }: EstimatorData<Name>,
    relation: Message,
  ): Promise<Learned> {
    const { commands } = this;
    const plan = planWith(await commands.server.schemaOf(relation));
    return (ALL_FITTERS[className] ?? bug(`${className} was not refused`))({ relation, plan, commands }, params);
  }
}
