// Reads a script file as editors on any system save it.
import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { MinisparkError } from "minispark";

export interface Script {
  text: string;
  /** For errors. A script from the command line has none. */
  name?: string;
}

/** By the byte-order mark, or else by the zero byte that UTF-16 gives the first character of any SQL. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

function decode(bytes: Uint8Array, name: string): string {
  const encoding = encodingOf(bytes);
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text;
  } catch {
    // Reported below, with its place.
  }
  const [readable] = new TextDecoder(encoding).decode(bytes).split(/[\0\uFFFD]/, 1);
  throw new MinisparkError(
    `${name}, line ${readable.split("\n").length}: this is not UTF-8 or UTF-16 text. Save the script as UTF-8.`,
  );
}

async function bytesOf(path: string): Promise<Uint8Array> {
  if (path === "-") return buffer(process.stdin);
  return readFile(path).catch((error: NodeJS.ErrnoException) => {
    const problem = { ENOENT: "does not exist", EISDIR: "is a folder" }[error.code ?? ""];
    throw problem ? new MinisparkError(`${path} ${problem}; name a file of SQL statements.`) : error;
  });
}

/** `path` is "-" for standard input. */
export async function readScript(path: string): Promise<Script> {
  const name = path === "-" ? "standard input" : path;
  const text = decode(await bytesOf(path), name).replace(/\r*\n|\r/g, "\n");
  // DOS programs end a file with Ctrl-Z.
  return { name, text: text.endsWith("\x1a") ? text.slice(0, -1) : text };
}
