// The flags that several commands share, and how their values are checked.
import type { Argv } from "yargs";
import { MinisparkError } from "../../engine/errors.js";
import type { Conf } from "../../engine/settings.js";

export function usage(message: string): never {
  throw new MinisparkError(message, "usage");
}

export function confFrom(flags: { master?: string; name?: string; conf?: string[] }): Conf {
  const pairs = (flags.conf ?? []).map(
    (pair) => /^([^=]+)=(.*)$/s.exec(pair)?.slice(1) ?? usage(`--conf ${pair} has no value; write it as key=value.`),
  );
  const named = Object.entries({ "spark.master": flags.master, "spark.app.name": flags.name }).filter(
    ([, value]) => value !== undefined,
  );
  return Object.fromEntries([...pairs, ...named]) as Conf;
}

export const lastOf = (value: string | string[]): string => [value].flat().at(-1) ?? "";

export function withRunFlags<T>(parser: Argv<T>): Argv<T & { master?: string; name?: string; conf?: string[] }> {
  return parser
    .option("master", {
      type: "string",
      requiresArg: true,
      coerce: lastOf,
      describe: "local[N] or local[*] for a temporary cluster, or sc://host:port for Apache Spark",
    })
    .option("name", { type: "string", requiresArg: true, coerce: lastOf, describe: "The application's name" })
    .option("conf", { type: "string", array: true, nargs: 1, describe: "A setting, as key=value; may be repeated" });
}

export function inRange(flag: string, least: number, most: number): (value: number) => number {
  return (value) =>
    Number.isInteger(value) && value >= least && value <= most
      ? value
      : usage(`${flag} must be a whole number from ${least} to ${most}.`);
}
