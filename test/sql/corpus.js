// Reads the files of statements and recorded answers. README.md describes the format; record.py writes it.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";

const FOLDER = import.meta.dirname;

/** An answer is `{ columns, rows }` or `{ error }`. */
function addLine(answer, line) {
  const rest = line.slice(2);
  if (line[0] === "!") return { error: rest };
  if (line[0] === ":") return { columns: JSON.parse(rest), rows: [] };
  return { ...answer, rows: [...answer.rows, JSON.parse(rest)] };
}

function read(path) {
  const entries = [];
  const settings = {};
  let entry = { sql: "" };
  for (const [i, line] of readFileSync(join(FOLDER, path), "utf8").split(/\r?\n/).entries()) {
    const mark = /^-- (differs|refuses|gives): (.*)/.exec(line);
    const setting = /^SET (\S+)=(.*);$/.exec(line);
    if (/^--[:>!]/.test(line)) entries.at(-1).spark = addLine(entries.at(-1).spark, line.slice(2));
    else if (mark) entry[mark[1]] = mark[1] === "gives" ? addLine(entry.gives, mark[2]) : mark[2];
    else if (setting) settings[setting[1]] = setting[2];
    else if (line && !line.startsWith("--")) {
      entry.place ??= `${basename(path)}:${i + 1}`;
      entry.sql += `${line}\n`;
      if (line.endsWith(";")) {
        entries.push({ ...entry, sql: entry.sql.slice(0, -2), settings: { ...settings } });
        entry = { sql: "" };
      }
    }
  }
  return entries;
}

export const SHARED_TABLES = read("tables.sql");

/** The statements of each file in queries/, by its name without `.sql`. */
export const TOPICS = Object.fromEntries(
  readdirSync(join(FOLDER, "queries")).map((name) => [basename(name, ".sql"), read(join("queries", name))]),
);
