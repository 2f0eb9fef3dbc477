// The UTF-8 text of a file, whatever its compression and encoding. Positions count bytes of that text.
import { closeSync, createReadStream, fstatSync, openSync, readSync } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { errorCode, fail } from "../../errors.js";
import type { Options } from "../../plan/logical.js";
import { parseCount } from "../../settings.js";
import type { InputFile } from "../format.js";

export interface TextLayout {
  gzip: boolean;
  encoding: string;
  /** Where the records start: after a byte-order mark, and for CSV after the header. */
  dataStart: number;
}

export interface TextInput {
  /** Fills as much of `into` as it can; less only at the end. */
  read(into: Uint8Array): number | Promise<number>;
  close(): void;
}

const STREAM_CHUNK = 1 << 18;
const MAX_LINE_SEARCH = 1 << 28;

/** Only plain UTF-8 can be read from the middle. */
export const isSeekable = ({ gzip, encoding }: TextLayout): boolean => !gzip && encoding === "utf-8";

export function firstBytes(path: string, count: number): Buffer {
  const descriptor = openSync(path, "r");
  try {
    const bytes = Buffer.alloc(count);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, count, 0));
  } finally {
    closeSync(descriptor);
  }
}

function openUnchanged(file: InputFile): number {
  const descriptor = openSync(file.path, "r");
  const { size, mtimeMs } = fstatSync(descriptor);
  if (size === file.size && mtimeMs === file.modified) return descriptor;
  closeSync(descriptor);
  return fail(`${file.path} changed while it was being read. Run the job again once nothing writes to it.`);
}

function plainInput(file: InputFile, position: number): TextInput {
  const descriptor = openUnchanged(file);
  return {
    read(into) {
      let filled = 0;
      for (let count = 1; count > 0 && filled < into.length; filled += count) {
        count = readSync(descriptor, into, filled, into.length - filled, position + filled);
      }
      position += filled;
      return filled;
    },
    close: () => closeSync(descriptor),
  };
}

async function* decodedChunks(file: InputFile, { gzip, encoding }: TextLayout): AsyncGenerator<Uint8Array> {
  const raw = createReadStream("", { fd: openUnchanged(file), highWaterMark: STREAM_CHUNK });
  const chunks: AsyncIterable<Buffer> = gzip ? pipeline(raw, createGunzip({ chunkSize: STREAM_CHUNK }), () => {}) : raw;
  const decoder = encoding === "utf-8" ? undefined : new TextDecoder(encoding, { fatal: true });
  try {
    for await (const chunk of chunks) yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
    if (decoder) yield Buffer.from(decoder.decode(new Uint8Array(0)));
  } catch (error) {
    const code = errorCode(error) ?? "";
    if (code.startsWith("Z_"))
      fail(`${file.path} is a damaged or incomplete gzip file. Download or compress it again.`);
    if (code === "ERR_ENCODING_INVALID_ENCODED_DATA")
      fail(`${file.path} is not ${encoding} text. Set the option encoding to the one that it has.`);
    throw error;
  }
}

function streamedInput(file: InputFile, layout: TextLayout, skip: number): TextInput {
  const chunks = decodedChunks(file, layout);
  let pending: Uint8Array = new Uint8Array(0);
  return {
    async read(into) {
      let filled = 0;
      while (filled < into.length) {
        if (pending.length === 0) {
          const next = await chunks.next();
          if (next.done) break;
          pending = next.value.subarray(skip);
          skip -= next.value.length - pending.length;
        }
        const count = Math.min(pending.length, into.length - filled);
        into.set(pending.subarray(0, count), filled);
        pending = pending.subarray(count);
        filled += count;
      }
      return filled;
    },
    close: () => void chunks.return(undefined).catch(() => {}),
  };
}

export function openText(file: InputFile, layout: TextLayout, position: number): TextInput {
  return isSeekable(layout) ? plainInput(file, position) : streamedInput(file, layout, position);
}

/** Up to `count` bytes from `layout.dataStart`. */
export async function readHead(file: InputFile, layout: TextLayout, count: number): Promise<Uint8Array> {
  const input = openText(file, layout, layout.dataStart);
  try {
    const head = new Uint8Array(count);
    return head.subarray(0, await input.read(head));
  } finally {
    input.close();
  }
}

/** The start of the first line that starts at or after `position`, which is above 0; the end of the file if none does. */
export async function nextLineStart(file: InputFile, layout: TextLayout, position: number): Promise<number> {
  for (let size = 1 << 12; ; size *= 16) {
    const text = await readHead(file, { ...layout, dataStart: position - 1 }, size);
    const end = text.findIndex((byte) => byte === 10 || byte === 13);
    if (end >= 0 && end + 1 < text.length) return position + end + Number(text[end] === 13 && text[end + 1] === 10);
    if (text.length < size || size >= MAX_LINE_SEARCH) return position - 1 + text.length;
  }
}

/** `layout` past the lines that the option `skipLines` asks to leave out. */
export async function skippingLines(file: InputFile, layout: TextLayout, options: Options): Promise<TextLayout> {
  const { skiplines: lines = "0" } = options;
  let { dataStart } = layout;
  for (let left = lines === "0" ? 0 : parseCount(lines, "The option skipLines"); left > 0; left--) {
    const next = await nextLineStart(file, layout, dataStart + 1);
    if (next === dataStart) break;
    dataStart = next;
  }
  return { ...layout, dataStart };
}

function declaredEncoding(options: Options): string {
  const name = options.encoding ?? options.charset ?? "utf-8";
  try {
    return new TextDecoder(name).encoding;
  } catch {
    return fail(`The encoding "${name}" is not supported. Use a name such as utf-8, utf-16le or windows-1252.`);
  }
}

const BINARY_KINDS: [magic: RegExp, what: string][] = [
  [/^504b0304/, "a zip archive or an Excel workbook"],
  [/^d0cf11e0/, "an Excel workbook"],
  [/^5041523115/, "Parquet"],
  [/^(28b52ffd|425a683.3141|fd377a58)/, "compressed by something other than gzip"],
  [/^(fffe0000|0000feff)/, "UTF-32 text"],
];

/** Finds the compression and the encoding. What the file itself marks outranks the options. */
export async function describeText(file: InputFile, options: Options): Promise<TextLayout> {
  const gzip = firstBytes(file.path, 2).toString("hex") === "1f8b";
  const head = Buffer.from(await readHead(file, { gzip, encoding: "utf-8", dataStart: 0 }, 8)).toString("hex");
  const binary = BINARY_KINDS.find(([magic]) => magic.test(head));
  if (binary)
    fail(`${file.path} is ${binary[1]}, which cannot be read as text. Unpack it, or save it as UTF-8 CSV or JSON.`);
  if (head.startsWith("efbbbf")) return { gzip, encoding: "utf-8", dataStart: 3 };
  const marked = /^(fffe|..00..00)/.test(head) ? "utf-16le" : /^(feff|00..00..)/.test(head) ? "utf-16be" : undefined;
  return { gzip, encoding: marked ?? declaredEncoding(options), dataStart: 0 };
}

/** `reviews.csv, line 8,214`, for the byte at `position`. It reads the file up to there. */
export async function placeOf(file: InputFile, layout: TextLayout, position: number): Promise<string> {
  const input = openText(file, layout, 0);
  const buffer = Buffer.allocUnsafe(STREAM_CHUNK);
  const ends = [10, 13].map((byte) => ({ byte, count: 0 }));
  try {
    for (let left = position, count = 1; left > 0 && count > 0; left -= count) {
      count = await input.read(buffer.subarray(0, Math.min(left, buffer.length)));
      const text = buffer.subarray(0, count);
      for (const end of ends)
        for (let at = text.indexOf(end.byte); at >= 0; at = text.indexOf(end.byte, at + 1)) end.count++;
    }
  } finally {
    input.close();
  }
  return `${file.path}, line ${((ends[0].count || ends[1].count) + 1).toLocaleString("en-US")}`;
}
