// Spark's functions, as builders of columns. The engine's definitions say what each computes.
export * from "./functions/aggregates.js";
export * from "./functions/collections.js";
export * from "./functions/dates.js";
export * from "./functions/general.js";
export * from "./functions/numbers.js";
export * from "./functions/strings.js";
export * from "./functions/windows.js";
