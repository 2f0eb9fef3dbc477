// The way into the SQL parser: queries and expressions, from whole texts or from a cursor's position.
import type { Expression } from "../plan/expression.js";
import type { LogicalPlan } from "../plan/logical.js";
import { Cursor, type SqlParameters } from "./cursor.js";

export const seesQuery = (cursor: Cursor): boolean =>
  ["SELECT", "WITH", "VALUES", "TABLE", "FROM", "("].includes(cursor.peek().key);
export const readQuery = (cursor: Cursor): LogicalPlan => cursor.unsupported("a query");
export const readExpression = (cursor: Cursor): Expression => cursor.unsupported("an expression");
export const parseQuery = (text: string, parameters?: SqlParameters): LogicalPlan =>
  readQuery(new Cursor(text, parameters));
export const parseExpression = (text: string): Expression => readExpression(new Cursor(text));
