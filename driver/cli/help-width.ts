// Takes the place of the package string-width in the bundled yargs, which lays out its help at every start. That
// package builds Unicode's tables of emoji and graphemes as it loads, and our help has neither.

export default function helpWidth(text: string): number {
  return text.length;
}
