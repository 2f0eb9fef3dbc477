// What it takes to define a SQL function: one object, with its typing rule and the code that computes it.
import { Code } from "../codegen/code.js";
import type { Column } from "../columns/column.js";
import type { Call, Typed } from "../plan/typed.js";
import type { Mode } from "../settings.js";
import type { DataType } from "../types/data-type.js";
import type { Text } from "../values/text.js";
import type { Value } from "../values/value.js";

/** A computed value in generated code. As Code it is the value, which means nothing while `isNull` holds. */
export class Operand extends Code {
  constructor(
    value: Code,
    /** Undefined when the value is never null. */
    readonly isNull: Code | undefined,
    readonly type: DataType,
  ) {
    super(value.parts);
  }
}

/** One use of a function in a plan. */
export interface Site {
  call: Pick<Call, "args" | "type" | "mode">;
  /** The partition that the task computes. */
  partition: number;
  /** A Text of this site's own, to hold its result. */
  scratch(): Text;
}

/** What a function that evaluates its arguments by itself writes its statements with. */
export interface Statements {
  evaluate(expression: Typed): Operand;
  /** The column of the batch that an expression names, for reading row `i` without building a nested value. */
  column(expression: Typed): Code | undefined;
  line(code: Code): void;
  /** Writes `head { ... }`. What is evaluated inside is not visible after it. */
  block(head: Code, body: () => void): void;
  fresh(): Code;
  /** Computes a value once for each batch, before the loop. */
  hoist(value: Code): Code;
  /** Declares a result that starts out null. */
  variable(type: DataType): Operand;
  assign(target: Operand, source: Operand): void;
}

/** The types that the arguments are cast to, and the type of the result. */
export interface Signature {
  args: DataType[];
  returns: DataType;
  /** `explicit` allows the casts that are never implicit, and `lenient` makes them as try_cast does. */
  casts?: "explicit" | "lenient";
}

export interface Described {
  name: string;
  aliases?: string[];
  doc: string;
  /** The name of a column that holds the call, when it is not `name(args)`. `called` is the name or alias used. */
  display?: (args: string[], called?: string) => string;
}

export type Typing =
  /** `required` is how many of `args` must be given; all by default. `defaults` stand in for the last ones. */
  | (Signature & { required?: number; defaults?: (string | number | boolean)[] })
  /** `resolve` gives undefined when the arguments do not fit; `expects` says what would. */
  | { resolve: (args: Typed[], mode: Mode) => Signature | undefined; expects: string };

/** A call as work on the whole column of one argument. It never throws, so it may run on rows that do not need it. */
export interface ColumnForm {
  argument: Typed;
  run(column: Column): Column;
}

export type ScalarFunction = Described &
  Typing & {
    kind: "scalar";
    /** The result may differ between rows with equal arguments, so the optimizer leaves the call where it is. */
    stateful?: boolean;
    /** Whether a call may throw for some rows, so that it must not run on rows that a filter would have removed. */
    throws?: boolean | ((call: Site["call"]) => boolean);
    /** A quicker way to the same results, for the calls that have one. */
    columnForm?: (call: Site["call"]) => ColumnForm | undefined;
  } & (
    | {
        /** An expression for the result. It runs only when no argument is null; otherwise the result is null. */
        emit: (args: Operand[], site: Site) => Code;
        /** Whether that expression may itself give null. */
        givesNull?: boolean | ((call: Site["call"]) => boolean);
      }
    | {
        /** Statements that evaluate the arguments as needed and treat nulls in their own way. */
        control: (out: Statements, site: Site) => Operand;
        nullable: (args: Typed[]) => boolean;
      }
  );

/** A function that is a way of writing others. The analyzer replaces it, so no plan holds it. */
export type RewrittenFunction = Described &
  Typing & {
    kind: "scalar";
    rewrite: (args: Typed[], call: (name: string, ...args: Typed[]) => Typed, mode: Mode) => Typed;
  };

/** One piece of an aggregate's state for each group. Checkpoints store slots, so a change needs a new version of those. */
export interface Slot {
  type: DataType;
  initial: null | number | boolean;
}

export type AggregateFunction = Described &
  Typing & {
    kind: "aggregate";
    slots: (call: Site["call"]) => Slot[];
    /** Rows with null arguments reach `update` too, which tests `Operand.isNull`. Otherwise they are skipped. */
    acceptsNulls?: boolean;
    /** Statements that add one row to the state. */
    update: (state: Code[], args: Operand[], call: Site["call"]) => Code;
    /** Statements that add another state to this one. */
    merge: (state: Code[], other: Code[], call: Site["call"]) => Code;
    finish: (state: Value[], call: Site["call"]) => Value;
    neverNull?: boolean;
  };

export type WindowFunction = Described & Typing & { kind: "window"; neverNull?: boolean };

export type SqlFunction = ScalarFunction | RewrittenFunction | AggregateFunction | WindowFunction;

type Without<T, K extends string> = T extends unknown ? Omit<T, K> : never;

/** Spark names a column with the defaults filled in. */
function showingDefaults(definition: Described & Typing): Pick<Described, "display"> {
  if ("resolve" in definition || !definition.defaults) return {};
  const { name, args, defaults } = definition;
  return {
    display: (given, called = name) =>
      `${called}(${[...given, ...defaults.slice(given.length + defaults.length - args.length)].join(", ")})`,
  };
}

export const scalar = (definition: Without<ScalarFunction, "kind">): ScalarFunction => ({
  ...showingDefaults(definition),
  ...definition,
  kind: "scalar",
});

export const rewritten = (definition: Without<RewrittenFunction, "kind">): RewrittenFunction => ({
  ...showingDefaults(definition),
  ...definition,
  kind: "scalar",
});

export const aggregate = (definition: Without<AggregateFunction, "kind">): AggregateFunction => ({
  ...definition,
  kind: "aggregate",
});

export const infix =
  (symbol: string) =>
  ([a, b]: string[]): string =>
    `(${a} ${symbol} ${b})`;

/** Spark shows some functions in capitals, unless they are called by an alias. */
export const inCapitals =
  (name: string) =>
  (args: string[], called = name): string =>
    `${called === name ? name.toUpperCase() : called}(${args.join(", ")})`;

/** The typing of a function that takes its arguments as they are. `returns` gives undefined when they do not fit. */
export function asGiven(
  expects: string,
  [least, most]: [number, number],
  returns: (types: DataType[], args: Typed[]) => DataType | undefined | false,
): Typing {
  return {
    expects,
    resolve: (args) => {
      const types = args.map((arg) => arg.type);
      const type = args.length >= least && args.length <= most && returns(types, args);
      return type ? { args: types, returns: type } : undefined;
    },
  };
}

/** The value of an argument that is written as a constant. */
export const constantOf = (arg: Typed | undefined): Value | undefined =>
  arg?.kind === "literal" ? arg.value : undefined;

/** The `throws` of a function that gives null for bad input when ANSI mode is off. */
export const inAnsiMode = ({ mode }: Site["call"]): boolean => mode.ansi;

export const anyNullable = (args: Typed[]): boolean => args.some((arg) => arg.nullable);
