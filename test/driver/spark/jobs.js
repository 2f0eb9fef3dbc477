// Runs a built-in job on Spark and here, for the tests that compare the two.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { succeed } from "../../support/command.js";
import { folderWith } from "../../support/files.js";
import { summaryIn } from "../../support/reviews.js";

async function runOn(master, args) {
  const out = join(folderWith(), "out");
  const { stdout, stderr } = await succeed([...args, "--out", out, "--master", master]);
  const text = (name) => readFileSync(join(out, name), "utf8");
  return { out, stdout, stderr, text, summary: () => summaryIn(out) };
}

/** `more` are arguments for Spark alone. */
export async function onBoth(url, args, more = []) {
  const [there, here] = await Promise.all([runOn(url, [...args, ...more]), runOn("local[1]", args)]);
  return { there, here };
}
