// Loads the modules that UDFs name. Each URL carries the id of its job, so a cluster that outlives the job reads
// edited files anew; packages in node_modules are loaded once for all jobs.
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { getHeapStatistics } from "node:v8";

const require = createRequire(import.meta.url);
const distUrl = (name: string): string => pathToFileURL(require.resolve(`#dist/${name}`)).href;

const MAX_JOBS = 100;
const MAX_LOADED_BYTES = 64 << 20;

const jobs = new Set<string>();
let loadedBytes = 0;
let prepared: Promise<void> | undefined;

function usedBytes(): number {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

/** Node.js never unloads a module, so those of past jobs pile up until the process is replaced. */
export const isWorn = (): boolean => jobs.size >= MAX_JOBS || (jobs.size > 1 && loadedBytes >= MAX_LOADED_BYTES);

async function prepareForUserCode(): Promise<void> {
  process.setSourceMapsEnabled(true);
  const entries = [
    ["minispark", distUrl("index.js")],
    ["minispark/ml", distUrl("ml.js")],
  ] as const;
  const hooks = (await import(distUrl("job-hooks.js"))) as { installHooks(entries: Map<string, string>): void };
  hooks.installHooks(new Map(entries));
}

export async function loadUserModule(url: string): Promise<Record<string, unknown>> {
  await (prepared ??= prepareForUserCode());
  const { search } = new URL(url);
  if (!jobs.has(search)) {
    jobs.add(search);
    // CommonJS modules are cached by path alone.
    for (const file of Object.keys(require.cache)) if (!file.includes("node_modules")) delete require.cache[file];
  }
  const before = usedBytes();
  const module = (await import(url)) as Record<string, unknown>;
  if (search) loadedBytes += Math.max(0, usedBytes() - before);
  return module;
}
