// Aggregate functions, for `agg` and for windows.
import { type Column, type ColumnOrName } from "../column.js";
import { over, overAll, overDistinct, overTwo, taking } from "./builder.js";

/** The number of values that are not null; of rows, for `"*"`. */
export const count = over("count");
export const countIf = over("count_if");
export const countDistinct = overDistinct("count");
/** An estimate, with a relative error of 0.05 by default. */
export const approxCountDistinct = taking<[column: ColumnOrName, relativeError?: number]>("approx_count_distinct");
export const sum = over("sum");
export const trySum = over("try_sum");
export const sumDistinct = (column: ColumnOrName): Column => overDistinct("sum")(column);
export const avg = over("avg");
export const mean = over("avg");
export const tryAvg = over("try_avg");
export const product = over("product");
export const min = over("min");
export const max = over("max");
/** The value of the first column in the row where the second is least. */
export const minBy = overTwo("min_by");
export const maxBy = overTwo("max_by");
export const first = taking<[column: ColumnOrName, ignoreNulls?: boolean]>("first");
export const last = taking<[column: ColumnOrName, ignoreNulls?: boolean]>("last");
export const firstValue = taking<[column: ColumnOrName, ignoreNulls?: boolean]>("first_value");
export const lastValue = taking<[column: ColumnOrName, ignoreNulls?: boolean]>("last_value");
export const anyValue = taking<[column: ColumnOrName, ignoreNulls?: boolean]>("any_value");
export const boolAnd = over("bool_and");
export const boolOr = over("bool_or");
export const every = over("every");
export const some = over("some");
export const bitAnd = over("bit_and");
export const bitOr = over("bit_or");
export const bitXor = over("bit_xor");

/**
 * An array of the values that are not null.
 *
 * @example
 * reviews.groupBy("brand").agg(collectList("title"));
 */
export const collectList = over("collect_list");
export const arrayAgg = over("array_agg");
export const collectSet = over("collect_set");
export const listagg = taking<[column: ColumnOrName, separator?: string]>("listagg", "cv");
export const stringAgg = taking<[column: ColumnOrName, separator?: string]>("string_agg", "cv");

export const stddev = over("stddev");
export const std = over("std");
export const stddevSamp = over("stddev_samp");
export const stddevPop = over("stddev_pop");
export const variance = over("variance");
export const varSamp = over("var_samp");
export const varPop = over("var_pop");
export const skewness = over("skewness");
export const kurtosis = over("kurtosis");
export const corr = overTwo("corr");
export const covarSamp = overTwo("covar_samp");
export const covarPop = overTwo("covar_pop");
export const regrSlope = overTwo("regr_slope");
export const regrIntercept = overTwo("regr_intercept");
export const regrR2 = overTwo("regr_r2");
export const median = over("median");
export const mode = over("mode");

type Fractions = Column | number | readonly number[];

/**
 * The percentile at a fraction, or at each of several, interpolated between values.
 *
 * @example
 * reviews.agg(percentile("price", [0.25, 0.5, 0.75]));
 */
export const percentile = taking<[column: ColumnOrName, fractions: Fractions]>("percentile");
/** As percentile, but the result is one of the values. */
export const percentileApprox =
  taking<[column: ColumnOrName, fractions: Fractions, accuracy?: number]>("percentile_approx");
export const approxPercentile =
  taking<[column: ColumnOrName, fractions: Fractions, accuracy?: number]>("approx_percentile");

/** In a rollup or cube, 1 when the row is a total across this column, and otherwise 0. */
export const grouping = over("grouping");
/** The results of `grouping` for the columns, as the bits of one number. */
export const groupingId = overAll("grouping_id");
