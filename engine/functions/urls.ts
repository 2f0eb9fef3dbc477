// The parts of a URL, as they are written in it. JavaScript's URL class would normalise them.
import { STRING } from "../types/data-type.js";
import { asText, invalid, invoke } from "./calling.js";
import { inAnsiMode, scalar } from "./define.js";
import type { Text } from "../values/text.js";

const URL_FORM = /^(?:([a-z][a-z\d+.-]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#([^#]*))?$/i;
const AUTHORITY_FORM = /^(?:([^@]*)@)?([a-z\d.-]+|\[[\da-f:.]+\])(?::\d*)?$/i;
const ILLEGAL = /[\p{Cc}\s"<>\\^`{|}]|%(?![\da-f]{2})/iu;

function partOf(ansi: boolean, url: Text, part: Text, key?: Text): string | null {
  const text = url.toString();
  const match = ILLEGAL.test(text) ? null : URL_FORM.exec(text);
  if (!match) return invalid(ansi, `"${text.slice(0, 100)}" is not a valid URL. Filter out such values first.`);
  const [, scheme, authority, path, query, fragment] = match;
  const [, user, host] = AUTHORITY_FORM.exec(authority ?? "") ?? [];
  // A URL such as mailto:a@b.c has no path and no query.
  const hasPath = !scheme || authority !== undefined || path.startsWith("/");
  const parts = new Map<string, string | undefined>([
    ["PROTOCOL", scheme],
    ["AUTHORITY", authority || undefined],
    ["USERINFO", user],
    ["HOST", host],
    ["REF", fragment],
  ]);
  if (hasPath)
    parts
      .set("PATH", path)
      .set("QUERY", query)
      .set("FILE", query === undefined ? path : `${path}?${query}`);
  const found = parts.get(part.toString());
  if (!key) return found ?? null;
  const prefix = `${key.toString()}=`;
  const pairs = part.toString() === "QUERY" ? found?.split("&") : undefined;
  return pairs?.find((pair) => pair.startsWith(prefix))?.slice(prefix.length) ?? null;
}

export const parseUrl = scalar({
  name: "parse_url",
  doc: "A URL's `PROTOCOL`, `AUTHORITY`, `USERINFO`, `HOST`, `PATH`, `QUERY`, `FILE` or `REF`, or the value of one key of its query.",
  args: [STRING, STRING, STRING],
  required: 2,
  returns: STRING,
  throws: inAnsiMode,
  givesNull: true,
  emit: (args, site) => asText(invoke(partOf, site.call.mode.ansi, ...args), site),
});
