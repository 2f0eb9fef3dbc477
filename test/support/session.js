// A session on a real temporary cluster, shared by the tests of one file.
import { SparkSession } from "minispark";
import { afterAll, inject, vi } from "vitest";

/** The address of the Spark Connect server that the `.service.js` files of a run share. */
export const sparkUrl = () => inject("sparkUrl");

let remote;

/** Call it at the top of a test file: `const spark = await sharedSession()`. */
export async function sharedSession(master = "local[2]") {
  if (remote) return remote;
  const spark = await SparkSession.builder().master(master).getOrCreate();
  afterAll(() => spark.stop());
  return spark;
}

/** Gives a session on Spark, which `sharedSession` then gives too, also to the tests that `load` imports. */
export async function onSparkConnect(load) {
  remote = await sharedSession(sparkUrl());
  await load?.();
  return remote;
}

export async function withSettings(spark, settings, work) {
  for (const [key, value] of Object.entries(settings)) spark.conf.set(key, value);
  try {
    return await work();
  } finally {
    for (const key of Object.keys(settings)) spark.conf.unset(key);
  }
}

/** What `work` prints through `console[method]`. */
export async function printed(work, method = "log") {
  const spy = vi.spyOn(console, method).mockImplementation(() => {});
  try {
    await work();
    return spy.mock.calls.map((args) => args.join(" ")).join("\n");
  } finally {
    spy.mockRestore();
  }
}
