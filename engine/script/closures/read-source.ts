// Reads the source of a function: which outer variables it names and assigns, and where each word of it was written.
//
// V8 does the parsing. It keeps a variable in a closure's scope only when an inner function really refers to it, so
// the source is compiled within declarations of every word that it contains, and the survivors are its free variables.
import { findSourceMap } from "node:module";
import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { enclose, placeOfCopy } from "./compile.js";
import type { Place } from "./graph.js";
import { inspectFunction, type Location } from "./inspect.js";

export interface Usage {
  variables: string[];
  /** Those of them that it gives a new value. Filling one on first use, with `??=` or `||=`, loses nothing. */
  assigned: string[];
  /** Whether it is an arrow function that names the `this` around it. */
  usesThis: boolean;
}

export const NAME = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`;
const WORDS = new RegExp(NAME, "gu");
const MARK = "$assigned";
/** What may be an assignment or a declaration. Marking both alike lets a local variable still hide an outer one. */
const TARGETS = new RegExp(
  [
    String.raw`${NAME}(?=\s*(?:(?:[-+*/%&|^]|\*\*|<<|>>>?|&&)?=(?![=>])|\+\+|--))`,
    String.raw`(?<=(?:\+\+|--|\blet\s|\bvar\s)\s*)${NAME}(?![\p{ID_Continue}$]|\s*[.[(])`,
    String.raw`(?<=[;{(\n]\s*[[{][\w$\s,]*)${NAME}(?=[\w$\s,]*[\]}]\s*=(?![=>]))`,
  ].join("|"),
  "gu",
);
const MAX_CACHED = 1000;
const usages = new Map<string, Usage>();

function freeAmong(source: string, names: string[]): string[] {
  if (names.length === 0) return [];
  const { scopes } = inspectFunction(enclose(source, names));
  return names.filter((name) => scopes.some((scope) => name in scope));
}

/** `new.target` is allowed exactly where `this` is a function's own. */
function usesOuterThis(source: string): boolean {
  const probe = source.replace(/(?<![\w$]|[^.]\.)this(?![\w$])/g, "new.target");
  try {
    if (probe !== source) new Script(`(${probe}\n)`);
    return false;
  } catch (error) {
    return error instanceof SyntaxError && error.message.includes("new.target");
  }
}

/** Throws a SyntaxError for source that means nothing outside its module or class. */
export function usageOf(source: string, isDeclared: (name: string) => boolean): Usage {
  const names = [...new Set(source.match(WORDS))].filter((name) => name !== "arguments" && isDeclared(name));
  const key = `${names.join()}\n${source}`;
  let usage = usages.get(key);
  if (!usage) {
    enclose(source, []);
    const variables = freeAmong(source, names);
    const marked = source.replace(TARGETS, (name) => (variables.includes(name) ? name + MARK : name));
    const targets = freeAmong(marked, marked === source ? [] : variables.map((name) => name + MARK));
    const assigned = variables.filter((name) => targets.includes(name + MARK));
    if (usages.size === MAX_CACHED) usages.clear();
    usages.set(key, (usage = { variables, assigned, usesThis: usesOuterThis(source) }));
  }
  return usage;
}

/** The members that the source reads from a variable; undefined when it also uses the variable in some other way. */
export function membersRead(source: string, variable: string): string[] | undefined {
  const uses = [...source.matchAll(new RegExp(String.raw`(${NAME})(?=(?:\.(${NAME}))?)`, "gu"))];
  const members = uses.filter((use) => use[1] === variable).map((use): string | undefined => use[2]);
  return members.every((member) => member !== undefined) ? [...new Set(members)] : undefined;
}

/** V8 locates a function by its parameters, and a class by those of its constructor. */
function anchorIn(source: string): number {
  if (/^(async\s*)?(\(|[\w$]+\s*=>)/.test(source)) return 0;
  return Math.max(0, source.search(/^class\b/.test(source) ? /(?<=\sconstructor\s*)\(/ : /\(/));
}

export function placeOf(source: string, { url, line, column }: Location): Place {
  const copied = placeOfCopy(url);
  if (copied) return copied;
  const before = source.slice(0, anchorIn(source)).split("\n");
  const firstLine = line - before.length + 1;
  const firstColumn = before.length === 1 ? column - before[0].length : 0;
  const map = url ? findSourceMap(url) : undefined;
  const marks = source.split("\n").map((text, i) =>
    [...text.matchAll(WORDS)].flatMap(({ index }) => {
      const [ownLine, ownColumn] = [firstLine + i, index + (i === 0 ? firstColumn : 0)];
      const entry = map?.findEntry(ownLine, ownColumn) ?? {};
      return "originalLine" in entry
        ? [index, Number(entry.originalLine), Number(Reflect.get(entry, "originalColumn"))]
        : [index, ownLine, ownColumn];
    }),
  );
  return { file: isAbsolute(url) ? pathToFileURL(url).href : url || "anonymous", marks };
}
