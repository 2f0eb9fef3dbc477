// A report as Markdown that reads well in a terminal too, and can be pasted into a page as it is.
import { factsOf, isNumeric, type Report, type Table, warningsOf } from "./report.js";

/** Names come from users' files, and their control characters must not steer the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}+/gu, " ");

function tableOf(table: Table): string {
  const [header, ...rows] = [table.columns, ...table.rows].map((row) =>
    row.map((cell) => printable(cell).replaceAll("|", "\\|")),
  );
  const widths = header.map((name, i) => Math.max(3, name.length, ...rows.map((row) => row[i].length)));
  const isRight = header.map((_, i) => isNumeric(table, i));
  const line = (row: string[]): string =>
    `| ${row.map((cell, i) => (isRight[i] ? cell.padStart(widths[i]) : cell.padEnd(widths[i]))).join(" | ")} |`;
  const rule = widths.map((width, i) => (isRight[i] ? ":" : "").padStart(width, "-"));
  return [`## ${table.title}`, "", ...[header, rule, ...rows].map(line)].join("\n");
}

export function markdownOf(report: Report): string {
  const list = (items: string[]): string => items.map((item) => `- ${printable(item)}`).join("\n");
  const section = (title: string, items: string[]): string[] => (items.length > 0 ? [`## ${title}`, list(items)] : []);
  return [
    `# ${printable(report.command)}`,
    list(factsOf(report).map((fact) => fact.join(": "))),
    ...section("Method", report.method),
    ...report.tables.map(tableOf),
    ...section("Findings", report.findings),
    ...section("Warnings", warningsOf(report)),
  ].join("\n\n");
}
