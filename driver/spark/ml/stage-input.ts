// The columns that a stage reads. Spark's stages fail on null where ours give null, so they get a stand-in for it,
// and their answer is then put aside.
import { findField, requireField, sameName } from "../../../engine/analyzer/names.js";
import type { Learned } from "../../../engine/ml/learned.js";
import type { Field } from "../../../engine/types/data-type.js";
import type { Message } from "../../../proto/spark/messages.js";
import { attribute, call, string } from "../build.js";
import type { MlCommands } from "./commands.js";
import { sparseJson, sql, type Steps, vectorFromJson } from "./steps.js";

/** What is known of a column that a stage has made. */
export interface Made {
  name: string;
  /**
   * The column at the start of the run of stages, which is null in the same rows. Asking that one keeps each stage to
   * one mention of its input, or a filter that Spark pushes down would double in size with every stage.
   */
  source: string;
  size?: number;
}

export const NO_TEXT = string("");
export const NO_TOKENS = sql("CAST(array() AS ARRAY<STRING>)");
export const zeros = (size: number): Message => vectorFromJson(string(sparseJson(size)));

export class StageInput {
  /** `made` is from the stages right before this one, and grows by what this one makes. */
  constructor(
    readonly steps: Steps,
    readonly commands: MlCommands,
    private readonly fields: Field[],
    readonly made: Made[],
  ) {}

  has(name: string): boolean {
    return findField(this.fields, name) !== undefined;
  }

  column(name: string): Message {
    return attribute(requireField(this.fields, name).name);
  }

  sizeOf(name: string): number | undefined {
    return this.madeAs(name)?.size;
  }

  /** A scratch column with the values of `name`, and `standIn` for null. */
  filled(name: string, standIn: Message): string {
    return this.steps.add(call("coalesce", this.column(name), standIn));
  }

  /** Adds `value` to the result as `outputCol`, null where `inputCol` is. */
  output({ inputCol, outputCol }: { inputCol: string; outputCol: string }, value: Message, size?: number): void {
    const source = this.madeAs(inputCol)?.source ?? inputCol;
    this.steps.output(outputCol, call("when", call("isnotnull", this.column(source)), value), size);
    this.made.push({ name: outputCol, source, size });
  }

  private madeAs(name: string): Made | undefined {
    return this.made.find((made) => sameName(made.name, name));
  }
}

/** Adds the columns of each transformer. */
export type Translations<Stages> = {
  [Name in keyof Stages]: (input: StageInput, params: Stages[Name], learned: Learned) => void | Promise<void>;
};
