// The parts of a key in generated code, and how each is written as words.
import { layoutOf } from "../columns/column.js";
import { Operand } from "../functions/define.js";
import type { Typed } from "../plan/typed.js";
import { type DataType, isFloating } from "../types/data-type.js";
import { highWord, lowWord } from "../values/exact.js";
import { type Code, int, join, js } from "./code.js";
import type { Emitter } from "./emitter.js";

/** A part that is a column of the batch is loaded only where its value is needed, which is seldom. */
export interface KeyPart {
  expression: Typed;
  isNull: Code | undefined;
  column?: Code;
  /** For a wide column: its words, and the first of this row's. Copying them never makes a bigint. */
  wide?: { words: Code; at: Code };
  value(): Operand;
}

export function keyPart(out: Emitter, expression: Typed): KeyPart {
  const column = out.column(expression);
  if (!column) {
    const operand = out.evaluate(expression);
    return { expression, isNull: operand.isNull, value: () => operand };
  }
  let isNull: Code | undefined;
  if (expression.nullable) {
    const validity = out.hoist(js`${column}.validity`);
    isNull = out.fresh();
    out.line(js`const ${isNull} = ${validity} !== null && (${validity}[i >> 3] & (1 << (i & 7))) === 0;`);
  }
  const shape = layoutOf(expression.type);
  const wide =
    shape.layout === "wide" ? { words: out.hoist(js`${column}.words`), at: js`i * ${int(shape.width)}` } : undefined;
  return { expression, isNull, column, wide, value: () => out.evaluate(expression) };
}

export function isInteger(type: DataType): boolean {
  const shape = layoutOf(type);
  return shape.layout === "fixed" ? !isFloating(type) : shape.layout === "wide" && shape.width === 2;
}

/** The low and the high word of an integer part. */
export function wordsOf({ wide, value }: KeyPart): [low: Code, high: Code] {
  if (wide) return [js`${wide.words}[${wide.at}]`, js`${wide.words}[${wide.at} + 1]`];
  const operand = value();
  return layoutOf(operand.type).layout === "wide"
    ? [js`${lowWord}(${operand})`, js`${highWord}(${operand})`]
    : [js`(${operand} | 0)`, js`(${operand} >> 31)`];
}

export const isOneInteger = (parts: KeyPart[]): boolean => parts.length === 1 && isInteger(parts[0].expression.type);

function addPresent(key: Code, part: Operand): Code {
  const shape = layoutOf(part.type);
  switch (shape.layout) {
    case "fixed":
      return isFloating(part.type) ? js`${key}.addDouble(${part});` : js`${key}.addInt(+${part});`;
    case "wide":
      return js`${key}.addExact(${part}, ${int(shape.width)});`;
    case "bytes":
      return js`${key}.addText(${part});`;
    case "struct":
      return join(
        shape.members.map((type, i) => {
          const member = new Operand(js`${part}[${int(i)}]`, js`${part}[${int(i)}] === null`, type);
          return flagged(key, member.isNull, addPresent(key, member));
        }),
      );
    case "list":
      return js`${key}.addValue(${part}, ${part.type});`;
  }
}

const flagged = (key: Code, isNull: Code | undefined, add: Code): Code =>
  js`if (${isNull ?? js`false`}) ${key}.addInt(0); else { ${key}.addInt(1); ${add} }`;

/** Writes the parts into `key`. The words do not depend on whether a part is nullable, or is a column. */
export function writeKey(out: Emitter, key: Code, parts: KeyPart[]): void {
  for (const { isNull, column, wide, value } of parts) {
    const add = wide ? js`${key}.addWords(${wide.words}, ${wide.at}, ${column}.width);` : addPresent(key, value());
    out.line(flagged(key, isNull, add));
  }
}
