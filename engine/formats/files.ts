// Turns the paths of a read into a list of files, and tells their format.
import { readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { fail } from "../errors.js";
import type { InputFile } from "./format.js";
import { parseFolderName } from "./partition-folders.js";
import { describeText, firstBytes, readHead } from "./text/input.js";

/** Spark's rule: such names are markers, checksums and unfinished output. */
const isHidden = (name: string): boolean => name.startsWith("_") || name.startsWith(".");

function filesUnder(path: string, folders?: InputFile["folders"]): InputFile[] {
  const stats = statSync(path);
  if (stats.isFile()) return [{ path, size: stats.size, modified: stats.mtimeMs, folders }];
  if (!stats.isDirectory())
    fail(`${path} is a pipe or a device, which cannot be read twice. Save its content to a file first.`);
  const entries = readdirSync(path, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const partition = entry.isFile() || entry.name.startsWith(".") ? undefined : parseFolderName(entry.name);
    if (!partition && isHidden(entry.name)) return [];
    return filesUnder(join(path, entry.name), partition ? [...(folders ?? []), partition] : folders);
  });
}

async function expand(path: string): Promise<string[]> {
  if (statSync(path, { throwIfNoEntry: false })) return [path];
  if (!/[*?[{]/.test(path)) fail(`${path} does not exist; check the path.`);
  const { glob } = await import("tinyglobby");
  const matches = await glob(path, { absolute: true, onlyFiles: false, expandDirectories: false });
  const visible = matches.filter((match) => !isHidden(basename(match))).sort();
  return visible.length > 0 ? visible : fail(`No file matches ${path}; check the pattern.`);
}

/** Files in the order given, and by name within a folder or glob. A file that one path reaches twice counts once. */
export async function listFiles(paths: string[]): Promise<InputFile[]> {
  const files: InputFile[] = [];
  for (const path of paths) {
    const found = (await expand(path)).flatMap((match) => filesUnder(match));
    for (const file of new Map(found.map((each) => [each.path, each])).values()) files.push(file);
  }
  return files;
}

async function formatOf(file: InputFile): Promise<string> {
  const ending = /\.(csv|tsv|json|jsonl|ndjson|parquet)(\.gz)?$/i.exec(file.path)?.[1].toLowerCase();
  if (ending) return ending.includes("json") ? "json" : ending === "parquet" ? ending : "csv";
  const magic = firstBytes(file.path, 4);
  if (magic.toString() === "PAR1") return "parquet";
  const head = await readHead(file, await describeText(file, {}), 256);
  return /^\s*(\[\s*)?\{/.test(Buffer.from(head).toString()) ? "json" : "csv";
}

/** The one format of `files`, from their names or else their first bytes. */
export async function detectFormat(files: InputFile[]): Promise<string> {
  const examples = new Map<string, string>();
  for (const file of files) if (file.size > 0) examples.set(await formatOf(file), file.path);
  if (examples.size > 1) {
    const kinds = [...examples].map(([format, path]) => `${path} is ${format}`).join(" and ");
    fail(`The input mixes formats: ${kinds}. Name files of one format, with a glob if need be.`);
  }
  return [...examples.keys()][0] ?? "csv";
}
