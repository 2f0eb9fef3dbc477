// The FROM clause: tables, files, subqueries, table functions, joins, lateral views and pivots.
import { randomInt } from "node:crypto";
import { MinisparkError } from "../errors.js";
import { aliased, callOf, type Expression } from "../plan/expression.js";
import { anonymous, type JoinType, type LogicalPlan, type Options } from "../plan/logical.js";
import { resolvePath } from "../stores/paths.js";
import { isIntegral } from "../types/data-type.js";
import type { Cursor } from "./cursor.js";
import { readProperties } from "./properties.js";
import { readAlias, readNames, seesSubquery, type Syntax } from "./syntax.js";

export const FILE_FORMATS = ["csv", "json", "parquet", "text"];

/** What a SELECT without FROM reads. */
export const ONE_ROW = anonymous({ kind: "values", rows: [[]] });

export function readAliased({ cursor, expression }: Syntax, child = expression()): Expression {
  if (cursor.sees("AS", "(")) {
    cursor.next();
    const [name, ...more] = readNames(cursor);
    return { kind: "alias", child, name, more };
  }
  const name = readAlias(cursor);
  return name === undefined ? child : aliased(child, name);
}

function withAlias(cursor: Cursor, plan: LogicalPlan): LogicalPlan {
  const name = readAlias(cursor);
  if (name === undefined) return plan;
  const child = cursor.sees("(") ? anonymous({ kind: "toDF", child: plan, names: readNames(cursor) }) : plan;
  return anonymous({ kind: "alias", child, name: [name] });
}

/** What follows VALUES. */
export function readValues({ cursor, expression }: Syntax): LogicalPlan {
  const row = (): Expression[] => {
    const parenthesized = cursor.sees("(");
    const value = expression();
    return parenthesized && value.kind === "call" && value.name === "struct" ? value.args : [value];
  };
  return withAlias(cursor, anonymous({ kind: "values", rows: cursor.list(row, Infinity) }));
}

/** The reader's options, as in `WITH (sep = ';')`. */
export function readFileOptions(cursor: Cursor): Options {
  if (!cursor.sees("WITH", "(")) return {};
  cursor.next();
  return Object.fromEntries(readProperties(cursor).map(([name, value]) => [name.toLowerCase(), value]));
}

function pathOf(cursor: Cursor, text: string): string {
  try {
    return resolvePath(text);
  } catch (error) {
    // A syntax error would quote the statement, and with it any password in the URL.
    if (error instanceof MinisparkError) throw error;
    return cursor.reject(
      "this is not the URL of a file on this machine. Write it like file:///data/a.csv.",
      cursor.peek(-1),
    );
  }
}

export function readTable({ cursor, tables }: Syntax): LogicalPlan {
  const first = cursor.peek();
  if (["WHERE", "SELECT"].includes(first.key) || cursor.peek(1).key === "BY") cursor.expected("a table");
  const name = cursor.qualifiedName("a table");
  const format = name[0].toLowerCase();
  if (name.length === 2 && FILE_FORMATS.includes(format) && cursor.peek(-1).kind === "quoted") {
    return anonymous({ kind: "read", format, paths: [pathOf(cursor, name[1])], options: readFileOptions(cursor) });
  }
  return (name.length === 1 ? tables.get(format) : undefined) ?? anonymous({ kind: "table", name });
}

function readRange({ cursor, expression }: Syntax): LogicalPlan {
  const first = cursor.next();
  const invalid = (): never =>
    cursor.reject("range takes whole numbers: an end, or a start, an end, a step other than 0 and partitions.", first);
  const args = cursor
    .parenthesized(() => cursor.list(expression))
    .map((arg) =>
      arg.kind === "literal" && isIntegral(arg.type) && typeof arg.value === "number" ? arg.value : invalid(),
    );
  const [start, end, step = 1, partitions] = args.length === 1 ? [0, args[0]] : args;
  if (args.length > 4 || step === 0 || partitions < 1) invalid();
  return anonymous({ kind: "range", start, end, step, partitions });
}

function readGenerator({ cursor, expression }: Syntax): Expression {
  const name = cursor.identifier("a generator such as explode").toLowerCase();
  return callOf(name, ...cursor.parenthesized(() => cursor.list(expression)));
}

function readSample(cursor: Cursor, child: LogicalPlan): LogicalPlan {
  const first = cursor.peek();
  if (!cursor.accept("TABLESAMPLE", "(")) return child;
  const amount = cursor.peek().kind === "number" ? Number(cursor.next().text) : NaN;
  if (Number.isInteger(amount) && cursor.accept("ROWS", ")")) return anonymous({ kind: "limit", child, count: amount });
  if (!(amount <= 100) || !cursor.accept("PERCENT", ")")) {
    cursor.unsupported("this form of TABLESAMPLE", "Write (n ROWS), or (n PERCENT) up to 100.", first);
  }
  const repeatable = cursor.accept("REPEATABLE");
  const seed = repeatable ? cursor.parenthesized(() => cursor.integer()) : randomInt(2 ** 31);
  return anonymous({ kind: "sample", child, lower: 0, upper: amount / 100, seed });
}

function readPivot(syntax: Syntax, child: LogicalPlan): LogicalPlan {
  const { cursor, expression, value } = syntax;
  const item = (): Expression => {
    const found = expression();
    const name = cursor.sees("FOR") ? undefined : readAlias(cursor);
    return name === undefined ? found : aliased(found, name);
  };
  const aggregates = cursor.list(item);
  cursor.expect("FOR");
  if (cursor.sees("(")) cursor.unsupported("PIVOT for several columns", "Join them into one with concat.");
  const column = value();
  cursor.expect("IN");
  const values = cursor.parenthesized(() => cursor.list(item));
  return anonymous({ kind: "pivot", child, column, values, aggregates });
}

function readLateralView(syntax: Syntax, child: LogicalPlan): LogicalPlan {
  const { cursor } = syntax;
  const outer = cursor.accept("OUTER");
  const generator = readGenerator(syntax);
  const table = cursor.sees("AS") ? undefined : readAlias(cursor);
  const first = readAlias(cursor);
  const names = first === undefined ? [] : [first];
  while (names.length > 0 && cursor.accept(",")) names.push(cursor.identifier("a column name"));
  return anonymous({ kind: "generate", child, generator, outer, qualifier: table ? [table] : [], names });
}

function readJoinType(cursor: Cursor): JoinType | undefined {
  const word = cursor.acceptOneOf("INNER", "CROSS", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI");
  if (!word) return cursor.accept("JOIN") ? "inner" : undefined;
  const type = (word === "LEFT" && cursor.acceptOneOf("SEMI", "ANTI")) || word;
  if (["LEFT", "RIGHT", "FULL"].includes(type)) cursor.accept("OUTER");
  cursor.expect("JOIN");
  return type === "CROSS" ? "inner" : (type.toLowerCase() as JoinType);
}

class FromClause {
  constructor(
    private readonly syntax: Syntax,
    /** The lower-case names of the relations that a hint asks to broadcast. */
    private readonly hinted: string[],
  ) {}

  read(): LogicalPlan {
    const { syntax } = this;
    const { cursor } = syntax;
    // As in Spark, a comma binds no more loosely than JOIN.
    let left = this.primary();
    for (let links = 1; ; cursor.limitChain(links++)) {
      if (cursor.accept("LATERAL", "VIEW")) left = readLateralView(syntax, left);
      else if (cursor.sees("UNPIVOT")) cursor.unsupported("UNPIVOT", "Use the generator stack.");
      else if (cursor.accept("PIVOT"))
        left = withAlias(
          cursor,
          cursor.parenthesized(() => readPivot(syntax, left)),
        );
      else {
        const joined = this.join(left);
        if (!joined) return left;
        left = joined;
      }
    }
  }

  private join(left: LogicalPlan): LogicalPlan | undefined {
    const { cursor, expression } = this.syntax;
    const comma = cursor.accept(",");
    const natural = !comma && cursor.accept("NATURAL");
    const type = comma ? "inner" : readJoinType(cursor);
    if (!type) return natural ? cursor.expected("JOIN") : undefined;
    const lateral = cursor.accept("LATERAL");
    const join = { kind: "join", type, left, right: this.primary(), lateral } as const;
    if (natural) return anonymous({ ...join, using: "natural" });
    if (!comma && cursor.accept("ON")) return anonymous({ ...join, condition: expression() });
    return anonymous(!comma && cursor.accept("USING") ? { ...join, using: readNames(cursor) } : join);
  }

  private primary(): LogicalPlan {
    const { syntax } = this;
    const { cursor } = syntax;
    const plan = cursor.accept("VALUES") ? readValues(syntax) : withAlias(cursor, readSample(cursor, this.source()));
    const name = plan.kind === "alias" || plan.kind === "table" ? (plan.name.at(-1) ?? "") : "";
    return this.hinted.includes(name.toLowerCase()) ? anonymous({ kind: "broadcast", child: plan }) : plan;
  }

  private source(): LogicalPlan {
    const { syntax } = this;
    const { cursor } = syntax;
    if (seesSubquery(cursor)) return anonymous({ kind: "alias", child: cursor.parenthesized(syntax.query), name: [] });
    if (cursor.sees("(")) return cursor.nested(() => cursor.parenthesized(() => this.read()));
    if (cursor.peek(1).key !== "(") return readTable(syntax);
    if (cursor.sees("RANGE")) return readRange(syntax);
    if (cursor.sees("IDENTIFIER")) cursor.unsupported("the IDENTIFIER clause", "Write the name itself.");
    const generator = readGenerator(syntax);
    return anonymous({ kind: "generate", child: ONE_ROW, generator, outer: false, qualifier: [], names: [] });
  }
}

/** What follows FROM. */
export const readFrom = (syntax: Syntax, hinted: string[]): LogicalPlan => new FromClause(syntax, hinted).read();
