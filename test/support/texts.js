// Texts that are hard on a tokenizer.
import fc from "fast-check";

const ASCII = [
  "not",
  "Good",
  "the",
  "I",
  "DON'T",
  "'",
  "'",
  " ",
  " ",
  " ",
  "\t",
  "\n",
  "\v",
  "!",
  "?",
  ".",
  "42",
  "_",
  "@",
  "[",
  "`",
  "{",
  "/",
  ":",
  "\0",
  "averyveryverylongwordindeed",
];
const OTHERS = [
  "É",
  "é",
  "’",
  "“",
  "İ",
  "Σ",
  "ß",
  "很",
  "好",
  "の",
  "ดี",
  "😀",
  "❤️",
  "ℹ",
  "\u00a0",
  "\u0301",
  "K",
  "—",
];

export const asciiTexts = fc.string({ unit: fc.constantFrom(...ASCII), maxLength: 90, size: "max" });
export const anyTexts = fc.oneof(
  asciiTexts,
  fc.string({ unit: fc.constantFrom(...ASCII, ...OTHERS), maxLength: 50, size: "max" }),
  fc.string({ unit: "binary" }),
);
