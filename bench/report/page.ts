// A report as one page that needs nothing else: its charts are plain HTML, and it has no script.
import { formatBytes, formatCount, formatSeconds } from "./figures.js";
import { type Chart, factsOf, isNumeric, type Report, type Table, warningsOf } from "./report.js";

const FORMATS = { seconds: formatSeconds, bytes: formatBytes, "rows a second": formatCount };
const CAPTIONS = { seconds: "Less is better", bytes: "Less is better", "rows a second": "More is better" };
const TONES: Record<string, string> = { met: "good", missed: "bad", failed: "bad" };

/** The colours are those of the dashboard. */
const STYLE = `
:root { color-scheme: light dark;
  --bg: light-dark(#f6f7f9, #0e1116); --surface: light-dark(#ffffff, #171b22); --line: light-dark(#e1e4ea, #2a303b);
  --text: light-dark(#171b24, #e7eaf0); --muted: light-dark(#5a6373, #9aa4b5); --bar: light-dark(#5b7ce6, #5f7fe0);
  --peer: light-dark(#8a93a5, #667085); --good: light-dark(#0b7a66, #3fc9ab); --bad: light-dark(#c2372f, #ff8a7e);
  --warn: light-dark(#946200, #e8b44a); }
* { box-sizing: border-box; margin: 0; }
body { background: var(--bg); color: var(--text); font: 14px/1.5 system-ui, sans-serif; }
main { display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px; max-width: 1240px; margin: auto; padding: 24px 16px; }
h1 { font-size: 22px; } h1 span { color: #e8590c; } h2 { font-size: 15px; margin-bottom: 8px; }
code, li, dd { overflow-wrap: anywhere; } code, dt, th, figcaption p { color: var(--muted); }
section, figure { background: var(--surface); border: 1px solid var(--line); border-radius: 10px; padding: 16px; }
.warnings { border-color: var(--warn); } .warnings h2 { color: var(--warn); }
ul { padding-left: 18px; max-width: 110ch; } li + li { margin-top: 4px; }
dl { display: grid; grid-template-columns: auto 1fr; gap: 2px 16px; margin-top: 12px; }
.scroll { overflow-x: auto; } table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: 6px 10px; text-align: left; vertical-align: top; } th { font-weight: 500; } td { border-top: 1px solid var(--line); }
.number { text-align: right; white-space: nowrap; } .good, .bad { font-weight: 600; } .good { color: var(--good); } .bad { color: var(--bad); }
.charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 380px), 1fr)); gap: 16px; }
figcaption h2 { margin: 0; } figcaption p { font-size: 12px; margin-bottom: 10px; }
.bars { display: grid; grid-template-columns: fit-content(40%) 1fr auto; gap: 6px 10px; align-items: center; font-variant-numeric: tabular-nums; }
.track { position: relative; height: 18px; border-left: 1px solid var(--muted); }
.bar { height: 100%; min-width: 2px; background: var(--bar); border-radius: 0 3px 3px 0; print-color-adjust: exact; }
.bar.peer { background: var(--peer); }
.range { position: absolute; top: 5px; height: 8px; border: solid var(--text); border-width: 0 1px;
  background: linear-gradient(var(--text) 0 0) center / 100% 1px no-repeat; }`;

const escaped = (text: string): string => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

function chartOf({ title, unit, bars }: Chart): string {
  const longest = Math.max(...bars.map(({ value, max = value }) => max)) || 1;
  const share = (value: number): string => `${((value / longest) * 100).toFixed(2)}%`;
  const rows = bars.map(({ label, value, min = value, max = value, isPeer }) => {
    const range = max > min ? `<div class="range" style="left:${share(min)};width:${share(max - min)}"></div>` : "";
    const bar = `<div class="bar${isPeer ? " peer" : ""}" style="width:${share(value)}"></div>`;
    return `<span>${escaped(label)}</span><div class="track">${bar}${range}</div><span class="number">${FORMATS[unit](value)}</span>`;
  });
  const hasRanges = bars.some(({ min = 0, max = 0 }) => max > min);
  const caption = `${CAPTIONS[unit]}${hasRanges ? ". Bars are medians, and lines span all runs" : ""}.`;
  return `<figure><figcaption><h2>${escaped(title)}</h2><p>${caption}</p></figcaption><div class="bars">${rows.join("")}</div></figure>`;
}

function tableOf(table: Table): string {
  const kinds = table.columns.map((_, i) => (isNumeric(table, i) ? "number" : "words"));
  const row = (tag: string, cells: string[]): string =>
    `<tr>${cells.map((cell, i) => `<${tag} class="${TONES[cell] ?? kinds[i]}">${escaped(cell)}</${tag}>`).join("")}</tr>`;
  const body = table.rows.map((cells) => row("td", cells)).join("\n");
  return `<section><h2>${escaped(table.title)}</h2><div class="scroll" tabindex="0"><table><thead>${row("th", table.columns)}</thead><tbody>${body}</tbody></table></div></section>`;
}

function listOf(title: string, items: string[]): string {
  const list = items.map((item) => `<li>${escaped(item)}</li>`).join("");
  return list && `<section class="${title.toLowerCase()}"><h2>${title}</h2><ul>${list}</ul></section>`;
}

export function pageOf(report: Report): string {
  const facts = [...factsOf(report), ["Started", `${report.startedAt.slice(0, 16).replace("T", " ")} UTC`]];
  const [first = "", ...others] = report.tables.map(tableOf);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>minispark bench ${report.benchmark}</title>
<style>${STYLE}</style>
</head>
<body><main>
<header><h1>mini<span>spark</span> bench ${report.benchmark}</h1><code>${escaped(report.command)}</code>
<dl>${facts.map(([name, text]) => `<dt>${escaped(name)}</dt><dd>${escaped(text)}</dd>`).join("")}</dl></header>
${listOf("Warnings", warningsOf(report))}
${listOf("Findings", report.findings)}
${first}
<div class="charts">${report.charts.map(chartOf).join("\n")}</div>
${others.join("\n")}
${listOf("Method", report.method)}
</main></body>
</html>
`;
}
