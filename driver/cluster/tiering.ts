// Makes V8 wait longer before it optimizes a function. The V8 of Node.js 20 does so after a few hundred microseconds of
// running, and in a job of some seconds its compiler then takes more of the processor than the optimized code gives
// back. Later ones wait longer by themselves, and no longer know this flag.
import { setFlagsFromString } from "node:v8";

/** Bytes of bytecode that a function runs between two looks at it. V8's own figure is 67,584. */
const BUDGETS = {
  /** Its loops over rows get there within milliseconds. */
  executor: 500_000,
  /** Plans and messages pass through many functions, a few times each. */
  driver: 2_000_000,
};

const isEager = process.versions.v8.startsWith("11.3.");

export const EXECUTOR_TIERING: string[] = isEager ? [`--interrupt-budget=${BUDGETS.executor}`] : [];

/** For a driver or a built-in job. Call it after the imports: with other flags, Node.js compiles its own modules anew. */
export function optimizeLater(): void {
  if (isEager) setFlagsFromString(`--interrupt-budget=${BUDGETS.driver}`);
}
