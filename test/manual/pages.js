// Reads the pages of the manual: their examples, links and headings.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/files.js";

const FENCED = /^( *)```(\w*)\n(.*?)^\1```$/gms;

export const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

const textOf = (page) => readFileSync(join(ROOT, page), "utf8");
const proseOf = (page) => textOf(page).replace(FENCED, "");

/** Each command on one line, without its comment. */
const commandsIn = (script) =>
  script
    .replace(/ *\\\n */g, " ")
    .split("\n")
    .map((line) => line.replace(/(^| +)# .*/, "").trim())
    .filter(Boolean);

/**
 * An example is a block with a language, or one command of a shell block. A `text` block is what the example before it
 * prints, and so is a comment after `console.log`. A block without a language is a figure.
 */
function examplesOf(page) {
  const examples = [];
  for (const [, , language, code] of textOf(page).matchAll(FENCED)) {
    if (language === "text") examples.at(-1).prints.push(code);
    else if (language === "sh") examples.push(...commandsIn(code).map((code) => ({ language, code, prints: [] })));
    else if (language) {
      const prints = [...code.matchAll(/console\.log\(.*; \/\/ (.*)|\.explain\(\);\n\/\/ (.*)/g)].map(
        (m) => m[1] ?? m[2],
      );
      examples.push({ language, code, prints, file: /^\/\/ ([\w-]+\.ts)\n/.exec(code)?.[1] });
    }
  }
  return examples.map((example) => ({ page, ...example }));
}

export const EXAMPLES = PAGES.flatMap(examplesOf);

/** Whether it runs as it stands. Any other block of code goes on from the whole program before it. */
export const isWholeProgram = ({ code }) => /^import .*SparkSession\.builder\(\)/ms.test(code);

export const linksOf = (page) =>
  [
    ...proseOf(page)
      .replace(/`[^`\n]*`/g, "``")
      .matchAll(/\]\(([^)\s]+)\)/g),
  ].map((match) => match[1]);

/** As GitHub makes them, which numbers a heading that comes again. */
export function anchorsOf(page) {
  const names = [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return names.map((name, i) => {
    const earlier = names.slice(0, i).filter((other) => other === name).length;
    return earlier === 0 ? name : `${name}-${earlier}`;
  });
}
