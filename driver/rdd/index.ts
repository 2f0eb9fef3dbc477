// The public names for RDDs and JavaScript functions.
import type { SessionContext } from "../api/context.js";

export class SparkContext {
  constructor(readonly context: SessionContext) {}
}

export class UdfRegistration {
  constructor(readonly context: SessionContext) {}
}
