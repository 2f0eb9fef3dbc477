// Builds the relation of one stage, a scratch column at a time. Spark's stages and our SQL see only the names of those
// columns, so no name or text of the user's is ever parsed.
import { field, VECTOR } from "../../../engine/types/data-type.js";
import type { Message } from "../../../proto/spark/messages.js";
import { attribute, call, project, string } from "../build.js";
import { schemaJson } from "../types.js";
import { operator } from "./commands.js";
import { type Params, paramsOf } from "./literals.js";

export const sql = (text: string): Message => ({ sql: { text } });

const member = (child: Message, name: string): Message => ({ extract: { child, key: string(name) } });

/** A double in SQL. */
export const double = (value: number): string => (Number.isFinite(value) ? `(${value}D)` : `double('${value}')`);

/** An array in SQL, as one token, which Spark's optimizer turns into a constant. */
export const table = (values: Float64Array | Int32Array): string =>
  `CAST(split('${values.join(",")}', ',') AS ARRAY<${values instanceof Int32Array ? "INT" : "DOUBLE"}>)`;

/**
 * SQL that computes `value` once, however often `body` names it. A plain column would not do: the optimizer may put its
 * definition, and with it all stages before, into the body of a loop.
 */
export const bound = (name: string, value: string, body: string): string =>
  `transform(array(${value}), ${name} -> ${body})[0]`;

export const sumOf = (values: string): string => `aggregate(${values}, 0D, (total, term) -> total + term)`;

/** A vector as the struct of `type` (1 when dense), `size`, `indices` and `values`. */
export const unwrapped = (vector: string): Message => call("unwrap_udt", attribute(vector));

/** The inverse, from JSON of the form `{"v": struct}`. Spark has no other function that makes a sparse vector. */
export const vectorFromJson = (json: Message): Message =>
  member(call("from_json", json, string(schemaJson([field("v", VECTOR)]))), "v");

export const sparseJson = (size: number, indices: number[] = [], values: number[] = []): string =>
  JSON.stringify({ v: { type: 0, size, indices, values } });

/** `body` sees the unwrapped vector as `v`, once its size has been checked. */
export function overVector(vector: string, size: number, body: string): string {
  const found = "IF(v.type = 1, size(v.values), v.size)";
  const refusal = `concat('A vector has ', ${found}, ' features where ${size} are expected. Make all features with the same stages.')`;
  return bound("v", vector, `IF(${found} = ${size}, ${body}, raise_error(${refusal}))`);
}

export class Steps {
  private readonly scratch: string[] = [];
  private readonly outputs: Message[] = [];

  /** `taken` are the names of the input's columns. */
  constructor(
    private relation: Message,
    private readonly taken: string[],
  ) {}

  /** Adds a column, and gives its name. A string is SQL. */
  add(value: Message | string): string {
    const name = this.newName();
    const child = typeof value === "string" ? sql(value) : value;
    this.relation = project(this.relation, [{ star: {} }, { alias: { child, names: [name] } }]);
    return name;
  }

  /** Adds the output of one of Spark's feature transformers, by its class, or of a model on the server. */
  apply(stage: string | { id: string }, params: Params): string {
    const outputCol = this.newName();
    const kind =
      typeof stage === "string" ? { transformer: operator(`feature.${stage}`, "TRANSFORMER") } : { model: stage };
    this.relation = {
      ml: { transform: { ...kind, input: this.relation, params: paramsOf({ ...params, outputCol }) } },
    };
    return outputCol;
  }

  /** Adds a column of the result, unless its name is empty. `size` is that of its vectors, for Spark's later stages. */
  output(name: string, child: Message, size?: number): void {
    const metadata = size === undefined ? undefined : JSON.stringify({ ml_attr: { num_attrs: size } });
    if (name !== "") this.outputs.push({ alias: { child, names: [name], metadata } });
  }

  finish(): Message {
    return { drop: { input: project(this.relation, [{ star: {} }, ...this.outputs]), names: this.scratch } };
  }

  private newName(): string {
    let name = `minispark_step_${this.scratch.length}`;
    while (this.taken.some((other) => other.toLowerCase() === name)) name += "_";
    this.scratch.push(name);
    return name;
  }
}
