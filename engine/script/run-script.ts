// Runs users' code over one partition.
import type { Batches } from "../columns/column.js";
import { bug } from "../errors.js";
import type { TaskContext } from "../operators/task-context.js";
import type { Field } from "../types/data-type.js";
import type { Script } from "./script.js";

export interface ScriptInput {
  batches: Batches;
  from: Field[];
  to: Field[];
  partition: number;
}

export function runScript(script: Script, _: ScriptInput, __: TaskContext): Batches {
  return bug(`The script ${script.name} has no runner`);
}
