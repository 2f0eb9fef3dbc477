// The options of readers and writers. One that is unknown is refused, because ignoring it could misread a file.
import { fail } from "../errors.js";
import type { Options } from "../plan/logical.js";
import { parseFlag } from "../settings.js";
import { suggest } from "../suggest.js";

const READ_OPTIONS = [
  ...["header", "inferSchema", "sep", "delimiter", "quote", "escape", "nullValue", "multiLine", "skipLines"],
  ...["encoding", "charset", "mode", "columnNameOfCorruptRecord", "fileNameColumn", "mergeSchema"],
];
const WRITE_OPTIONS = [
  "header",
  "sep",
  "delimiter",
  "nullValue",
  "escapeFormulas",
  "ignoreNullFields",
  "compression",
  "singleFile",
];

export function checkOptions(options: Options, side: "read" | "write"): void {
  const known = side === "read" ? READ_OPTIONS : WRITE_OPTIONS;
  for (const name of Object.keys(options)) {
    if (!known.some((option) => option.toLowerCase() === name)) {
      fail(`The ${side} option "${name}" is not supported. ${suggest(name, known)}`);
    }
  }
}

export function flagOption(options: Options, name: string): boolean | undefined {
  const text = options[name.toLowerCase()];
  return text === undefined ? undefined : parseFlag(text, `The option ${name}`);
}

/** The byte of a one-character option; -1 for "none" or the empty string. */
export function characterOption(options: Options, name: string): number | undefined {
  const text = options[name]?.replace(/^\\t$/, "\t");
  if (text === undefined) return undefined;
  if (text === "" || text === "none" || text === "\0") return -1;
  if (text.length === 1 && text < "\x80" && !/[\r\n]/.test(text)) return text.charCodeAt(0);
  return fail(`The option ${name} is "${text}". Set it to a single ASCII character.`);
}

export function delimiterOption(options: Options): number | undefined {
  const delimiter = characterOption(options, "sep") ?? characterOption(options, "delimiter");
  return delimiter === -1 ? fail("The option sep is empty. Set it to the character that separates fields.") : delimiter;
}

export function choiceOption<T extends string>(options: Options, name: string, choices: readonly T[]): T {
  const text = options[name]?.toLowerCase() ?? choices[0];
  return (
    choices.find((choice) => choice === text) ??
    fail(`The option ${name} is "${options[name]}". Set it to one of: ${choices.join(", ")}.`)
  );
}
