// The only place that compiles the source of users' functions, and the way back from its stack frames to their files.
import { fileURLToPath } from "node:url";
import { compileFunction, constants } from "node:vm";
import type { FunctionSource, Place } from "./graph.js";

/** One copy of a function, with variables of its own. They can be set before or after it is made, which allows cycles. */
export interface Instance {
  make(): object;
  bind(values: unknown[]): void;
}

type Factory = () => [make: () => object, bind: Instance["bind"]];

const MAX_CACHED = 1000;
/** Keeping these lets a function that comes again start with the machine code that it earned before. */
const factories = new Map<string, { factory: Factory; isMethod: boolean; number: number }>();
const places = new Map<number, Place>();
let lastNumber = 0;

/** The source of a method is no expression until it is put in an object. Gives what `use` makes of the first form that parses. */
function withExpression<T>(source: string, use: (code: string, prologue: string, isMethod: boolean) => T): T {
  let first: unknown;
  for (const prologue of ['"use strict";', ""]) {
    for (const isMethod of [false, true]) {
      try {
        return use(isMethod ? `({\n${source}\n})` : `(\n${source}\n)`, prologue, isMethod);
      } catch (error) {
        if (!(error instanceof SyntaxError)) throw error;
        first ??= error;
      }
    }
  }
  throw first;
}

/** An arrow function that would give `source`, within a scope that declares `variables`. It never runs the source. */
export function enclose(source: string, variables: string[]): object {
  const declarations = variables.map((name) => `let ${name};`).join("");
  return withExpression(source, (code, prologue) =>
    compileFunction(`${prologue}${declarations}return () => ${code}`),
  )();
}

export function instantiate({ source, variables, place }: FunctionSource): Instance {
  const key = `${place.file}\n${place.marks.join()}\n${variables.join()}\n${source}`;
  let compiled = factories.get(key);
  if (!compiled) {
    const number = ++lastNumber;
    const declarations = variables.map((name) => `let ${name};`).join("");
    compiled = withExpression(source, (code, prologue, isMethod) => {
      const body = `${prologue}${declarations}return [() => ${code}, (bound$) => { [${variables.join()}] = bound$; }];`;
      const factory = compileFunction(body, [], {
        filename: `${place.file}?closure=${number}`,
        lineOffset: -1,
        importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
      }) as Factory;
      return { factory, isMethod, number };
    });
    places.set(number, place);
    factories.set(key, compiled);
    for (const [oldKey, old] of factories) {
      if (factories.size <= MAX_CACHED) break;
      factories.delete(oldKey);
      places.delete(old.number);
    }
  }
  const [make, bind] = compiled.factory();
  return { bind, make: compiled.isMethod ? () => onlyMember(make()) : make };
}

function onlyMember(holder: object): object {
  const member = Object.getOwnPropertyDescriptor(holder, Reflect.ownKeys(holder)[0]);
  return (member?.value ?? member?.get ?? member?.set) as object;
}

/** The place of a function that instantiate() made, from the URL of its script. */
export function placeOfCopy(url: string): Place | undefined {
  return places.get(Number(/(?:\?|%3F)closure=(\d+)$/.exec(url)?.[1]));
}

/** Rewrites the frames of functions that instantiate() made, so that they name the lines that the user wrote. */
export function restoreStack(stack: string): string {
  return stack.replace(/[^\s(]*\?closure=(\d+):(\d+):(\d+)/g, (frame, number, line, column) => {
    const place = places.get(Number(number));
    const marks = place?.marks[Number(line) - 1];
    if (!place || !marks?.length) return frame;
    let at = 0;
    while (at + 3 < marks.length && marks[at + 3] < Number(column)) at += 3;
    const file = place.file.startsWith("file:") ? fileURLToPath(place.file) : place.file;
    return `${file}:${marks[at + 1] + 1}:${marks[at + 2] + 1}`;
  });
}
