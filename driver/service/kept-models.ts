// The models of a session. A client sends what a model has learned once, and names it from then on. Each command thus
// plans with the very same arrays. By them a stream's transform is known again, and replaced by the name of a file,
// which an executor reads and prepares once.
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bug } from "../../engine/errors.js";
import { type Learned, originOf } from "../../engine/ml/learned.js";
import { describeTransform, type Resident, type Transform } from "../../engine/ml/transform.js";
import type { LogicalPlan } from "../../engine/plan/logical.js";
import { type Plan, rewriteUp } from "../../engine/plan/resolved.js";
import { encode } from "../../engine/wire.js";
import { nodesOf } from "../catalog/plan-walk.js";

/** A longer array that no kept model owns is new in each batch, and not worth comparing. */
const MAX_COMPARED = 2048;
const MAX_RESIDENTS = 256;

/** Travels as the `note` of a stage, whose `learned` is empty if it has been sent before. */
export interface ModelNote {
  /** The run of a streaming query, or none for a model of the session itself. */
  owner?: string;
  key: number;
}

interface Holdings {
  models: Learned[];
  /** By the transform's content, with a number in place of each part that a kept model owns. */
  residents: Map<string, Resident>;
}

export class KeptModels {
  private readonly own = new Map<number, Learned>();
  private readonly owners = new Map<string, Holdings>();
  private readonly holders = new WeakMap<Learned, Holdings>();
  private readonly numbers = new WeakMap<object, number>();
  private lastNumber = 0;
  private unwanted: Resident[] = [];

  /** `folder` is the cluster's scratch folder. */
  constructor(private readonly folder: string) {}

  /** Fills in the stages of a plan that has just been decoded. */
  restore(plan: LogicalPlan): void {
    for (const node of nodesOf(plan)) {
      if (node.kind !== "transform" || !("note" in node.stage)) continue;
      const { owner, key } = node.stage.note as ModelNote;
      if (owner === undefined) {
        if (!this.own.has(key) && Object.keys(node.stage.learned).length > 0) this.own.set(key, node.stage.learned);
        node.stage.learned = this.own.get(key) ?? bug("A session named a model that it never sent");
        continue;
      }
      const holdings: Holdings = this.owners.get(owner) ?? { models: [], residents: new Map() };
      this.owners.set(owner, holdings);
      if (Object.keys(node.stage.learned).length > 0) holdings.models[key] ??= node.stage.learned;
      node.stage.learned = holdings.models[key] ?? bug("A stream named a model that it never sent");
      this.holders.set(node.stage.learned, holdings);
    }
  }

  /** An optimized plan, with the transforms of kept models replaced by their names. */
  withResidents(plan: Plan): Plan {
    if (this.owners.size === 0) return plan;
    return rewriteUp(plan, (node) =>
      node.kind === "apply" ? { ...node, transform: this.residentFor(node.transform) ?? node.transform } : node,
    );
  }

  /** Lets go of models of the session itself. */
  drop(keys: number[]): void {
    for (const key of keys) this.own.delete(key);
  }

  forget(owner: string): void {
    this.unwanted.push(...(this.owners.get(owner)?.residents.values() ?? []));
    for (const model of this.owners.get(owner)?.models ?? []) if (model) this.holders.delete(model);
    this.owners.delete(owner);
  }

  /** Removes the files of the streams that have ended. A cache may need one to rebuild its blocks, so call it without any. */
  tidy(): void {
    for (const { path } of this.unwanted.splice(0)) rmSync(path, { force: true });
  }

  close(): void {
    for (const owner of [...this.owners.keys()]) this.forget(owner);
    this.tidy();
  }

  private residentFor(transform: Transform): Resident | undefined {
    const found: { holdings?: Holdings; isForeign?: true } = {};
    const outline = (value: unknown): unknown => {
      if (!(value instanceof Object)) return value;
      const holdings = this.holders.get(originOf(value) ?? {});
      if (holdings) {
        found.holdings ??= holdings;
        return { kept: this.numberOf(value) };
      }
      if ("length" in value && Number(value.length) > MAX_COMPARED) return (found.isForeign = true);
      if (Array.isArray(value)) return value.map(outline);
      return value.constructor === Object ? Object.entries(value).map(outline) : value;
    };
    const content = outline(transform);
    if (!found.holdings || found.isForeign) return undefined;

    const [key, { residents }] = [encode(content).toString("latin1"), found.holdings];
    if (!residents.has(key) && residents.size >= MAX_RESIDENTS) return undefined;
    const resident = residents.get(key) ?? {
      kind: "resident",
      path: join(this.folder, `model-${randomUUID()}`),
      description: describeTransform(transform),
    };
    residents.set(key, resident);
    // A stream may outlast whatever cleans the temporary folder.
    if (!existsSync(resident.path)) {
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(resident.path, encode(transform));
    }
    return resident;
  }

  private numberOf(part: object): number {
    if (!this.numbers.has(part)) this.numbers.set(part, ++this.lastNumber);
    return this.numbers.get(part) ?? 0;
  }
}
