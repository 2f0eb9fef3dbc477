// What our message must speak of, for each class of Spark's errors. The first pattern that fits the class decides.

/** How minispark says that it lacks something. */
export const REFUSAL = /unsupported|not support|no support|(unknown|no) function|function .* (unknown|not exist)/i;
const REFUSED_BY_SPARK = /UNSUPPORTED|UNRESOLVED_ROUTINE|DATETIME_PATTERN|IllegalArgument/;
const SYNTAX = /syntax/i;

const SORTS = [
  [/BY_ZERO/, /zero/i],
  [/OVERFLOW|NUMERIC_VALUE_OUT_OF_RANGE|LITERAL_RANGE/, /overflow|range|fit|too large/i],
  [/MAX_PRECISION/, /precision|38/i],
  [/CAST_INVALID_INPUT|TYPED_LITERAL/, /cast|not a|valid/i],
  [/DATATYPE_MISMATCH.CAST|CANNOT_SAFELY_CAST/, /cast|convert|stored?\b/i],
  [/PARSE_SYNTAX/, SYNTAX],
  [/UNSUPPORTED_DATATYPE/, /type/i],
  [/UNRESOLVED_ROUTINE/, /function/i],
  [/UNRESOLVED_|FIELD_NOT_FOUND/, /column|field|member/i],
  [/AMBIGUOUS/, /ambiguous|more than one|several/i],
  [/NOT_FOUND/, /no (table|view|database)|not exist|not found|unknown/i],
  [/ALREADY_EXISTS/, /exists|already/i],
  [/NOT_EMPTY/, /empty|cascade/i],
  [/WRONG_NUM_ARGS/, /argument|takes/i],
  [/TOO_MANY_ROWS/, /one row/i],
  [/COLUMNS_MISMATCH|ARITY|LENGTH_MISMATCH|MORE_THAN_ONE_OUTPUT|ALIAS.*MISMATCH/, /column|values|names/i],
  [/POS_OUT_OF_RANGE/, /position|column/i],
  [/FRAME|WINDOW/, /window|frame|over\b/i],
  [/MISSING_AGGREGATION|GROUP|AGGREGATE|INVALID_WHERE/, /group|aggregate/i],
  [/NOT_BOOLEAN/, /boolean/i],
  [/VALUE_OUT_OF_RANGE/, /between|range|above|positive|at least|from \d/i],
  [/DATATYPE_MISMATCH|INCOMPATIBLE|EXTRACT_BASE/, /type|take|cannot|needs|must/i],
  [/LIMIT/, /limit/i],
  [/INDEX|SLICE|PARAMETER_VALUE.START/, /index|position|start|count from/i],
  [/MAP_KEY/, /key/i],
  [/PATTERN|REGEX|INVALID_FORMAT/, /pattern|regular expression|group|escape/i],
  [/PARSE_TIMESTAMP|PARSE_DATETIME|DATETIME_FIELD/, /date|time|pattern|calendar/i],
  [/IllegalArgument/, /format|step/i],
  [/TIMEZONE/, /zone/i],
  [/GENERATOR/, /explode|generator/i],
  [/USER_RAISED/, /stop/],
];

export function fitsErrorClass(message, errorClass) {
  // A query must not pass because we cannot read it, or lack what it uses.
  if (REFUSAL.test(message) && !REFUSED_BY_SPARK.test(errorClass)) return false;
  const sort = SORTS.find(([classes]) => classes.test(errorClass));
  return sort ? sort[1].test(message) : !SYNTAX.test(message);
}
