// A job that runs the manual's programs one after another, since starting a process takes longer than most of them.
// Each line of its input is the path of a program. It answers with a line of JSON: what that printed, and its error.
import { dirname } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { SparkSession } from "minispark";

const answer = process.stdout.write.bind(process.stdout);
let printed;
for (const name of ["stdout", "stderr"]) {
  process[name].write = (text, ...rest) => {
    printed[name] += text;
    rest.findLast((last) => typeof last === "function")?.();
    return true;
  };
}

for await (const path of createInterface(process.stdin)) {
  printed = { stdout: "", stderr: "" };
  process.chdir(dirname(path));
  await import(pathToFileURL(path).href).catch((error) => (printed.error = error.stack));
  // Some programs leave that to their exit, and one that failed never got there.
  await (await SparkSession.builder().getOrCreate()).stop();
  answer(`${JSON.stringify(printed)}\n`);
}
