// The stages from tokens to tokens, for when they cannot be part of the one-pass kernel.
// What needs a JS string is done once for each distinct token.
import { BytesBuilder, withRoom } from "../../columns/builder.js";
import { bytesColumn, type Column, expectLayout, listColumn } from "../../columns/column.js";
import { textAt } from "../../columns/read.js";
import { flatten, take } from "../../columns/take.js";
import { isValid } from "../../columns/validity.js";
import { copyBytes, Text } from "../../values/text.js";
import type { PreparedTransform } from "../family.js";
import type { Ngrams, RemoveStopWords, Tokenize } from "./data.js";
import { lemmaOf } from "./lemmas.js";
import { eachTermFrom, TermTable } from "./term-table.js";
import { splitterOf } from "./tokenize.js";

/** Any tokenizer, by its definition. */
export function tokenize(stage: Tokenize, column: Column): Column {
  const texts = expectLayout(column, "bytes");
  const split = splitterOf(stage);
  const [ends, joined, text] = [new Int32Array(texts.length + 1), new BytesBuilder(texts.length), new Text()];
  let [offsets, count] = [new Int32Array(texts.length * 8 + 1), 0];
  for (let row = 0; row < texts.length; row++) {
    const tokens = isValid(texts.validity, row) ? split(textAt(texts, row, text).toString()) : [];
    offsets = withRoom(offsets, count + tokens.length + 1);
    // Encoding costs by the call, so the tokens of a row go together where each character is sure to be one byte.
    const all = tokens.join("");
    if (text.assign(all).length === all.length) {
      joined.push(text);
      for (let i = 0; i < tokens.length; i++, count++) offsets[count + 1] = offsets[count] + tokens[i].length;
    } else {
      for (const token of tokens) {
        joined.push(text.assign(token));
        offsets[count + 1] = offsets[count++] + text.length;
      }
    }
    ends[row + 1] = count;
  }
  return listColumn(
    ends,
    bytesColumn(offsets.subarray(0, count + 1), joined.finish().bytes, null, null),
    texts.validity,
  );
}

function folded({ caseSensitive, language }: RemoveStopWords, word: string): string {
  return caseSensitive ? word : language ? word.toLocaleLowerCase(language) : word.toLowerCase();
}

/** The words that a lower-case token must equal to be removed. */
export function stopWordSet(stage: RemoveStopWords): Set<string> {
  return new Set(stage.words.map((word) => folded(stage, word)));
}

export function stopWordRemover(stage: RemoveStopWords): PreparedTransform {
  const [words, seen] = [stopWordSet(stage), new TermTable()];
  // By a token's number plus 1, so that a null is kept.
  let isKept = Uint8Array.of(1);
  const run = (column: Column): Column => {
    const { offsets, items, length, validity } = expectLayout(column, "list");
    seen.forgetIfLarge();
    const known = seen.size;
    const numbers = seen.add(items);
    isKept = withRoom(isKept, seen.size + 1);
    eachTermFrom(seen, known, (token, number) => (isKept[number + 1] = words.has(folded(stage, token)) ? 0 : 1));
    const [ends, kept] = [new Int32Array(length + 1), new Int32Array(numbers.length)];
    for (let row = 0, count = 0, flags = isKept; row < length; row++) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++) {
        kept[count] = at;
        count += flags[numbers[at] + 1];
      }
      ends[row + 1] = count;
    }
    return listColumn(ends, take(items, kept.subarray(0, ends[length])), validity);
  };
  return { run, dispose: () => seen.dispose() };
}

export function lemmatizer(): PreparedTransform {
  const [seen, text] = [new TermTable(), new Text()];
  let lemmas = new BytesBuilder();
  const run = (column: Column): Column => {
    const { offsets, items, validity } = expectLayout(column, "list");
    if (seen.forgetIfLarge()) lemmas = new BytesBuilder();
    const numbers = seen.add(items);
    eachTermFrom(seen, lemmas.length, (token) => lemmas.push(text.assign(lemmaOf(token))));
    const dictionary = lemmas.finish();
    const codes = items.validity ? numbers.map((number) => Math.max(number, 0)) : numbers;
    return listColumn(offsets, bytesColumn(dictionary.offsets, dictionary.bytes, codes, items.validity), validity);
  };
  return { run, dispose: () => seen.dispose() };
}

/** How Spark spells a null inside an n-gram. */
const NULL_TOKEN = Text.of("null");

export function ngrams({ min, max }: Ngrams, column: Column): Column {
  const { offsets, items, length, validity } = expectLayout(column, "list");
  const tokens = flatten(expectLayout(items, "bytes"));
  // With a space after each token, every n-gram is one run of bytes.
  const spaced = new Uint8Array(tokens.bytes.length + tokens.length * (tokens.validity ? 5 : 1));
  const [starts, text] = [new Int32Array(tokens.length + 1), new Text()];
  for (let token = 0; token < tokens.length; token++) {
    const { bytes, start, end } = isValid(tokens.validity, token) ? textAt(tokens, token, text) : NULL_TOKEN;
    copyBytes(bytes, start, end, spaced, starts[token]);
    spaced[(starts[token + 1] = starts[token] + end - start + 1) - 1] = 32;
  }
  const [ends, grams] = [new Int32Array(length + 1), new BytesBuilder(tokens.length)];
  for (let row = 0; row < length; row++) {
    for (let n = min; n <= Math.min(max, offsets[row + 1] - offsets[row]); n++) {
      for (let first = offsets[row]; first + n <= offsets[row + 1]; first++)
        grams.pushBytes(spaced, starts[first], starts[first + n] - 1);
    }
    ends[row + 1] = grams.length;
  }
  return listColumn(ends, grams.finish(), validity);
}
