// Runs a job's file in this process, as if Node.js had been started on it.
import Module from "node:module";
import { pathToFileURL } from "node:url";
import { useSettings } from "../../engine/stores/access.js";
import { submission } from "../backend/find-cluster.js";
import { distPath } from "../cluster/dist.js";
import { optimizeLater } from "../cluster/tiering.js";
import { reportError } from "./report-error.js";

const ENTRIES = new Map([
  ["minispark", distPath("index.js")],
  ["minispark/ml", distPath("ml.js")],
]);

/** About what a job takes to import all that it needs. */
const LOADING_MILLIS = 300;

async function prepareForUserCode(): Promise<void> {
  process.setSourceMapsEnabled(true);
  const hooks = (await import(pathToFileURL(distPath("job-hooks.js")).href)) as typeof import("./job-hooks.js");
  hooks.installHooks(new Map([...ENTRIES].map(([name, path]) => [name, pathToFileURL(path).href])));
  // The hooks above do not see require().
  const loader = Module as unknown as { _resolveFilename(request: string, ...rest: unknown[]): string };
  const resolveFilename = loader._resolveFilename;
  loader._resolveFilename = (request, ...rest) =>
    ENTRIES.get(request) ?? resolveFilename.call(Module, request, ...rest);
}

export async function loadJob(file: string, args: string[]): Promise<void> {
  process.argv = [process.argv[0], file, ...args];
  // A job may load a model, or write a file, before it has a session.
  useSettings(submission().conf);
  process.on("uncaughtException", (error) => process.exit(reportError(error)));
  // A reader such as head may close the pipe early, which is no failure of the job.
  process.stdout.on("error", (error: NodeJS.ErrnoException) =>
    process.exit(error.code === "EPIPE" ? 0 : reportError(error)),
  );
  if (!file.startsWith(distPath(""))) await prepareForUserCode();
  else if (file.startsWith(distPath("jobs"))) setTimeout(optimizeLater, LOADING_MILLIS).unref();
  await import(pathToFileURL(file).href).catch((error: unknown) => process.exit(reportError(error)));
}
