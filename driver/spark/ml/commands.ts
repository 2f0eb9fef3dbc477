// Spark Connect's ML commands, and the life of the models that they make on the server. A fitted model is deleted as
// soon as it has been read. Only a list of words stays, while a model here holds it and at most until the session ends.
import { bug } from "../../../engine/errors.js";
import type { Message } from "../../../proto/spark/messages.js";
import type { SparkServer } from "../server.js";
import { type Answer, literalOf, type Params, paramsOf, type ParamValue } from "./literals.js";

/** The object through which the server makes models from lists of words. */
const HELPER = "______ML_CONNECT_HELPER______";

interface Result {
  value?: Answer;
  made?: { model?: { id?: string }; warning?: string };
}

/** `name` is a class below `org.apache.spark.ml`. */
export const operator = (name: string, type: "ESTIMATOR" | "TRANSFORMER"): Message => ({
  name: `org.apache.spark.ml.${name}`,
  uid: "minispark",
  type,
});

const idOf = ({ made }: Result): string => made?.model?.id ?? bug("Spark named no model");

export class MlCommands {
  private readonly byWords = new WeakMap<readonly string[], Promise<string>>();
  /** Deleted with the next command, since the collector may run when the session is idle or over. */
  private readonly unused: string[] = [];
  private readonly collector = new FinalizationRegistry<string>((id) => this.unused.push(id));

  constructor(readonly server: SparkServer) {}

  /** Fits an estimator, and gives what `read` makes of the model. */
  async withFitted<T>(name: string, params: Params, input: Message, read: (id: string) => Promise<T>): Promise<T> {
    const fit = { estimator: operator(name, "ESTIMATOR"), params: paramsOf(params), input };
    const result = await this.run({ fit }, `fit ${name.replace(/.*\./, "")}`);
    if (result.made?.warning) this.server.notices.warn(result.made.warning);
    return this.using([idOf(result)], ([id]) => read(id));
  }

  /** Gives what `read` makes of the models that are parts of another, such as its trees. */
  async withParts<T>(id: string, method: string, read: (ids: string[]) => Promise<T>): Promise<T> {
    return this.using(idOf(await this.invoke(id, [{ name: method }])).split(","), read);
  }

  /** Each method is called on the result of the one before. */
  async fetch(id: string, ...methods: string[]): Promise<Answer> {
    const { value } = await this.invoke(
      id,
      methods.map((name) => ({ name })),
    );
    return value ?? bug(`Spark gave no ${methods.join(".")}`);
  }

  /** The model that the helper's `method` makes of `words`, which are sent once. */
  modelOf(method: string, words: readonly string[]): Promise<string> {
    let id = this.byWords.get(words);
    if (!id) {
      const args = ["minispark", words].map((value: ParamValue) => ({ value: literalOf(value) }));
      this.byWords.set(words, (id = this.invoke(HELPER, [{ name: method, args }]).then(idOf)));
      id.then(
        (made) => this.collector.register(words, made),
        () => this.byWords.delete(words),
      );
    }
    return id;
  }

  private async using<T>(ids: string[], read: (ids: string[]) => Promise<T>): Promise<T> {
    try {
      return await read(ids);
    } finally {
      this.unused.push(...ids);
      await this.deleteUnused();
    }
  }

  /** A failure must not hide an earlier one. What it leaves goes with the session. */
  private async deleteUnused(): Promise<void> {
    const models = this.unused.splice(0).map((id) => ({ id }));
    if (models.length > 0) await this.server.run({ ml: { delete: { models } } }, "model").catch(() => {});
  }

  private invoke(id: string, methods: Message[]): Promise<Result> {
    return this.run({ fetch: { model: { id }, methods } }, "model");
  }

  private async run(ml: Message, action: string): Promise<Result> {
    await this.deleteUnused();
    return (await this.server.run({ ml }, action)).find((response) => response.ml)?.ml ?? {};
  }
}
