// What users' code throws, as an error that ends the job at once and points at their file.
import { inspect } from "node:util";
import { MinisparkError } from "../errors.js";
import { restoreStack } from "./closures/compile.js";

const OWN_FOLDER = new URL(import.meta.url.includes("/chunks/") ? ".." : ".", import.meta.url).pathname;

/** `where` names the code, such as `map()`. */
export function userError(thrown: unknown, where: string): MinisparkError {
  if (thrown instanceof MinisparkError) return thrown;
  const isError = thrown instanceof Error;
  const text = !isError
    ? typeof thrown === "string"
      ? thrown
      : inspect(thrown)
    : thrown.name === "Error"
      ? thrown.message
      : `${thrown.name}: ${thrown.message}`;
  const stack = isError ? restoreStack(thrown.stack ?? "").replace(/\?job=[\w-]+/g, "") : "";
  const frame = stack
    .split("\n")
    .map((line) => /^\s+at (?:.*?\()?(.+:\d+:\d+)\)?$/.exec(line)?.[1])
    .find((place) => place && !/^node:|node_modules/.test(place) && !place.includes(OWN_FOLDER));
  const error = new MinisparkError(`${text}\n    thrown in ${where}${frame ? `, at ${frame}` : ""}`);
  if (stack) error.stack = stack;
  return error;
}
