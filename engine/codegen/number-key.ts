// Writes the code that finds the number of a row's key in a KeyTable, by the quickest way that the key allows.
//
// One integer goes to the table as it is. A key whose parts all have small codes is hashed once for each combination.
// Any other is written as words, and hashed in every row.
import { codesOf, KeyMemo, NO_RANGE } from "../columns/key-memo.js";
import { resultsOf } from "../functions/logic.js";
import type { Typed } from "../plan/typed.js";
import { isBytes } from "../types/data-type.js";
import type { Value } from "../values/value.js";
import { type Code, int, join, js } from "./code.js";
import type { Emitter, Step } from "./emitter.js";
import { isInteger, isOneInteger, type KeyPart, wordsOf, writeKey } from "./key-parts.js";

/** The values of an integer part have codes within one range of 2 to this power, such as stars, months or years. */
const RANGE_BITS = 6;
const MAX_CHOICES = 32;

export interface Numbering {
  table: Code;
  parts: KeyPart[];
  /** `find` gives -1 for a key that the table lacks. */
  action: "intern" | "find";
  /** The steps that the parts may have been computed in. */
  steps?: Step[];
  /** Writes what is done for a key that has just been added. */
  whenNew?(): void;
}

/** The constants that an expression such as a CASE picks its value from, if it has no other values. */
function choicesOf(expression: Typed, steps: Step[]): Value[] | undefined {
  if (expression.kind === "literal") return expression.value === null ? [] : [expression.value];
  if (expression.kind === "call") {
    const choices = expression.name === "when" && resultsOf(expression.args).map((arg) => choicesOf(arg, steps));
    return choices && choices.every((own) => own !== undefined) ? choices.flat() : undefined;
  }
  for (const [at, step] of steps.entries()) {
    const source = step.kind === "project" && step.columns.find(({ attribute }) => attribute.id === expression.id);
    if (source) return choicesOf(source.expression, steps.slice(0, at));
  }
  return undefined;
}

/** How a part becomes a code from 0 up to its `size`, of which the last stands for null. */
interface Coding {
  /** Undefined for a column of strings, where the dictionary decides. */
  size?: number;
  /** Gives -1 for a value that has no code. `range` is the part's place in KeyMemo.ranges. */
  code(range: Code): Code;
}

function codingOf(out: Emitter, part: KeyPart, steps: Step[]): Coding | undefined {
  const { expression, column } = part;
  if (isInteger(expression.type)) {
    return {
      size: (1 << RANGE_BITS) + 1,
      code(range) {
        const [low, high] = wordsOf(part);
        const own = js`${low} >> ${int(RANGE_BITS)}`;
        const isInRange = js`${range} === ${own} || (${range} === ${int(NO_RANGE)} && (${range} = ${own}, true))`;
        return js`${high} === ${low} >> 31 && (${isInRange}) ? ${low} & ${int((1 << RANGE_BITS) - 1)} : -1`;
      },
    };
  }
  if (!isBytes(expression.type)) return undefined;
  if (column) return { code: () => js`${out.hoist(js`${column}.codes`)}[i]` };
  const choices = choicesOf(expression, steps);
  if (!choices || choices.length > MAX_CHOICES) return undefined;
  return {
    size: choices.length + 1,
    code: () => js`${join(choices.map((choice, i) => js`${part.value()} === ${choice} ? ${int(i)} :`))} -1`,
  };
}

function lookUp(out: Emitter, { table, parts, action, whenNew }: Numbering, number: Code): void {
  const [method, known] = [action === "find" ? js`find` : js`intern`, out.fresh()];
  if (whenNew) out.line(js`const ${known} = ${table}.size;`);
  if (isOneInteger(parts)) {
    const [low, high] = wordsOf(parts[0]);
    out.line(js`if (${parts[0].isNull ?? js`false`}) { ${table}.addInt(0); ${number} = ${table}.${method}(); }`);
    out.line(js`else ${number} = ${table}.${method}Integer(${low}, ${high});`);
  } else {
    writeKey(out, table, parts);
    out.line(js`${number} = ${table}.${method}();`);
  }
  if (whenNew) out.block(js`if (${number} === ${known})`, whenNew);
}

function recall(out: Emitter, numbering: Numbering, codings: Coding[], number: Code): void {
  const { table, parts, action } = numbering;
  const combinations = codings.reduce((product, { size = 1 }) => product * size, 1);
  const memo = out.hoist(js`${new KeyMemo(parts.length, combinations)}`);
  const strings = parts.flatMap(({ column }, k) => (column && codings[k].size === undefined ? column : []));
  // A key that was not found may be there once the table has grown.
  const version = action === "find" ? js`${table}.size` : js`0`;
  const numbers = out.hoist(js`${memo}.open(${table}, ${version}, [${join(strings, js`, `)}])`);
  const [ranges, combination, done] = [out.hoist(js`${memo}.ranges`), out.fresh(), out.fresh()];
  out.line(js`let ${combination} = -1;`);
  out.block(js`${done}: if (${numbers} !== null)`, () => {
    let sum = js`0`;
    parts.forEach(({ column, isNull }, k) => {
      const [coding, code] = [codings[k], out.fresh()];
      const size = coding.size === undefined ? out.hoist(js`${codesOf}(${column})`) : int(coding.size);
      out.line(js`const ${code} = ${isNull ?? js`false`} ? ${size} - 1 : ${coding.code(js`${ranges}[${int(k)}]`)};`);
      if (coding.size !== undefined) out.line(js`if (${code} < 0) break ${done};`);
      sum = k === 0 ? code : js`(Math.imul(${sum}, ${size}) + ${code}) | 0`;
    });
    out.line(js`${combination} = ${sum}; ${number} = ${numbers}[${combination}] - 2;`);
  });
  out.block(js`if (${number} === -2)`, () => {
    lookUp(out, numbering, number);
    out.line(js`if (${combination} >= 0) ${memo}.remember(${combination}, ${number});`);
  });
}

/** Gives the variable that holds the number. Every loop over one table must have parts of the same types. */
export function numberKey(out: Emitter, numbering: Numbering): Code {
  const { parts, steps = [] } = numbering;
  const number = out.fresh();
  out.line(js`let ${number} = -2;`);
  const codings = parts.map((part) => codingOf(out, part, steps));
  if (!isOneInteger(parts) && codings.every((coding) => coding !== undefined)) recall(out, numbering, codings, number);
  else lookUp(out, numbering, number);
  return number;
}
