// Orderings, window specifications and the WINDOW clause.
import type { Expression, Frame, Ordering } from "../plan/expression.js";
import type { Cursor } from "./cursor.js";
import { MICROS_A_DAY, readInterval, seesInterval } from "./intervals.js";
import type { Token } from "./lexer.js";
import type { Syntax, WindowExpression } from "./syntax.js";

type Specification = Pick<WindowExpression, "partitionBy" | "orderBy" | "frame">;

export function readOrdering(cursor: Cursor, expression: Expression): Ordering<Expression> {
  const descending = cursor.acceptOneOf("ASC", "DESC") === "DESC";
  if (!cursor.accept("NULLS")) return { expression, descending, nullsFirst: !descending };
  const place = cursor.acceptOneOf("FIRST", "LAST") ?? cursor.expected("FIRST or LAST");
  return { expression, descending, nullsFirst: place === "FIRST" };
}

function readFrame(syntax: Syntax): Frame | undefined {
  const { cursor } = syntax;
  const unit = cursor.acceptOneOf("ROWS", "RANGE");
  if (!unit) return undefined;
  let timed = false;
  const distance = (): number => {
    if (cursor.accept("UNBOUNDED")) return Infinity;
    const first = cursor.peek();
    if (unit === "RANGE" && seesInterval(cursor)) {
      const { months, days, micros } = readInterval(cursor);
      if (months !== 0n) cursor.unsupported("a window frame of months or years", "Give it in days.", first);
      timed = true;
      return Number(days * MICROS_A_DAY + micros);
    }
    const bound = syntax.value();
    if (bound.kind !== "literal" || typeof bound.value !== "number") {
      return cursor.reject("the bound of a window frame must be a number.", first);
    }
    return bound.type.kind === "decimal" ? bound.value / 10 ** bound.type.scale : bound.value;
  };
  const bound = (): number => {
    if (cursor.accept("CURRENT", "ROW")) return 0;
    const size = distance();
    const side = cursor.acceptOneOf("PRECEDING", "FOLLOWING") ?? cursor.expected("PRECEDING or FOLLOWING");
    return side === "PRECEDING" ? 0 - size : size;
  };
  const between = cursor.accept("BETWEEN");
  const lower = bound();
  if (between) cursor.expect("AND");
  const upper = between ? bound() : 0;
  return { unit: unit === "ROWS" ? "rows" : "range", lower, upper, ...(timed ? { timed } : {}) };
}

/** A specification, or the token that names one. */
function readSpecification(syntax: Syntax): Specification | Token {
  const { cursor } = syntax;
  if (cursor.seesIdentifier()) return cursor.next();
  return cursor.parenthesized(() => {
    if (cursor.seesIdentifier() && cursor.peek(1).key === ")") return cursor.next();
    const partitioned = cursor.accept("PARTITION", "BY") || cursor.accept("DISTRIBUTE", "BY");
    const partitionBy = partitioned ? cursor.list(syntax.expression) : [];
    const ordered = cursor.accept("ORDER", "BY") || cursor.accept("SORT", "BY");
    const orderBy = ordered ? cursor.list(() => readOrdering(cursor, syntax.expression())) : [];
    return { partitionBy, orderBy, frame: readFrame(syntax) };
  });
}

/** What follows OVER. */
export function readOver(syntax: Syntax, child: Expression): Expression {
  const specification = readSpecification(syntax);
  if ("partitionBy" in specification) return { kind: "window", child, ...specification };
  const use: WindowExpression = { kind: "window", child, partitionBy: [], orderBy: [] };
  syntax.windowUses.push({ name: specification, use });
  return use;
}

export type NamedWindows = Map<string, Specification | Token>;

export function readWindowClause(syntax: Syntax, windows: NamedWindows): void {
  const { cursor } = syntax;
  if (!cursor.accept("WINDOW")) return;
  cursor.list(() => {
    const token = cursor.peek();
    const name = cursor.identifier("a window's name").toLowerCase();
    if (windows.has(name)) cursor.reject(`the window ${token.text} is defined twice. Rename one.`, token);
    cursor.expect("AS");
    windows.set(name, readSpecification(syntax));
  });
}

/** Fills in the uses of named windows, from the one at index `from` on. */
export function bindWindows({ cursor, windowUses }: Syntax, windows: NamedWindows, from: number): void {
  for (const { name, use } of windowUses.splice(from)) {
    let found: Specification | Token | undefined = name;
    for (let hops = 0; found && "text" in found; hops++) {
      found = hops > windows.size ? undefined : windows.get(found.text.toLowerCase());
    }
    Object.assign(use, found ?? cursor.reject(`there is no window ${name.text}. Define it in a WINDOW clause.`, name));
  }
}
