// Cuts a script at the semicolons that stand outside strings, quoted names and comments.

export interface ScriptStatement {
  /** Without the semicolon, and without the comments before and after it. */
  text: string;
  /** Where `text` starts in the script. */
  offset: number;
  /** The same statement on one line, for the prompt's history. */
  oneLine: string;
  /** False for the last when no semicolon ends it. */
  isEnded: boolean;
}

const PLAIN = /--.*|\s+|[\p{L}\p{N}_]+|[^]/uy;

function commentEnd(script: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  for (let depth = 0, mark; (mark = marks.exec(script));) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return Infinity;
}

/** A doubled quote needs no care: it ends one piece and opens the next. */
function quoteEnd(script: string, start: number, escapes: boolean): number {
  for (let at = start + 1; at < script.length; at++) {
    if (script[at] === script[start]) return at + 1;
    if (escapes && script[at] === "\\") at++;
  }
  return Infinity;
}

/** Infinity when the piece that opens at `at` never closes. */
function pieceEnd(script: string, at: number): number {
  if (script.startsWith("/*", at)) return commentEnd(script, at);
  if ("'\"`".includes(script[at])) return quoteEnd(script, at, script[at] !== "`");
  if (/^r['"]/i.test(script.slice(at, at + 2))) return quoteEnd(script, at + 1, false);
  PLAIN.lastIndex = at;
  PLAIN.test(script);
  return PLAIN.lastIndex;
}

export function splitStatements(script: string): ScriptStatement[] {
  const statements: ScriptStatement[] = [];
  let [start, end, oneLine] = [-1, 0, ""];
  const finish = (isEnded: boolean): void => {
    if (start >= 0)
      statements.push({ text: script.slice(start, end), offset: start, oneLine: oneLine.trim(), isEnded });
    [start, oneLine] = [-1, ""];
  };
  for (let at = 0, next: number; at < script.length; at = next) {
    next = pieceEnd(script, at);
    const piece = script.slice(at, next);
    if (piece === ";") finish(true);
    else if (/^(\s|--)/.test(piece)) oneLine += oneLine.endsWith(" ") ? "" : " ";
    else if (piece.startsWith("/*") && next < Infinity) oneLine += piece.replace(/\s+/g, " ");
    else {
      if (start < 0) start = at;
      end = next;
      oneLine += piece.replaceAll("\n", "\\n");
    }
  }
  finish(false);
  return statements;
}
