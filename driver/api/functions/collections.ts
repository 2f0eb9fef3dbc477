// Functions of arrays, maps, structs, vectors and JSON.
import { randomInt } from "node:crypto";
import type { Expression } from "../../../engine/plan/expression.js";
import {
  call,
  type Column,
  columnExpression,
  type ColumnOrLiteral,
  type ColumnOrName,
  valueExpression,
} from "../column.js";
import { type Numeric, over, overAll, overTwo, taking, type Textual } from "./builder.js";

/**
 * A row for each item of an array, or each entry of a map.
 *
 * @example
 * reviews.select(explode(split("text", " ")).as("word"));
 */
export const explode = over("explode");
/** As explode, with one row of nulls for an empty or null value. */
export const explodeOuter = over("explode_outer");
/** As explode, with the item's position from 0. */
export const posexplode = over("posexplode");
export const posexplodeOuter = over("posexplode_outer");

export const array = overAll("array");
export const arraysZip = overAll("arrays_zip");
export const size = over("size");
export const cardinality = over("cardinality");
export const arraySize = over("array_size");
export const arrayDistinct = over("array_distinct");
export const arrayCompact = over("array_compact");
export const arrayMin = over("array_min");
export const arrayMax = over("array_max");
export const arraySort = over("array_sort");
export const flatten = over("flatten");
/** Reverses an array or a string. */
export const reverse = over("reverse");
export const arrayContains = taking<[column: ColumnOrName, item: ColumnOrLiteral]>("array_contains", "cv");
export const arrayPosition = taking<[column: ColumnOrName, item: ColumnOrLiteral]>("array_position", "cv");
export const arrayRemove = taking<[column: ColumnOrName, item: ColumnOrLiteral]>("array_remove", "cv");
export const arrayAppend = taking<[column: ColumnOrName, item: ColumnOrLiteral]>("array_append", "cv");
export const arrayPrepend = taking<[column: ColumnOrName, item: ColumnOrLiteral]>("array_prepend", "cv");
export const arrayInsert = taking<[column: ColumnOrName, position: Numeric, item: ColumnOrLiteral]>(
  "array_insert",
  "ccv",
);
export const arrayUnion = overTwo("array_union");
export const arrayIntersect = overTwo("array_intersect");
export const arrayExcept = overTwo("array_except");
export const arraysOverlap = overTwo("arrays_overlap");
export const arrayJoin = taking<[column: ColumnOrName, separator: Textual, nullReplacement?: Textual]>(
  "array_join",
  "cv",
);
export const arrayRepeat = taking<[item: ColumnOrName, count: Numeric]>("array_repeat");
export const sortArray = taking<[column: ColumnOrName, ascending?: boolean]>("sort_array");
export const slice = taking<[column: ColumnOrName, start: Numeric, length: Numeric]>("slice");
export const sequence = taking<[start: Numeric, stop: Numeric, step?: Numeric]>("sequence");
export const shuffle = (column: ColumnOrName, seed: number | bigint = randomInt(2 ** 31)): Column =>
  call("shuffle", columnExpression(column), valueExpression(seed));
/** The item of an array at a position from 1, or from -1 at the end, or the value of a map for a key. */
export const elementAt = taking<[column: ColumnOrName, key: ColumnOrLiteral]>("element_at", "cv");
/** As in Spark, a string names a column here. */
export const tryElementAt = taking<[column: ColumnOrName, key: Numeric]>("try_element_at");
/** The item at an index from 0, or null. */
export const get = taking<[column: ColumnOrName, index: Numeric]>("get");

/**
 * A map of alternating keys and values.
 *
 * @example
 * reviews.select(map(lit("stars"), col("stars")));
 */
export const map = overAll("map");
export const createMap = overAll("map");
export const mapConcat = overAll("map_concat");
export const mapFromArrays = overTwo("map_from_arrays");
export const mapFromEntries = over("map_from_entries");
export const mapKeys = over("map_keys");
export const mapValues = over("map_values");
export const mapEntries = over("map_entries");
export const mapContainsKey = taking<[column: ColumnOrName, key: ColumnOrLiteral]>("map_contains_key", "cv");
export const strToMap =
  taking<[text: ColumnOrName, pairSeparator?: ColumnOrName, keySeparator?: ColumnOrName]>("str_to_map");

/** A struct whose members are named after the columns. */
export const struct = overAll("struct");
export const namedStruct = overAll("named_struct");
export const vectorToArray = over("vector_to_array");
export const arrayToVector = over("array_to_vector");

type JsonOptions = Record<string, string | boolean>;

const optionsMap = (options: JsonOptions = {}): Expression[] =>
  Object.keys(options).length === 0
    ? []
    : [
        call(
          "map",
          ...Object.entries(options)
            .flat()
            .map((text) => valueExpression(String(text))),
        ).expression,
      ];

/**
 * Parses JSON text into a struct, array or map.
 *
 * @example
 * events.select(fromJson("payload", "stars INT, tags ARRAY<STRING>").as("review"));
 */
export const fromJson = (column: ColumnOrName, schema: Textual, options?: JsonOptions): Column =>
  call("from_json", columnExpression(column), valueExpression(schema), ...optionsMap(options));
export const toJson = (column: ColumnOrName, options?: JsonOptions): Column =>
  call("to_json", columnExpression(column), ...optionsMap(options));
/** The text at a path such as `"$.user.tags[0]"`. */
export const getJsonObject = taking<[column: ColumnOrName, path: Textual]>("get_json_object", "cv");
export const jsonArrayLength = over("json_array_length");
export const jsonObjectKeys = over("json_object_keys");
