// Loads the modules that UDFs name. Each URL carries the id of its job, so a cluster that outlives the job reads
// edited files anew; packages in node_modules are loaded once for all jobs.
import { createRequire, register } from "node:module";
import { pathToFileURL } from "node:url";

const require = createRequire(import.meta.url);
const distUrl = (name: string): string => pathToFileURL(require.resolve(`#dist/${name}`)).href;

const jobs = new Set<string>();

export function loadUserModule(url: string): Promise<Record<string, unknown>> {
  if (jobs.size === 0) {
    process.setSourceMapsEnabled(true);
    const entries = [
      ["minispark", distUrl("index.js")],
      ["minispark/ml", distUrl("ml.js")],
    ] as const;
    register(distUrl("job-hooks.js"), { data: new Map(entries) });
  }
  const { search } = new URL(url);
  if (!jobs.has(search)) {
    jobs.add(search);
    // CommonJS modules are cached by path alone.
    for (const file of Object.keys(require.cache)) if (!file.includes("node_modules")) delete require.cache[file];
  }
  return import(url) as Promise<Record<string, unknown>>;
}
