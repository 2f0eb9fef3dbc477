// A CSV parser that reads one character at a time: the twin that the SIMD kernel is held to.

const isLineEnd = (character) => character === "\n" || character === "\r";

/** Gives `records`, arrays of strings and nulls, and `unclosed` when a quote is still open at the end. */
export function parsePlainly(text, { delimiter = ",", quote = '"', escape = null } = {}) {
  const records = [];
  const endsField = (at) => at >= text.length || text[at] === delimiter || isLineEnd(text[at]);
  let at = 0;

  function field() {
    const start = at;
    if (text[at] === quote) {
      let value = "";
      for (at++; text[at] !== quote || text[at + 1] === quote; at++) {
        if (at >= text.length) return undefined;
        if (text[at] === quote) at++;
        else if (text[at] === escape) value += text[++at] === quote || text[at] === escape ? "" : escape;
        value += text[at];
      }
      for (at++; text[at] === " ";) at++;
      if (endsField(at)) return value || null;
    }
    while (!endsField(at)) at++;
    return text.slice(start, at) || null;
  }

  for (;;) {
    at += /^( *([\r\n]|$))*/.exec(text.slice(at))[0].length;
    if (at >= text.length) return { records, unclosed: false };
    const record = [];
    do {
      record.push(field());
      if (record.at(-1) === undefined) return { records, unclosed: true };
    } while (text[at++] === delimiter);
    records.push(record);
  }
}
