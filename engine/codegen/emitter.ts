// Writes the body of a loop over the rows of one batch: loads of columns, and expressions on them.
//
// The generated function sees `columns` (the batch's columns) and `i` (the row). A column is loaded
// where it is first used, so a row that a filter rejects never pays for the later ones.
import { layoutOf } from "../columns/column.js";
import { valueAt } from "../columns/read.js";
import { bug } from "../errors.js";
import { Operand, type Site, type Statements } from "../functions/define.js";
import { scalarNamed } from "../functions/registry.js";
import type { Attribute, Call, Literal, Named, Typed } from "../plan/typed.js";
import { type DataType, isBytes, isNested } from "../types/data-type.js";
import { loadExact } from "../values/exact.js";
import { Text } from "../values/text.js";
import { type Code, int, join, js } from "./code.js";
import { ExpressionNumbers } from "./expression-numbers.js";

/** A filter or a projection that runs inside the loop. */
export type Step = { kind: "filter"; condition: Typed } | { kind: "project"; columns: Named[] };

/** The operand's value, or null when it has none. */
export function boxed(operand: Operand): Code {
  return operand.isNull ? js`(${operand.isNull} ? null : ${operand})` : operand;
}

/** A placeholder of the type's own representation, which keeps numbers unboxed. */
function placeholder(type: DataType): Code {
  return type.kind === "boolean" ? js`false` : isBytes(type) || isNested(type) ? js`null` : js`0`;
}

export class Emitter implements Statements {
  private readonly setup: Code[] = [];
  private readonly body: Code[] = [];
  private readonly positions = new Map<number, number>();
  /** What has been computed on every path to this point: columns by their id, and calls by their number. */
  private known = new Map<number, Operand>();
  private readonly numbers = new ExpressionNumbers();
  private names = 0;

  constructor(
    input: Attribute[],
    private readonly partition: number,
  ) {
    input.forEach((attribute, position) => this.positions.set(attribute.id, position));
  }

  fresh(): Code {
    return js`v${int(this.names++)}`;
  }

  line(code: Code): void {
    this.body.push(code);
  }

  hoist(value: Code): Code {
    const name = this.fresh();
    this.setup.push(js`const ${name} = ${value};`);
    return name;
  }

  block(head: Code, body: () => void): void {
    const outer = this.known;
    this.known = new Map(outer);
    this.line(js`${head} {`);
    body();
    this.line(js`}`);
    this.known = outer;
  }

  variable(type: DataType): Operand {
    const [value, isNull] = [this.fresh(), this.fresh()];
    this.line(js`let ${value} = ${placeholder(type)}, ${isNull} = true;`);
    return new Operand(value, isNull, type);
  }

  assign(target: Operand, source: Operand): void {
    this.line(js`${target} = ${source}; ${target.isNull} = ${source.isNull ?? js`false`};`);
  }

  /** The position in the batch of an expression that is just one of its columns. */
  positionOf(expression: Typed): number | undefined {
    return expression.kind === "reference" ? this.positions.get(expression.id) : undefined;
  }

  column(expression: Typed): Code | undefined {
    const position = this.positionOf(expression);
    return position === undefined ? undefined : this.hoist(js`columns[${int(position)}]`);
  }

  steps(steps: Step[]): void {
    for (const step of steps) {
      if (step.kind === "filter") {
        const kept = this.evaluate(step.condition);
        this.line(js`if (${kept.isNull ?? js`false`} || !${kept}) continue;`);
        continue;
      }
      for (const { attribute, expression } of step.columns) {
        const position = this.positionOf(expression);
        if (position === undefined) this.known.set(attribute.id, this.evaluate(expression));
        else this.positions.set(attribute.id, position);
      }
    }
  }

  evaluate(expression: Typed): Operand {
    if (expression.kind === "literal") return this.constant(expression);
    const key = expression.kind === "call" ? this.numbers.of(expression) : expression.id;
    const operand = this.known.get(key) ?? (expression.kind === "call" ? this.call(expression) : this.load(expression));
    this.known.set(key, operand);
    return operand;
  }

  /** The hoisted values, then the loop over `length` rows. */
  loop(): Code {
    return js`${this.hoisted()}\n${this.rows(js`0`, js`length`)}`;
  }

  hoisted(): Code {
    return join(this.setup);
  }

  /** The loop alone, over the rows from `start` up to `end`. */
  rows(start: Code, end: Code): Code {
    return js`for (let i = ${start}; i < ${end}; i++) {\n${join(this.body)}\n}`;
  }

  private constant({ value, type }: Literal): Operand {
    if (value === null) return new Operand(placeholder(type), js`true`, type);
    return new Operand(this.hoist(js`${value}`), undefined, type);
  }

  private load({ id, name, type, nullable }: Attribute): Operand {
    const column = this.hoist(
      js`columns[${int(this.positions.get(id) ?? bug(`The column ${name} is not in the batch`))}]`,
    );
    const [value, isNull] = [this.fresh(), this.fresh()];
    if (nullable) {
      const validity = this.hoist(js`${column}.validity`);
      this.line(js`const ${isNull} = ${validity} !== null && (${validity}[i >> 3] & (1 << (i & 7))) === 0;`);
    }
    const shape = layoutOf(type);
    if (shape.layout === "fixed") {
      const item = js`${this.hoist(js`${column}.values`)}[i]`;
      this.line(js`const ${value} = ${shape.boolean ? js`${item} !== 0` : item};`);
    } else if (shape.layout === "wide") {
      const width = int(shape.width);
      this.line(js`const ${value} = ${loadExact}(${this.hoist(js`${column}.words`)}, i * ${width}, ${width});`);
    } else if (shape.layout === "bytes") {
      const [offsets, codes] = [this.hoist(js`${column}.offsets`), this.hoist(js`${column}.codes`)];
      const [text, entry] = [this.hoist(js`${new Text()}.point(${column}.bytes, 0, 0)`), this.fresh()];
      this.line(js`const ${value} = ${text}, ${entry} = ${codes} === null ? i : ${codes}[i];`);
      this.line(js`${value}.start = ${offsets}[${entry}]; ${value}.end = ${offsets}[${entry} + 1];`);
    } else this.line(js`const ${value} = ${valueAt}(${column}, i);`);
    return new Operand(value, nullable ? isNull : undefined, type);
  }

  private call(call: Call): Operand {
    const definition = scalarNamed(call.name);
    const site: Site = { call, partition: this.partition, scratch: () => new Text() };
    if ("control" in definition) return definition.control(this, site);
    const args = call.args.map((arg) => this.evaluate(arg));
    const nulls = args.flatMap((arg) => arg.isNull ?? []);
    const value = this.fresh();
    const compute = js`const ${value} = ${definition.emit(args, site)};`;
    if (nulls.length === 0 && !call.nullable) {
      this.line(compute);
      return new Operand(value, undefined, call.type);
    }
    const result = this.variable(call.type);
    this.block(js`if (!(${join([js`false`, ...nulls], js` || `)}))`, () => {
      this.line(compute);
      this.block(definition.givesNull ? js`if (${value} !== null)` : js``, () =>
        this.assign(result, new Operand(value, undefined, call.type)),
      );
    });
    return result;
  }
}
