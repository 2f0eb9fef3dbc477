// Function calls, with the functions that have a syntax of their own.
import { randomInt } from "node:crypto";
import { aliased, callOf, constant, type Expression } from "../plan/expression.js";
import { BOOLEAN, type DataType, INT, LONG, NULL } from "../types/data-type.js";
import { parseType, readType } from "../types/ddl.js";
import { textLiteral } from "./literals.js";
import type { Syntax } from "./syntax.js";
import { readOver } from "./windows.js";

type Form = (syntax: Syntax, name: string) => Expression;

/** Types whose names are also functions that cast. */
const CASTING = "boolean tinyint smallint int bigint float double decimal string binary date timestamp".split(" ");

/** In SQL, a column keeps its name through one cast, but not through two. */
export function castOf(child: Expression, type: DataType, lenient: boolean): Expression {
  const result: Expression = { kind: "cast", child, type, lenient };
  return child.kind === "cast" ? { kind: "spelled", child: result, spelling: [] } : result;
}

const cast: Form = ({ cursor, expression }, name) => {
  const child = expression();
  cursor.expect("AS");
  return castOf(child, readType(cursor), name === "try_cast");
};

/** Arguments that are parted either by commas or by `words`, in order. */
function wordedArguments({ cursor, value, expression }: Syntax, ...words: string[]): Expression[] {
  const args = [value()];
  if (cursor.accept(",")) return [...args, ...cursor.list(expression)];
  while (args.length <= words.length && cursor.accept(words[args.length - 1])) args.push(value());
  return args;
}

const trim: Form = ({ cursor, expression }) => {
  const side = [",", ")"].includes(cursor.peek(1).key) ? undefined : cursor.acceptOneOf("BOTH", "LEADING", "TRAILING");
  const args = cursor.sees("FROM") ? [] : [expression()];
  if (cursor.acceptOneOf("FROM", ",")) args.push(expression());
  return callOf(side === "LEADING" ? "ltrim" : side === "TRAILING" ? "rtrim" : "trim", ...args);
};

const extract: Form = ({ cursor, value }) => {
  const field = cursor.peek().kind === "string" ? cursor.string() : cursor.identifier("a field such as YEAR");
  if (!cursor.accept(",")) cursor.expect("FROM");
  const source = value();
  const child = callOf("extract", textLiteral(field), source);
  return { kind: "spelled", child, spelling: [`extract(${field} FROM `, 1, ")"] };
};

const position: Form = (syntax) => {
  const sought = syntax.value();
  if (syntax.cursor.accept("IN")) return callOf("locate", sought, syntax.value());
  syntax.cursor.expect(",");
  return callOf("position", sought, ...syntax.cursor.list(syntax.expression));
};

/** An expression with an optional `AS name`, as a struct's member is written. */
export function readMember({ cursor, expression }: Syntax): Expression {
  const value = expression();
  return cursor.accept("AS") ? aliased(value, cursor.identifier()) : value;
}

const FORMS = new Map<string, Form>([
  ["cast", cast],
  ["try_cast", cast],
  ["trim", trim],
  ["extract", extract],
  ["position", position],
  ["substring", (syntax, name) => callOf(name, ...wordedArguments(syntax, "FROM", "FOR"))],
  ["substr", (syntax, name) => callOf(name, ...wordedArguments(syntax, "FROM", "FOR"))],
  ["overlay", (syntax, name) => callOf(name, ...wordedArguments(syntax, "PLACING", "FROM", "FOR"))],
  ["struct", (syntax) => callOf("struct", ...syntax.cursor.list(() => readMember(syntax)))],
]);

/** Functions whose first argument, when they have three, is a unit written as a bare word. */
const TAKE_A_UNIT = ["timestampadd", "timestampdiff", "dateadd", "datediff", "date_add", "date_diff"];

function withUnit(name: string, args: Expression[]): Expression | undefined {
  const [unit, ...rest] = args;
  if (!TAKE_A_UNIT.includes(name) || args.length !== 3 || unit.kind !== "column") return undefined;
  return callOf(name.endsWith("add") ? "timestampadd" : "timestampdiff", textLiteral(unit.name), ...rest);
}

/** The number of arguments that come before the seed. */
const SEEDED: Record<string, number> = { rand: 0, random: 0, randn: 0, uuid: 0, shuffle: 1 };

/** A missing seed is chosen now, so that every action on the query sees the same values. */
function withSeed(name: string, args: Expression[]): Expression {
  const child = callOf(name, ...args, constant(randomInt(2 ** 47), LONG));
  return { kind: "spelled", child, spelling: [`${name}(`, ...args.keys(), ")"] };
}

/** IGNORE NULLS becomes a last argument, after the defaults of those before it. */
function ignoringNulls(name: string, args: Expression[]): Expression[] {
  const defaults = name === "lag" || name === "lead" ? [constant(1, INT), constant(null, NULL)] : [];
  return [...args, ...defaults.slice(args.length - 1), constant(true, BOOLEAN)];
}

/** The call whose name comes next. */
export function readCall(syntax: Syntax): Expression {
  const { cursor } = syntax;
  const first = cursor.next();
  const name = first.text.toLowerCase();
  if (name === "identifier") cursor.unsupported("the IDENTIFIER clause", "Write the name itself.", first);
  const form = FORMS.get(name);
  if (form) return cursor.parenthesized(() => form(syntax, name));

  const readNullTreatment = (): boolean => !cursor.accept("RESPECT", "NULLS") && cursor.accept("IGNORE", "NULLS");
  cursor.expect("(");
  const distinct = cursor.peek(1).key !== ")" && cursor.acceptOneOf("DISTINCT", "ALL") === "DISTINCT";
  let args = cursor.sees(")") ? [] : cursor.list(syntax.expression);
  if (cursor.sees("=>")) cursor.unsupported("a named argument", "Pass the arguments by position.");
  let ignoresNulls = readNullTreatment();
  cursor.expect(")");
  if (CASTING.includes(name) && args.length === 1) {
    const child: Expression = { kind: "cast", child: args[0], type: parseType(name), lenient: false };
    return { kind: "spelled", child, spelling: [0] };
  }
  if (name === "negative" && args.length === 1) {
    return { kind: "spelled", child: callOf(name, ...args), spelling: ["negative(", 0, ")"] };
  }
  if (SEEDED[name] === args.length) return withSeed(name, args);
  if (cursor.sees("WITHIN", "GROUP"))
    cursor.unsupported("WITHIN GROUP", "Use percentile, or sort_array of collect_list.");
  let filter: Expression | undefined;
  if (cursor.accept("FILTER", "(")) {
    cursor.expect("WHERE");
    filter = syntax.expression();
    cursor.expect(")");
  }
  ignoresNulls = readNullTreatment() || ignoresNulls;
  if (ignoresNulls) {
    const allowed = /^(lag|lead|(nth|any|first|last)_value|first|last)$/.test(name);
    if (!allowed) cursor.reject(`${name} does not take IGNORE NULLS. Remove it.`, first);
    args = ignoringNulls(name, args);
  }
  const call = withUnit(name, args) ?? {
    kind: "call",
    name,
    args,
    ...(distinct && { distinct }),
    ...(filter && { filter }),
  };
  return cursor.accept("OVER") ? readOver(syntax, call) : call;
}
