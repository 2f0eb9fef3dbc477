// Spark Connect looks names up anew at every action, so replacing a view would change the DataFrames that were made from
// it. Here, as in Spark itself, a DataFrame keeps what its names meant: before one changes, those that use it are pinned.
import { table } from "./build.js";
import { SparkError } from "./spark-error.js";
import type { Translator } from "./translator.js";

interface Use {
  /** The `name` of the plan's node, which lives as long as any DataFrame that is built on it. */
  key: WeakRef<string[]>;
  names: Set<string>;
}

export class BoundNames {
  private readonly uses = new Set<Use>();
  private readonly forgotten = new FinalizationRegistry<Use>((use) => this.uses.delete(use));

  constructor(private readonly translator: Translator) {}

  /** `names` are in lower case. */
  add(key: string[], names: Set<string>): void {
    const use = { key: new WeakRef(key), names };
    this.uses.add(use);
    this.forgotten.register(key, use);
  }

  /** `changing` is a name in lower case, or true for all. */
  async pin(changing: string | true): Promise<void> {
    const affected = [...this.uses].filter(({ names }) => changing === true || names.has(changing));
    for (const use of affected) {
      const key = use.key.deref();
      if (key) await this.pinOne(key);
      this.uses.delete(use);
    }
  }

  private async pinOne(key: string[]): Promise<void> {
    const { bindings } = this.translator;
    try {
      const relation = await this.translator.relationOf({ kind: "table", id: 0, name: key });
      const input = table(await this.translator.hiddenView(relation));
      // A table keeps its name, by which its columns may be qualified.
      const pinned = key.length > 0 ? { alias: { input, name: key.at(-1), qualifier: key.slice(0, -1) } } : input;
      bindings.set(key, async () => pinned);
    } catch (error) {
      if (!(error instanceof SparkError)) throw error;
      // A table that does not exist yet may still be made.
      if (error.errorClass !== "TABLE_OR_VIEW_NOT_FOUND") bindings.set(key, () => Promise.reject(error));
    }
  }
}
