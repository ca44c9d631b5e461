import { readFileSync } from "node:fs";
import type { ChartConfiguration } from "chart.js";
import { packagePath } from "../../system/io/package.js";

/** Markup, as opposed to text. */
export class Html {
  constructor(readonly markup: string) {}
}

type Content = Html | string | number | false | undefined | Content[];

/** A template in which every value is escaped unless it is `Html` itself. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.reduce((before, part, at) => before + markupOf(values[at - 1]) + part));
}

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(markupOf).join("");
  return content === false || content === undefined
    ? ""
    : String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function chart(label: string, config: ChartConfiguration, height = 300): Html {
  return markup`<div class="chart" style="height: ${height}px"><canvas role="img" aria-label="${label}" data-chart="${JSON.stringify(config)}"></canvas></div>`;
}

export function htmlTable(head: string[], rows: Content[][]): Html {
  const cells = (row: Content[]): Html => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>`;
  return markup`<div class="scroll"><table><tr>${head.map((cell) => markup`<th>${cell}</th>`)}</tr>${rows.map(cells)}</table></div>`;
}

const STYLE = `
body { font: 16px/1.45 system-ui, sans-serif; color: #1c2430; background: #f5f6f8; margin: 0 auto; padding: 16px; max-width: 1120px }
h1 { margin: 8px 0 0; font-size: 26px } h2 { margin: 0 0 4px; font-size: 18px } h3 { margin: 12px 0 4px; font-size: 15px }
p { margin: 4px 0 12px; color: #526072; overflow-wrap: anywhere }
main, .figures { display: grid; gap: 14px; margin-top: 14px; grid-template-columns: repeat(auto-fit, minmax(min(100%, 440px), 1fr)) }
.figures { grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)) }
section, .figures div { background: white; border: 1px solid #dde2e8; border-radius: 8px; padding: 14px; min-width: 0 }
.figures b { display: block; font-size: 24px } .wide { grid-column: 1 / -1 } .warnings { border-color: #e69f00; background: #fffaf0 }
.chart { position: relative } .scroll, pre { overflow-x: auto } li { overflow-wrap: anywhere }
pre { background: #f0f2f5; padding: 10px; border-radius: 6px; margin: 0; font-size: 14px }
table { border-collapse: collapse; width: 100% } th, td { padding: 4px 8px; text-align: right; border-bottom: 1px solid #eceff3 }
th:first-child, td:first-child, .texts :is(th, td):last-child { text-align: left }
.texts td { vertical-align: top; white-space: pre-line; overflow-wrap: anywhere }
.word { display: inline-block; margin: 2px 12px 2px 0; overflow-wrap: anywhere }
.word span { padding: 1px 2px; background: #dcecf8; white-space: pre-wrap } .word span:nth-child(even) { background: #fde8cf }`;

const DRAW = `
Chart.defaults.animation = false;
Chart.defaults.maintainAspectRatio = false;
Chart.defaults.locale = "en";
Chart.defaults.font.size = 13;
const short = (value) => value.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 4 });
Chart.defaults.scales.linear.ticks.callback = short;
Chart.defaults.scales.logarithmic.ticks.callback = (value) => (/^[0.]*[13]0*$/.test(value) ? short(value) : null);
for (const canvas of document.querySelectorAll("canvas")) {
  canvas.dataset.points = new Chart(canvas, JSON.parse(canvas.dataset.chart)).getDatasetMeta(0).data.length;
}`;

/** One file that needs no network: the chart library is inside it. */
export function page(title: string, body: Html): string {
  const library = readFileSync(packagePath("dist", "vendor", "chart.umd.min.js"), "utf8");
  return [
    '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${markupOf(title)}</title><style>${STYLE}</style>`,
    `<h1>${markupOf(title)}</h1>${body.markup}`,
    `<script>${library}</script><script>${DRAW}</script></html>\n`,
  ].join("\n");
}
