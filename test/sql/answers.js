// Takes minispark's answer in the form in which record.py takes Spark's, and says how two answers differ.
import { col, hex, MinisparkError } from "minispark";
import { fitsErrorClass, REFUSAL } from "./error-classes.js";

/** Functions whose last digits depend on the order of the rows or on the maths library. */
const INEXACT =
  /\b(sum|avg|mean|std\w*|var\w*|covar\w*|corr|regr\w*|skewness|kurtosis|a?(sin|cos|tan)[h2]?|cot|exp\w*|ln|log\w*|pow\w*|cbrt|hypot|randn)\(/i;
const FRACTION = /-?\d+\.\d+(?:E-?\d+)?/g;

export const isQuery = (sql) => /^(\(|(select|with|values|from|table)\b)/i.test(sql);

/** Whether the outermost query has an ORDER BY. */
export function isOrdered(sql) {
  let outer = sql.replace(/'[^']*'/g, "");
  for (let last; outer !== last;) [last, outer] = [outer, outer.replace(/\([^()]*\)/g, " ")];
  return /\border by\b/i.test(outer);
}

export async function answerOf(spark, sql) {
  try {
    const frame = await spark.sql(sql);
    const types = await frame.dtypes();
    const names = types.map((_, i) => `c${i}`);
    const texts = names.map((name, i) =>
      (types[i][1] === "binary" ? hex(col(name)) : col(name).cast("string")).as(name),
    );
    const rows = await (names.length > 0 ? frame.toDF(...names).select(...texts) : frame).collect();
    return { columns: types.map(([name, type]) => `${name}: ${type}`), rows: rows.map(Object.values) };
  } catch (error) {
    const kind = error instanceof MinisparkError ? error.kind : "internal";
    return { error: error.message, kind, errorClass: error.errorClass };
  }
}

/** Floating-point numbers are compared as numbers, since Java 17 prints some with a needless digit. */
function sameCell(ours, theirs, type, tolerance) {
  if (ours === theirs) return true;
  if (ours === null || theirs === null || !/\b(double|float)\b/.test(type)) return false;
  const shape = (text) => text.replace(FRACTION, (number) => (number.includes("E") ? "#E" : "#"));
  const numbers = (text) => (text.match(FRACTION) ?? []).map(type === "float" ? Math.fround : Number);
  const close = (a, b) => Object.is(a, b) || Math.abs(a - b) < tolerance * Math.abs(b);
  return shape(ours) === shape(theirs) && numbers(ours).every((number, i) => close(number, numbers(theirs)[i]));
}

const brief = (value) => (typeof value === "string" ? value.split("\n")[0] : JSON.stringify(value)).slice(0, 260);
const contrast = (what, ours, theirs) => `${what}: got ${brief(ours)}, expected ${brief(theirs)}`;

export function rowDifference(ours, theirs, { ordered, same }) {
  const sameRow = (a, b) => a.length === b.length && a.every((cell, i) => same(cell, b[i], i));
  const missing = [...theirs];
  const extra = ours.filter((row) => {
    const at = missing.findIndex((other) => sameRow(row, other));
    return at < 0 || !missing.splice(at, 1);
  });
  if (extra.length + missing.length > 0) {
    const firstOf = (rows) =>
      rows
        .map((row) => JSON.stringify(row))
        .sort()
        .slice(0, 3)
        .join(" ") || "no such row";
    return contrast(`rows (${ours.length} for ${theirs.length})`, firstOf(extra), firstOf(missing));
  }
  if (ordered && !ours.every((row, i) => sameRow(row, theirs[i]))) return contrast("order", ours, theirs);
}

function difference(sql, ours, theirs) {
  if (ours.error !== undefined && ours.kind !== "user") return `${ours.kind} error: ${brief(ours.error)}`;
  if (theirs.error) {
    if (ours.error === undefined) return contrast("no error", ours.rows, theirs.error);
    return fitsErrorClass(ours.error, theirs.error) ? undefined : contrast("other error", ours.error, theirs.error);
  }
  if (ours.error !== undefined) return `error: ${brief(ours.error)}`;
  const [[ourNames, ourTypes], [names, types]] = [ours, theirs].map(({ columns }) => [
    columns.map((column) => column.slice(0, column.lastIndexOf(": "))),
    columns.map((column) => column.slice(column.lastIndexOf(": ") + 2)),
  ]);
  const unlike = (what, a, b) => {
    if (a.length !== b.length) return contrast(what, a, b);
    const differing = (list) => list.filter((_, i) => a[i] !== b[i]);
    if (differing(a).length > 0) return contrast(what, differing(a), differing(b));
  };
  const tolerance = INEXACT.test(sql) ? 1e-12 : 0;
  const same = (a, b, i) => sameCell(a, b, types[i], tolerance);
  return (
    unlike("types", ourTypes, types) ??
    rowDifference(ours.rows, theirs.rows, { ordered: isOrdered(sql), same }) ??
    unlike("names", ourNames, names)
  );
}

/** What is wrong with our answer to a statement of the corpus, in one line; undefined if nothing is. */
export function complaint({ sql, spark, differs, refuses, gives }, ours, optimized) {
  if (!spark) return "not recorded: run record.py";
  const fromSpark = difference(sql, ours, spark);
  if (!differs) return fromSpark;
  // A difference that the optimizer makes is gone without it.
  if (!fromSpark) return optimized ? "agrees with Spark: remove its marks" : undefined;
  if (gives) return difference(sql, ours, gives);
  if (!refuses) return "marked as differing, but with neither refuses nor gives";
  const refused = ours.kind === "user" && REFUSAL.test(ours.error) && ours.error.includes(refuses);
  return refused ? undefined : contrast("refusal", ours.error ?? ours.rows, refuses);
}

/** The types that we lack, as they come through Spark Connect. */
const asOurs = (column) =>
  column
    .replace(/: (interval[ a-z]*|variant|time\(\d\))$/, ": string")
    .replace(/: timestamp_ntz$/, ": timestamp")
    .replace(/: (var)?char\(\d+\)$/, ": string");

/**
 * As `complaint`, for an answer that came through Spark Connect. It must be Spark's also where our engine differs, except
 * that we turn off Spark's substitution of variables.
 */
export function complaintOnSpark({ sql, spark, gives }, ours) {
  if (gives && sql.includes("${")) return difference(sql, ours, gives);
  if (!spark.error) return difference(sql, ours, { ...spark, columns: spark.columns.map(asOurs) });
  // For an error with no class, PySpark recorded the nearest Java exception that it knows.
  const javaName = ours.errorClass
    ?.replace(/^java\.util\.IllegalFormat\w+/, "IllegalArgumentException")
    .replace(/^[a-z.]+\./, "");
  const isSame = javaName === spark.error;
  return isSame ? undefined : contrast("error class", ours.errorClass ?? ours.error ?? ours.rows, spark.error);
}
