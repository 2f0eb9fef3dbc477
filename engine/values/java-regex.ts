// Translates Java's regular expressions to JavaScript's.
//
// Java's flags can change in mid-pattern and its classes differ in detail, so the translation uses no
// JavaScript flag for them: case, dots and anchors are all spelled out.
import { fail } from "../errors.js";

const LINE_ENDS = "\\n\\r\\x85\\u2028\\u2029";
const END = `(?=(?:\\r\\n|[${LINE_ENDS}])?$)(?!(?<=\\r)\\n)`;

const SHORTHANDS: Record<string, string> = {
  d: "0-9",
  w: "0-9A-Za-z_",
  s: "\\t-\\r ",
  h: "\\t\\xa0\\u180e\\p{Zs}",
  v: "\\n-\\r\\x85\\u2028\\u2029",
};
const UNICODE_SHORTHANDS: Record<string, string> = {
  ...SHORTHANDS,
  d: "\\p{Nd}",
  w: "\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}",
  s: "\\p{White_Space}",
};
const POSIX = new Map(
  Object.entries({
    Lower: "a-z",
    Upper: "A-Z",
    ASCII: "\\0-\\x7f",
    Alpha: "A-Za-z",
    Digit: "0-9",
    Alnum: "0-9A-Za-z",
    Punct: "\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e",
    Graph: "\\x21-\\x7e",
    Print: "\\x20-\\x7e",
    Blank: "\\t ",
    Cntrl: "\\0-\\x1f\\x7f",
    XDigit: "0-9A-Fa-f",
    Space: SHORTHANDS.s,
  }),
);
const CONTROLS: Record<string, number> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 };
const ASSERTIONS: Record<string, string> = { A: "^", z: "$", Z: END, R: `(?:\\r\\n|[${SHORTHANDS.v}])` };

const escaped = (code: number): string => `\\u{${code.toString(16)}}`;
const codeOf = (character: string): number => character.codePointAt(0) ?? 0;

function compiles(source: string): boolean {
  try {
    return Boolean(new RegExp(source, "u"));
  } catch {
    return false;
  }
}

class Translation {
  /** Whether classes nest or intersect, which takes JavaScript's `v` flag. */
  usesSets = false;
  private rest: string;
  private flags = "";
  private groups = 0;

  constructor(private readonly pattern: string) {
    const quote = (text: string): string => [...text].map((one) => `\\x{${codeOf(one).toString(16)}}`).join("");
    this.rest = pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (all, quoted?: string) =>
      quoted === undefined ? all : quote(quoted),
    );
  }

  whole(): string {
    const source = this.sequence();
    return this.rest === "" ? source : this.malformed("a ) closes no group");
  }

  malformed(reason: string): never {
    return fail(
      `The regular expression "${this.pattern}" is malformed: ${reason}. Correct it, or escape the special character.`,
    );
  }

  private refuse(feature: string): never {
    return fail(
      `The regular expression "${this.pattern}" uses ${feature}, which is not supported. Rewrite it without.`,
    );
  }

  private take(form: RegExp): RegExpExecArray | null {
    const match = form.exec(this.rest);
    if (match) this.rest = this.rest.slice(match[0].length);
    return match;
  }

  private next(): string {
    return this.take(/^./su)?.[0] ?? this.malformed("it ends too soon");
  }

  private has(flag: string): boolean {
    return this.flags.includes(flag);
  }

  private skipComments(): void {
    if (this.has("x")) this.take(/^(?:[\t-\r ]|#.*)*/);
  }

  private sequence(): string {
    let source = "";
    for (this.skipComments(); this.rest !== "" && this.rest[0] !== ")"; this.skipComments()) {
      const atom = this.atom();
      this.skipComments();
      const repeat = atom === "|" || atom === "" ? null : this.take(/^(?:[*+?]|\{\d+(?:,\d*)?\})([?+]?)/);
      if (repeat?.[1] === "+") this.refuse("a possessive quantifier");
      source += repeat ? `(?:${atom})${repeat[0]}` : atom;
    }
    return source;
  }

  private atom(): string {
    const character = this.next();
    switch (character) {
      case "|":
        return "|";
      case "(":
        return this.group();
      case "[":
        return this.characterClass();
      case ".":
        return this.has("s") ? "[\\s\\S]" : `[^${LINE_ENDS}]`;
      case "^":
        return this.has("m") ? `(?<![^${LINE_ENDS}])(?!$|(?<=\\r)\\n)` : "^";
      case "$":
        return this.has("m") ? `(?![^${LINE_ENDS}])(?!(?<=\\r)\\n)` : END;
      case "\\":
        return this.escapeAtom();
      default:
        if ("*+?{".includes(character)) this.malformed(`a ${character} has nothing to repeat`);
        return `[${this.range(codeOf(character))}]`;
    }
  }

  private group(): string {
    if (this.take(/^\?>/)) this.refuse("an atomic group");
    const outer = this.flags;
    const change = this.take(/^\?([idmsuxU]*)(?:-([idmsuxU]*))?([:)])/);
    let opening = "?:";
    if (change) {
      if (change[1].includes("d")) this.refuse("the flag d");
      this.flags = [...(outer + change[1])].filter((flag) => !change[2]?.includes(flag)).join("");
      if (change[3] === ")") return "";
    } else {
      const look = this.take(/^\?<?[=!]/);
      if (!look) this.groups++;
      opening = (look ?? this.take(/^\?<[A-Za-z][A-Za-z0-9]*>/))?.[0] ?? "";
    }
    const inner = this.sequence();
    if (!this.take(/^\)/)) this.malformed("a group is not closed");
    this.flags = outer;
    return `(${opening}${inner})`;
  }

  private escapeAtom(): string {
    const assertion = this.take(/^[AzZR]/);
    if (assertion) return ASSERTIONS[assertion[0]];
    const unsupported = this.take(/^(?:[GXN]|b\{g\})/);
    if (unsupported) this.refuse(`\\${unsupported[0]}`);
    const boundary = this.take(/^[bB]/);
    if (boundary) {
      const word = `[${this.has("U") ? UNICODE_SHORTHANDS.w : "\\p{L}\\p{Nd}\\p{Mn}_"}]`;
      return `(?${boundary[0] === "b" ? "=" : "!"}(?<=${word})(?!${word})|(?<!${word})(?=${word}))`;
    }
    const twoDigits = /^[1-9]\d/.test(this.rest) && Number(this.rest.slice(0, 2)) <= this.groups;
    const reference = this.take(twoDigits ? /^\d\d/ : /^(?:[1-9]|k<\w+>)/);
    if (reference) return this.has("i") ? this.refuse("a back reference that ignores case") : `(?:\\${reference[0]})`;
    const named = this.namedClass();
    return named === undefined ? `[${this.range(this.escapedCode())}]` : `[${named}]`;
  }

  /** The inside of the class that an escape such as \d or \p{L} stands for, with a leading ^ when it is negated. */
  private namedClass(): string | undefined {
    const match = this.take(/^(?:([dwshv])|p(?:\{([^}]*)\}|([a-z])))/i);
    if (!match) return undefined;
    const shorthands = this.has("U") ? UNICODE_SHORTHANDS : SHORTHANDS;
    const members = match[1] ? shorthands[match[1].toLowerCase()] : this.property(match[2] ?? match[3]);
    return match[0] < "a" ? `^${members}` : members;
  }

  private property(name: string): string {
    if (this.has("i") && /^(Lower|Upper)$/.test(name)) name = "Alpha";
    if (this.has("i") && /^(Is)?L[ult]$/.test(name)) name = "LC";
    const posix = POSIX.get(name);
    if (posix) return this.has("U") ? this.refuse(`\\p{${name}} under the flag U`) : posix;
    const bare = name.replace(/^(Is|gc=|general_category=|sc=|script=)/, "");
    return [`\\p{${bare}}`, `\\p{Script=${bare}}`].find(compiles) ?? this.refuse(`the property ${name}`);
  }

  private escapedCode(): number {
    const pair = this.take(/^u(d[89ab][\da-f]{2})\\u(d[c-f][\da-f]{2})/i);
    if (pair) return codeOf(String.fromCharCode(parseInt(pair[1], 16), parseInt(pair[2], 16)));
    const hex = this.take(/^(?:x([\da-fA-F]{2})|x\{([\da-fA-F]+)\}|u([\da-fA-F]{4}))/);
    if (hex) return parseInt(hex[1] ?? hex[2] ?? hex[3], 16);
    const octal = this.take(/^0([0-3][0-7]{2}|[0-7]{1,2})/);
    if (octal) return parseInt(octal[1], 8);
    const character = this.next();
    if (character === "c") return codeOf(this.next()) ^ 64;
    if (!/[A-Za-z0-9]/.test(character)) return codeOf(character);
    return CONTROLS[character] ?? this.malformed(`\\${character} is not an escape`);
  }

  /** The inside of a class for a run of characters, with their other cases when case is ignored. */
  private range(first: number, last = first): string {
    if (last < first) this.malformed("a range runs backwards");
    let members = first === last ? escaped(first) : `${escaped(first)}-${escaped(last)}`;
    const limit = !this.has("i") ? -1 : this.has("u") || this.has("U") ? 0x1ffff : 127;
    for (let code = first; code <= Math.min(last, limit); code++) {
      const character = String.fromCodePoint(code);
      for (const other of [character.toLowerCase(), character.toUpperCase()])
        if (other !== character && other.length === character.length) members += escaped(codeOf(other));
    }
    return members;
  }

  private characterClass(): string {
    const negation = this.take(/^\^/) ? "^" : "";
    const sides = [""];
    for (let first = true; first || !this.take(/^\]/); first = false) {
      if (this.take(/^&&/)) sides.push("");
      else sides[sides.length - 1] += this.classMember();
      this.skipComments();
    }
    if (sides.length === 1) return `[${negation}${sides[0]}]`;
    this.usesSets = true;
    return `[${negation}${sides.flatMap((side) => (side ? `[${side}]` : [])).join("&&")}]`;
  }

  private classMember(): string {
    this.skipComments();
    const character = this.next();
    const named = character === "\\" ? this.namedClass() : undefined;
    if (character === "[" || named?.startsWith("^")) {
      this.usesSets = true;
      return named ? `[${named}]` : this.characterClass();
    }
    if (named) return named;
    const code = (one: string): number => (one === "\\" ? this.escapedCode() : codeOf(one));
    const first = code(character);
    return this.range(first, this.take(/^-(?![[\]])/) ? code(this.next()) : first);
  }
}

/** A global RegExp that matches what Java's Pattern does, with the same groups. */
export function javaRegex(pattern: string): RegExp {
  const translation = new Translation(pattern);
  const source = translation.whole();
  try {
    return new RegExp(source, translation.usesSets ? "gv" : "gu");
  } catch (error) {
    return translation.malformed(String(error).split(": ").at(-1)?.toLowerCase() ?? "");
  }
}
