// Pieces of generated JavaScript, and the only place that compiles them.
//
// Source text comes from template literals in this repository and from integers, and from nowhere
// else: any other value placed in a js`` template is handed to the compiled function as an argument.
// That is why a user's text can never become code, and why plans of one shape share one compilation.

interface Constant {
  value: unknown;
}

export class Code {
  constructor(readonly parts: readonly (string | Constant)[]) {}
}

/** Neighbouring texts become one. Every task generates its code anew, and copies the parts at each level of nesting. */
function append(parts: (string | Constant)[], more: Code["parts"]): void {
  for (const part of more) {
    const last = parts[parts.length - 1];
    if (typeof part === "string" && typeof last === "string") parts[parts.length - 1] = last + part;
    else parts.push(part);
  }
}

export function js(source: TemplateStringsArray, ...holes: unknown[]): Code {
  const parts: (string | Constant)[] = [source[0]];
  holes.forEach((hole, i) => {
    if (hole instanceof Code) append(parts, hole.parts);
    else parts.push({ value: hole });
    append(parts, [source[i + 1]]);
  });
  return new Code(parts);
}

/** An integer that belongs to the shape of the plan, such as a column's position. */
export function int(value: number): Code {
  return new Code([String(Math.trunc(value))]);
}

export function join(pieces: Code[], separator: Code = js`\n`): Code {
  const parts: (string | Constant)[] = [""];
  pieces.forEach((piece, i) => {
    if (i > 0) append(parts, separator.parts);
    append(parts, piece.parts);
  });
  return new Code(parts);
}

type Factory = (constants: unknown[]) => unknown;

const MAX_CACHED = 500;
const factories = new Map<string, Factory>();

/** Evaluates `code`, a function expression of the type `F`. */
export function compile<F>(code: Code): F {
  const constants: unknown[] = [];
  let source = "";
  // Different helpers get separate compilations, so that V8 sees one target at each call.
  let helpers = "";
  for (const part of code.parts) {
    if (typeof part === "string") source += part;
    else {
      source += `k${constants.push(part.value) - 1}`;
      if (typeof part.value === "function") helpers += `${part.value.name} `;
    }
  }
  const key = helpers + source;
  let factory = factories.get(key);
  if (!factory) {
    const bindings = constants.map((_, i) => `const k${i} = k[${i}];`).join("");
    // eslint-disable-next-line no-new-func
    factory = new Function("k", `"use strict";${bindings}\nreturn ${source}`) as Factory;
  }
  factories.delete(key);
  factories.set(key, factory);
  if (factories.size > MAX_CACHED) factories.delete(factories.keys().next().value ?? key);
  return factory(constants) as F;
}
