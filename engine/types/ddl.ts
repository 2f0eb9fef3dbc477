// Reads types and schemas written as in SQL: "stars INT, tags ARRAY<STRING>".
import { fail } from "../errors.js";
import * as T from "./data-type.js";

const NAMED = new Map<string, T.DataType>(
  Object.entries({
    void: T.NULL,
    boolean: T.BOOLEAN,
    tinyint: T.BYTE,
    byte: T.BYTE,
    smallint: T.SHORT,
    short: T.SHORT,
    int: T.INT,
    integer: T.INT,
    bigint: T.LONG,
    long: T.LONG,
    float: T.FLOAT,
    real: T.FLOAT,
    double: T.DOUBLE,
    string: T.STRING,
    binary: T.BINARY,
    date: T.DATE,
    timestamp: T.TIMESTAMP,
    vector: T.VECTOR,
  }),
);

class DdlParser {
  private readonly tokens: string[];
  private at = 0;

  constructor(private readonly text: string) {
    this.tokens = text.match(/`(?:[^`]|``)*`|[\p{L}\p{N}_]+|\S/gu) ?? [];
  }

  whole<R>(result: R): R {
    return this.at === this.tokens.length ? result : this.reject("the end");
  }

  fields(): T.Field[] {
    const fields: T.Field[] = [];
    do {
      const token = this.tokens[this.at] ?? "";
      if (!/^[`\p{L}\p{N}_]/u.test(token)) this.reject("a column name");
      this.at++;
      const name = token.startsWith("`") ? token.slice(1, -1).replaceAll("``", "`") : token;
      this.accept(":");
      const type = this.type();
      const required = this.accept("not");
      if (required) this.expect("null");
      fields.push(T.field(name, type, !required));
    } while (this.accept(","));
    return fields;
  }

  type(): T.DataType {
    if (this.accept("array")) return this.angled(() => T.arrayOf(this.type()));
    if (this.accept("struct")) return this.angled(() => T.structOf(this.fields()));
    if (this.accept("map")) {
      return this.angled(() => {
        const key = this.type();
        this.expect(",");
        return T.mapOf(key, this.type());
      });
    }
    if (this.accept("decimal") || this.accept("numeric") || this.accept("dec")) return this.decimal();
    const named = NAMED.get(this.tokens[this.at]?.toLowerCase()) ?? this.reject("a type such as INT, DOUBLE or STRING");
    this.at++;
    return named;
  }

  private decimal(): T.DataType {
    if (!this.accept("(")) return T.decimal(10, 0);
    const precision = this.number(1, T.MAX_PRECISION);
    const scale = this.accept(",") ? this.number(0, precision) : 0;
    this.expect(")");
    return T.decimal(precision, scale);
  }

  private number(least: number, most: number): number {
    const value = Number(this.tokens[this.at]);
    if (!Number.isInteger(value) || value < least || value > most) this.reject(`a number from ${least} to ${most}`);
    this.at++;
    return value;
  }

  private angled(inside: () => T.DataType): T.DataType {
    this.expect("<");
    const type = inside();
    this.expect(">");
    return type;
  }

  private accept(token: string): boolean {
    const found = this.tokens[this.at]?.toLowerCase() === token;
    if (found) this.at++;
    return found;
  }

  private expect(token: string): void {
    if (!this.accept(token)) this.reject(`"${token}"`);
  }

  private reject(wanted: string): never {
    const found = this.at < this.tokens.length ? `"${this.tokens[this.at]}"` : "its end";
    return fail(`The type "${this.text}" cannot be read at ${found}. Write ${wanted} there.`);
  }
}

export function parseType(text: string): T.DataType {
  const parser = new DdlParser(text);
  return parser.whole(parser.type());
}

export function parseSchema(text: string): T.Field[] {
  const parser = new DdlParser(text);
  return parser.whole(parser.fields());
}
