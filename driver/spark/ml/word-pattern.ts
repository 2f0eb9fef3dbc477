// WordTokenizer's definition (engine/ml/features/tokenize.ts) as a regular expression of Java's.

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
/** Unicode has set aside no place for pictographs beyond this. */
const LAST_PICTOGRAPH = 0x1ffff;

/** Java 17 lacks this property, so its ranges are spelled out. */
function pictographs(): string {
  const isOne = (code: number): boolean => /\p{Extended_Pictographic}/u.test(String.fromCodePoint(code));
  let ranges = "";
  for (let code = 0x80; code <= LAST_PICTOGRAPH; code++) {
    if (!isOne(code)) continue;
    const first = code;
    while (isOne(code + 1)) code++;
    ranges += `\\x{${first.toString(16)}}-\\x{${code.toString(16)}}`;
  }
  return ranges;
}

let pattern: string | undefined;

/** Letters are one class, as Java repeats a group by recursion. ASCII is told apart first, as it tries ranges one by one. */
export function wordPattern(): string {
  if (pattern === undefined) {
    const single = UNSPACED + pictographs();
    const letters = String.raw`[a-z0-9[\p{L}\p{N}\p{M}&&[^${single}\x{fe0f}]]]++`;
    pattern = String.raw`${letters}(?:'${letters})*+|[!?]+|(?=[^\x00-\x7f])[${single}]`;
  }
  return pattern;
}
