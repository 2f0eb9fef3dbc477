// What a session knows of names, and what a statement has to work with.
import type { LogicalPlan, WriteRequest } from "../../engine/plan/logical.js";
import type { Conf } from "../../engine/settings.js";
import type { Field } from "../../engine/types/data-type.js";
import type { Caches } from "./caches.js";
import type { Binding } from "./expand.js";
import type { HeaderCheck } from "./header-check.js";
import type { Names } from "./names.js";
import type { CatalogStore } from "./store.js";
import type { Warehouse } from "./warehouse.js";

export interface CatalogState {
  names: Names;
  /** By the `name` array of a `table` node, which every copy of the node shares. */
  readonly bindings: WeakMap<string[], Binding>;
  readonly store: CatalogStore;
  readonly warehouse: Warehouse;
  readonly caches: Caches;
  readonly headers: HeaderCheck;
  /** The lower-case names of the session's JavaScript functions. */
  udfNames(): string[];
  fillBlank(plan: LogicalPlan): Promise<void>;
  warn(message: string): void;
}

/** The driver, under the settings that held when the statement was issued. Plans may hold names. */
export interface Runner {
  conf: Conf;
  analyze(plan: LogicalPlan): Promise<Field[]>;
  explain(plan: LogicalPlan, extended: boolean): Promise<string>;
  /** Runs a plan and discards its rows. */
  execute(plan: LogicalPlan, action: string): Promise<unknown>;
  write(plan: LogicalPlan, request: WriteRequest): Promise<unknown>;
}
