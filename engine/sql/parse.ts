// The way into the SQL parser: queries and expressions, from whole texts or from a cursor's position.
import { withinLimits } from "../limits.js";
import type { Expression } from "../plan/expression.js";
import type { LogicalPlan } from "../plan/logical.js";
import { Cursor, type SqlParameters } from "./cursor.js";
import { readCondition, readValue } from "./operators.js";
import { readWholeQuery } from "./queries.js";
import { readAliased } from "./relations.js";
import type { Syntax } from "./syntax.js";
import { bindWindows } from "./windows.js";

export { seesQuery } from "./syntax.js";

function read<T extends object>(cursor: Cursor, rule: (syntax: Syntax) => T): T {
  const syntax: Syntax = {
    cursor,
    query: () => cursor.nested(() => readWholeQuery(syntax)),
    expression: () => cursor.nested(() => readCondition(syntax)),
    value: () => cursor.nested(() => readValue(syntax)),
    tables: new Map(),
    windowUses: [],
  };
  const result = rule(syntax);
  bindWindows(syntax, new Map(), 0);
  return withinLimits(result);
}

function whole<T extends object>(cursor: Cursor, rule: (syntax: Syntax) => T): T {
  const result = read(cursor, rule);
  cursor.expectEnd();
  return result;
}

export const readQuery = (cursor: Cursor): LogicalPlan => read(cursor, ({ query }) => query());
export const readExpression = (cursor: Cursor): Expression => read(cursor, ({ expression }) => expression());

export function parseQuery(text: string, parameters?: SqlParameters): LogicalPlan {
  return whole(new Cursor(text, parameters), ({ query }) => query());
}

const sources = new WeakMap<Expression, string>();

/** An expression, which may end in an alias. */
export function parseExpression(text: string): Expression {
  return whole(new Cursor(text), (syntax) => {
    const [first, child] = [syntax.cursor.peek(), syntax.expression()];
    sources.set(child, syntax.cursor.textFrom(first));
    return readAliased(syntax, child);
  });
}

/** The text that `parseExpression` made an expression from, without its alias. Spark is sent that. */
export const sourceOf = (expression: Expression): string | undefined => sources.get(expression);
