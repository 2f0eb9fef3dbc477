// The usual ways in which a definition's generated code calls an ordinary function.
import { type Code, join, js } from "../codegen/code.js";
import { bug, fail } from "../errors.js";
import { equalText, type Text } from "../values/text.js";
import { sessionZone } from "../values/zone.js";
import { Operand, type ScalarFunction, type Site, type Statements } from "./define.js";

type Plain = (...args: never[]) => unknown;
type Emit = (args: Operand[], site: Site) => Code;

export const listed = (items: unknown[]): Code =>
  join(
    items.map((item) => js`${item}`),
    js`, `,
  );

export const invoke = (compute: Plain, ...args: unknown[]): Code => js`${compute}(${listed(args)})`;

/** `compute` takes the arguments. */
export const calling =
  (compute: Plain): Emit =>
  (args) =>
    invoke(compute, ...args);

/** `compute` takes the arguments and then a Text for its result. */
export const intoText =
  (compute: Plain): Emit =>
  (args, site) =>
    invoke(compute, ...args, site.scratch());

/** `compute` takes the arguments and then the session's time zone. */
export const inZone =
  (compute: Plain): Emit =>
  (args, { call }) =>
    invoke(compute, ...args, sessionZone(call.mode.zone));

/** `compute` takes the arguments and then whether ANSI mode is on. */
export const withAnsi =
  (compute: Plain): Emit =>
  (args, { call }) =>
    invoke(compute, ...args, call.mode.ansi);

const encoded = (value: string | null, out: Text): Text | null => (value === null ? null : out.assign(value));

/** A JavaScript string or null, as the result of a call. */
export const asText = (value: Code, site: Site): Code => invoke(encoded, value, site.scratch());

/** `compute` takes and gives JavaScript strings in place of Text. */
export const onStrings =
  (compute: Plain): Emit =>
  (args, site) => {
    const result = invoke(compute, ...args.map((arg) => (arg.type.kind === "string" ? js`${arg}.toString()` : arg)));
    return site.call.type.kind === "string" ? asText(result, site) : result;
  };

/** What `prepare` makes of a string argument, such as a pattern. It runs again only when the string changes. */
export function prepared(argument: Code, prepare: (text: string) => unknown): Code {
  let last: Text | undefined;
  let result: unknown;
  return invoke(function recall(text: Text) {
    if (!last || !equalText(last, text)) [result, last] = [prepare(text.toString()), text.copy()];
    return result;
  }, argument);
}

export const orNull = (operand: Operand): Code =>
  operand.isNull ? js`(${operand.isNull} ? null : ${operand})` : operand;

/** The `control` of a function that runs on every row. Its null arguments, and a null result, are JavaScript's null. */
export const seeingNulls =
  (emit: Emit) =>
  (out: Statements, site: Site): Operand => {
    const args = site.call.args.map((arg) => new Operand(orNull(out.evaluate(arg)), undefined, arg.type));
    const [value, result] = [out.fresh(), out.variable(site.call.type)];
    out.line(js`const ${value} = ${emit(args, site)};`);
    out.block(js`if (${value} !== null)`, () => out.assign(result, new Operand(value, undefined, site.call.type)));
    return result;
  };

/** Bad input is an error in ANSI mode, and null otherwise. */
export const invalid = (ansi: boolean, message: string): null => (ansi ? fail(message) : null);

/** The try_ form of a function that gives null, with ANSI mode off, where it otherwise fails. */
export function tryForm(name: string, definition: ScalarFunction): ScalarFunction {
  if (!("emit" in definition)) return bug(`${definition.name} has no try_ form`);
  return {
    ...definition,
    name,
    aliases: [],
    display: undefined,
    doc: `As \`${definition.name}\`, with null in place of an error.`,
    emit: (args, site) =>
      definition.emit(args, { ...site, call: { ...site.call, mode: { ...site.call.mode, ansi: false } } }),
  };
}
