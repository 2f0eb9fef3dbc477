// Sends what a large model has learned with the first command that uses it, and names it from then on. The driver
// keeps it until the model is garbage here. Commands may overtake each other, so only a command that has succeeded
// counts as heard.
import type { Learned } from "../../engine/ml/learned.js";
import { bytesOfPart } from "../../engine/ml/shared-parts.js";
import type { LogicalPlan } from "../../engine/plan/logical.js";
import { travelShort } from "../../engine/wire.js";
import { nodesOf, withStages } from "../catalog/plan-walk.js";
import type { ModelNote } from "../service/kept-models.js";

const LEAST_BYTES = 1 << 15;
/** What the driver keeps for one session. Further models travel with each command. */
const BUDGET_BYTES = 128 << 20;

interface Model {
  key: number;
  bytes: number;
  isKept: boolean;
}

export interface ModelsOfCall {
  plan: LogicalPlan;
  /** The keys of the models that the driver can let go. */
  unwanted: number[];
  succeeded(): void;
}

export class SentModels {
  private readonly models = new WeakMap<Learned, Model>();
  private readonly unwanted = new Set<number>();
  private readonly garbage = new FinalizationRegistry<Model>(({ key, bytes }) => {
    this.unwanted.add(key);
    this.bytes -= bytes;
  });
  private bytes = 0;
  private lastKey = 0;

  call(plan: LogicalPlan): ModelsOfCall {
    const [nodes, unwanted] = [nodesOf(plan), [...this.unwanted]];
    const stages = new Map<object, object>();
    // This also keeps each from being garbage while the command is on its way.
    const used = new Map<Learned, Model>();
    for (const node of nodes) {
      const model = node.kind === "transform" ? this.modelFor(node.stage.learned) : undefined;
      if (!model || node.kind !== "transform") continue;
      const note: ModelNote = { key: model.key };
      stages.set(node, { ...node.stage, learned: model.isKept ? {} : node.stage.learned, note });
      used.set(node.stage.learned, model);
    }
    return {
      plan: withStages(plan, nodes, stages),
      unwanted,
      succeeded: () => {
        for (const model of used.values()) model.isKept = true;
        for (const key of unwanted) this.unwanted.delete(key);
      },
    };
  }

  private modelFor(learned: Learned): Model | undefined {
    if (this.models.has(learned)) return this.models.get(learned);
    Object.values(learned).forEach(travelShort);
    const bytes = Object.values(learned).reduce((sum, part) => sum + bytesOfPart(part), 0);
    if (bytes < LEAST_BYTES || this.bytes + bytes > BUDGET_BYTES) return undefined;
    const model = { key: ++this.lastKey, bytes, isKept: false };
    this.bytes += bytes;
    this.models.set(learned, model);
    this.garbage.register(learned, model);
    return model;
  }
}
