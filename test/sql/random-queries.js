// Random tables and queries in the SQL that Spark and DuckDB read alike. Numbers stay small, so nothing overflows, and
// fractions are quarters, so sums are exact in any order. Every ordering says where its nulls go.

const SQL_TYPES = { int: "INT", real: "DOUBLE", text: "STRING", flag: "BOOLEAN" };
const TYPES = Object.keys(SQL_TYPES);
const COLUMNS = { a: "int", b: "int", d: "real", s: "text", p: "flag" };
const TABLE_SIZES = { t0: 0, t1: 7, t2: 12, t3: 25 };
const JOINS = ["JOIN", "JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN", "SEMI JOIN", "ANTI JOIN"];
const COMPARISONS = ["=", "<>", "<", "<=", ">", ">=", "IS DISTINCT FROM", "IS NOT DISTINCT FROM"];

/** A scope is the columns that an expression may name, each `{ sql, type }`. A query is `{ sql, types }`. */
export class RandomSql {
  #aliases = 0;

  constructor(random) {
    Object.assign(this, random);
  }

  oneOf(...makers) {
    return this.pick(makers)();
  }

  some(low, high, make) {
    return Array.from({ length: this.between(low, high) }, make);
  }

  literal(type, nullShare = 0.05) {
    if (this.chance(nullShare)) return `CAST(NULL AS ${SQL_TYPES[type]})`;
    if (type === "int") return `(${this.between(-2, 5)})`;
    if (type === "real") return `CAST(${this.between(-8, 8) / 4} AS DOUBLE)`;
    return this.pick(type === "flag" ? ["true", "false"] : ["''", "'a'", "'ab'", "'B'", "' b '", "'é'", "'日本a'"]);
  }

  /** The statements that make the tables. */
  tables() {
    return Object.entries(TABLE_SIZES).map(([name, size]) => {
      const row = (_, id) => `(${id}, ${Object.values(COLUMNS).map((type) => this.literal(type, 0.2))})`;
      const rows = Array.from({ length: size + 1 }, row);
      return `CREATE TEMP VIEW ${name} AS SELECT * FROM (VALUES ${rows}) v(id, ${Object.keys(COLUMNS)}) WHERE id > 0`;
    });
  }

  column(scope, type) {
    const columns = scope.filter((column) => column.type === type);
    return columns.length > 0 ? this.pick(columns).sql : this.literal(type);
  }

  expression(scope, type, depth = 2) {
    if (depth === 0 || this.chance(type === "flag" ? 0.1 : 0.35))
      return this.chance(0.8) ? this.column(scope, type) : this.literal(type);
    const of = (other) => () => this.expression(scope, other, depth - 1);
    const [int, real, text, flag, same] = [...TYPES, type].map(of);
    const any = of(this.pick(TYPES));
    const anyType = [
      () => `CASE WHEN ${flag()} THEN ${same()} ${this.chance(0.7) ? `ELSE ${same()} ` : ""}END`,
      () => `${this.pick(["coalesce", "nullif", "greatest", "least"])}(${same()}, ${same()})`,
    ];
    const ownType = {
      int: [
        () => `(${int()} ${this.pick(["+", "-", "*"])} ${int()})`,
        () => `(${int()} % nullif(${int()}, 0))`,
        () => `${this.pick(["abs", "-"])}(${int()})`,
        () => this.pick([`length(${text()})`, `instr(${text()}, 'a')`]),
        () => `CAST(${this.chance(0.5) ? flag() : `floor(${real()})`} AS INT)`,
      ],
      real: [
        () => `(${real()} ${this.pick(["+", "-", "*"])} ${this.oneOf(int, real)})`,
        () => `(${int()} / 4)`,
        () => `${this.pick(["abs", "round"])}(${real()})`,
      ],
      text: [
        () => `(${text()} || ${text()})`,
        () => `${this.pick(["upper", "lower", "trim", "ltrim", "reverse"])}(${text()})`,
        () => `substring(${text()}, ${this.between(1, 3)}, ${this.between(0, 2)})`,
        () => `replace(${text()}, 'a', ${text()})`,
        () => `CAST(${this.oneOf(int, flag)} AS STRING)`,
      ],
      flag: [
        () => `(${any()} ${this.pick(COMPARISONS)} ${any()})`,
        () => `(${int()} ${this.pick(COMPARISONS)} ${this.oneOf(int, real)})`,
        () => `(${flag()} AND ${flag()})`,
        () => `(${flag()} OR ${flag()})`,
        () => `(NOT ${flag()})`,
        () => `(${any()} IS ${this.not()}NULL)`,
        () => `(${any()} ${this.not()}IN (${this.some(1, 3, any)}))`,
        () => `(${int()} ${this.not()}BETWEEN ${int()} AND ${int()})`,
        () => `(${text()} ${this.not()}LIKE ${this.pick(["'a%'", "'%a'", "'_'", "'%b%'", "'__%'"])})`,
      ],
    };
    return this.oneOf(...anyType, ...ownType[type]);
  }

  not() {
    return this.chance(0.4) ? "NOT " : "";
  }

  direction() {
    return `${this.pick(["ASC", "DESC"])} NULLS ${this.pick(["FIRST", "LAST"])}`;
  }

  table() {
    const alias = `r${this.#aliases++}`;
    const name = this.chance(0.04) ? "t0" : this.pick(["t1", "t2", "t3"]);
    const scope = Object.entries(COLUMNS).map(([column, type]) => ({ sql: `${alias}.${column}`, type }));
    return { sql: `${name} ${alias}`, scope, key: `${alias}.id` };
  }

  source(depth) {
    if (depth === 0 || this.chance(0.6)) return this.table();
    const alias = `r${this.#aliases++}`;
    const { sql, types } = this.query(depth - 1, ["int", ...this.some(1, 3, () => this.pick(TYPES))]);
    return { sql: `(${sql}) ${alias}`, scope: types.map((type, i) => ({ sql: `${alias}.c${i}`, type })) };
  }

  /** A condition between two scopes, mostly an equality. */
  link(left, right) {
    const type = this.pick(["int", "int", "int", "text", "real"]);
    return `${this.column(left, type)} ${this.chance(0.75) ? "=" : this.pick(COMPARISONS)} ${this.column(right, type)}`;
  }

  from(depth) {
    let { sql, scope } = this.source(depth);
    for (let joins = this.pick([0, 0, 1, 1, 2]); joins > 0; joins--) {
      const [right, kind] = [this.source(depth), this.pick(JOINS)];
      const both = [...scope, ...right.scope];
      const more = this.chance(0.4) ? ` AND ${this.expression(both, "flag", 1)}` : "";
      sql += ` ${kind} ${right.sql} ON ${this.link(scope, right.scope)}${more}`;
      if (!/SEMI|ANTI/.test(kind)) scope = both;
    }
    const conditions = this.some(0, 1, () => this.expression(scope, "flag"));
    if (this.chance(0.3)) conditions.push(this.subqueryCondition(scope));
    return { sql: conditions.length > 0 ? `${sql} WHERE ${conditions.join(" AND ")}` : sql, scope };
  }

  subquery(outer, select) {
    const { sql, scope } = this.table();
    const conditions = this.some(0, 1, () => this.expression(scope, "flag", 1));
    if (this.chance(0.7)) conditions.push(this.link(scope, outer));
    return `(SELECT ${select(scope)} FROM ${sql} WHERE ${conditions.join(" AND ") || "true"})`;
  }

  subqueryCondition(scope) {
    const exists = () => `${this.not()}EXISTS ${this.subquery(scope, () => "1")}`;
    const type = this.pick(["int", "text"]);
    const value = this.column(scope, type);
    return this.oneOf(
      exists,
      () => `(${exists()} OR ${this.expression(scope, "flag", 1)})`,
      () => `${value} ${this.not()}IN ${this.subquery(scope, (inner) => this.column(inner, type))}`,
      () => `${value} ${this.pick(COMPARISONS)} ${this.subquery(scope, (inner) => this.aggregate(inner, type))}`,
    );
  }

  aggregate(scope, type, over = "") {
    const distinct = !over && this.chance(0.25) ? "DISTINCT " : "";
    const filter = !over && this.chance(0.15) ? ` FILTER (WHERE ${this.expression(scope, "flag", 1)})` : "";
    const name = this.pick(
      {
        int: ["count", "sum", "min", "max"],
        real: ["sum", "min", "max"],
        text: ["min", "max"],
        flag: ["bool_and", "bool_or"],
      }[type],
    );
    const input = this.expression(scope, name === "count" ? this.pick(TYPES) : type, 1);
    const call = `${name}(${name === "count" && this.chance(0.4) ? "*" : distinct + input})${filter}${over}`;
    // The remainder keeps later products small, and the cast hides DuckDB's 128-bit sums.
    return type === "int" ? `CAST(${call} % 50 AS INT)` : call;
  }

  windowCall({ scope, key }, type) {
    const partition = this.chance(0.6) ? `PARTITION BY ${this.column(scope, this.pick(TYPES))} ` : "";
    const tied = `${partition}ORDER BY ${this.column(scope, "int")} ${this.direction()}`;
    const total = `${tied}, ${key}`;
    const edge = (offset) =>
      offset === 0 ? "CURRENT ROW" : offset < 0 ? `${-offset} PRECEDING` : `${offset} FOLLOWING`;
    const start = this.between(-3, 1);
    const frame = `BETWEEN ${this.chance(0.3) ? "UNBOUNDED PRECEDING" : edge(start)} AND ${
      this.chance(0.3) ? "UNBOUNDED FOLLOWING" : edge(start + this.between(0, 3))
    }`;
    const value = this.column(scope, type);
    const ranking = [
      () => `${this.pick(["rank()", "dense_rank()"])} OVER (${tied})`,
      () => `${this.pick(["row_number()", "ntile(3)"])} OVER (${total})`,
    ];
    return this.oneOf(
      () => this.aggregate(scope, type, ` OVER (${this.pick([partition, tied])})`),
      () => this.aggregate(scope, type, ` OVER (${total} ROWS ${frame})`),
      () => this.aggregate(scope, type, ` OVER (${tied} RANGE ${frame})`),
      () => `${this.pick(["lag", "lead"])}(${value}, ${this.between(1, 2)}) OVER (${total})`,
      () => `${this.pick(["first_value", "last_value"])}(${value}) OVER (${total} ROWS ${frame})`,
      ...(type === "int" ? ranking : []),
    );
  }

  /** Its columns are c0, c1 and so on. `ordered` says whether the order of its rows is fixed. */
  query(depth = 1, types = this.some(1, 4, () => this.pick(TYPES))) {
    const list = (item) => types.map((type, i) => `${item(type)} AS c${i}`).join(", ");
    const projection = () => {
      const { sql, scope } = this.from(depth);
      const item = (type) =>
        this.chance(0.1) ? this.subquery(scope, (inner) => this.aggregate(inner, type)) : this.expression(scope, type);
      return `SELECT ${this.chance(0.2) ? "DISTINCT " : ""}${list(item)} FROM ${sql}`;
    };
    const grouping = () => {
      const { sql, scope } = this.from(depth);
      const keys = [...new Set(this.some(0, 2, () => this.pick(scope)))];
      const names = keys.map((key) => key.sql).join(", ");
      const item = (type) =>
        keys.some((key) => key.type === type) && this.chance(0.6)
          ? this.column(keys, type)
          : this.aggregate(scope, type);
      const having = this.chance(0.3) ? ` HAVING ${this.aggregate(scope, "int")} > ${this.between(0, 2)}` : "";
      // Over no rows, DuckDB gives a grand total where Spark may give nothing.
      const sets = this.chance(0.2) && `${this.pick(["ROLLUP", "CUBE"])} (${names}) HAVING count(*) > 0`;
      return `SELECT ${list(item)} FROM ${sql}${keys.length > 0 ? ` GROUP BY ${sets || names + having}` : having}`;
    };
    const windowed = () => {
      const table = this.table();
      const item = (type) => (this.chance(0.7) ? this.windowCall(table, type) : this.column(table.scope, type));
      return `SELECT ${list(item)} FROM ${table.sql}`;
    };
    const combined = () => {
      const operator = `${this.pick(["UNION", "INTERSECT", "EXCEPT"])}${this.pick(["", " ALL"])}`;
      return `(${this.query(depth - 1, types).sql}) ${operator} (${this.query(depth - 1, types).sql})`;
    };
    const sql = this.oneOf(projection, projection, grouping, grouping, windowed, ...(depth > 0 ? [combined] : []));
    if (this.chance(0.75)) return { sql, types, ordered: false };
    const order = types.map((_, i) => `${i + 1} ${this.direction()}`).join(", ");
    const limit = this.chance(0.6) ? ` LIMIT ${this.between(1, 9)} OFFSET ${this.between(0, 2)}` : "";
    return { sql: `${sql} ORDER BY ${order}${limit}`, types, ordered: true };
  }
}
