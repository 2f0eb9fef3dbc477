// DataFrame.na: rows and cells that are null or NaN.
import { fail } from "../../engine/errors.js";
import type { Expression } from "../../engine/plan/expression.js";
import type { Cleaning } from "../../engine/plan/logical.js";
import { valueExpression } from "./column.js";
import { wholeNumber } from "./context.js";
import type { DataFrame } from "./data-frame.js";

type Names = string | readonly string[];
type Cell = number | bigint | string | boolean;

const listOf = (names: Names | undefined): string[] | undefined => (names === undefined ? undefined : [names].flat());

function cellExpression(value: Cell): Expression {
  return ["number", "bigint", "string", "boolean"].includes(typeof value)
    ? valueExpression(value)
    : fail(`na was given ${String(value)}. Pass a number, a string or a boolean.`);
}

/**
 * A value is missing when it is null or NaN. Without `columns`, each method looks at all of them.
 *
 * @example
 * reviews.na.drop(["text"]).na.fill({ stars: 3, brand: "unknown" });
 */
export class DataFrameNaFunctions {
  /** @internal */
  constructor(private readonly frame: DataFrame) {}

  /** Drops the rows that miss `"any"` value or `"all"` values, or that have fewer values than a number. */
  drop(columns?: readonly string[]): DataFrame;
  drop(how: "any" | "all" | number, columns?: Names): DataFrame;
  drop(how: "any" | "all" | number | readonly string[] = "any", columns?: Names): DataFrame {
    if (typeof how === "object") return this.drop("any", how);
    if (typeof how === "string" && how !== "any" && how !== "all") {
      fail(`na.drop was given "${String(how)}". Pass "any", "all", a number, or an array of columns.`);
    }
    const keep = how === "any" ? "complete" : how === "all" ? "partial" : wholeNumber(how, 0, "The number of values");
    return this.clean({ action: "drop", keep, names: listOf(columns) });
  }

  /** A number fills numeric columns, a string strings, and a boolean booleans. An object gives a value for each column. */
  fill(value: Cell | Record<string, Cell>, columns?: Names): DataFrame {
    if (typeof value !== "object" || value === null) {
      return this.clean({ action: "fill", value: cellExpression(value), anyType: false, names: listOf(columns) });
    }
    return Object.entries(value).reduce(
      ({ na }, [name, cell]) => na.clean({ action: "fill", value: cellExpression(cell), anyType: true, names: [name] }),
      this.frame,
    );
  }

  /**
   * Replaces values in the columns of their type. `"*"` is every column. The keys of an object are strings; use a Map
   * for numbers and booleans.
   *
   * @example
   * reviews.na.replace("brand", { "n/a": null }).na.replace(["stars"], new Map([[0, 1]]));
   */
  replace(columns: Names, replacements: ReadonlyMap<Cell, Cell | null> | Record<string, string | null>): DataFrame {
    if (typeof replacements !== "object" || replacements === null || Array.isArray(replacements)) {
      fail('na.replace takes the columns and then the replacements. Write it like replace("brand", { old: "new" }).');
    }
    const entries: [Cell, Cell | null][] =
      replacements instanceof Map ? [...replacements] : Object.entries(replacements);
    if (entries.some(([from, to]) => to !== null && (typeof from === "string") !== (typeof to === "string"))) {
      fail("na.replace cannot swap a string with a value of another type. Use a Map to replace numbers or booleans.");
    }
    const pairs = entries.map(([from, to]): [Expression, Expression] => [cellExpression(from), valueExpression(to)]);
    return this.clean({ action: "replace", pairs, names: columns === "*" ? undefined : listOf(columns) });
  }

  private clean(cleaning: Cleaning): DataFrame {
    return this.frame.derive({ kind: "clean", child: this.frame.plan, ...cleaning });
  }
}
