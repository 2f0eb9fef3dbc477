// What every backend says to a call that comes after its session has ended.
import { fail } from "../../engine/errors.js";

export const failAsStopped = (): never =>
  fail("This session has been stopped. Get a new one from SparkSession.builder().");
