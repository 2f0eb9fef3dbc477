// Finds, from its source, which members of its one argument a function can see. In any doubt, it finds nothing.
import { membersRead, NAME } from "./read-source.js";

const MEMBER = String.raw`${NAME}(?:\s*:\s*${NAME})?`;
const PATTERN = String.raw`\{\s*(?<members>${MEMBER}(?:\s*,\s*${MEMBER})*)\s*,?\s*\}`;
const LIST = String.raw`(?:function\s*\*?\s*(?:${NAME}\s*)?)?\(\s*(?:(?<name>${NAME})|${PATTERN})\s*\)`;
const HEAD = new RegExp(String.raw`^(?:async\b\s*)?(?:(?<bare>${NAME})\s*=>|${LIST})`, "u");
/** The ways to reach an argument without writing its name. */
const INDIRECT = /\b(?:arguments|eval)\b|\\u/;

/** For `(row) => row.stars > 3` and `({ stars }) => stars > 3` it is `["stars"]`. */
export function membersNeeded(f: unknown): string[] | undefined {
  const source = typeof f === "function" ? Function.prototype.toString.call(f) : "";
  const head = HEAD.exec(source);
  if (!head?.groups || INDIRECT.test(source)) return undefined;
  const { bare, name = bare, members } = head.groups;
  if (members) return members.split(",").map((member) => member.split(":")[0].trim());
  return membersRead(source.slice(head[0].length), name);
}
