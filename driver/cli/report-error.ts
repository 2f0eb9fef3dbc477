// Prints the error that ends a command, and chooses its exit status.
import { MinisparkError, toFailure } from "../../engine/errors.js";

export const VERBOSE_VARIABLE = "MINISPARK_VERBOSE";

/** The first frame of a stack that lies in the user's own code. */
function userFrame(stack = ""): string | undefined {
  return stack
    .split("\n")
    .find((line) => /^\s+at .*:\d+:\d+/.test(line) && !/node:|node_modules|[\\/]dist[\\/]/.test(line));
}

export function reportError(error: unknown): number {
  const { kind, message, stack } = toFailure(error);
  if (process.env[VERBOSE_VARIABLE]) console.error(stack ?? message);
  else if (error instanceof MinisparkError && kind === "internal")
    console.error(`Error: ${message}. This is a bug in minispark; please report it, with the output of --verbose.`);
  else if (error instanceof Error && kind === "internal")
    console.error([`${error.name}: ${message}`, userFrame(stack) ?? []].flat().join("\n"));
  else console.error(`Error: ${message}`);
  return kind === "usage" ? 2 : 1;
}
