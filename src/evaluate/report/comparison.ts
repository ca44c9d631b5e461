import { dotChart } from "./charts.js";
import { chart, markup, page, htmlTable } from "./page.js";
import { type Ranked, comparisonRows } from "./ranking.js";

export function comparisonPage(candidates: Ranked[]): string {
  const [head, ...rows] = comparisonRows(candidates);
  const dots = dotChart(
    candidates.map(({ name, bitsPerWord }) => [name, bitsPerWord]),
    "Bits per held-out word",
  );
  const plot = chart("Bits per word of each candidate", dots, 90 + 32 * candidates.length);
  const explanation =
    "Lower is better. A candidate that does not know every word looks better than it is, since it need not spell the unknown ones, so it ranks after the others.";
  return page(
    "morphlm comparison",
    markup`<p>${explanation}</p><main><section class="wide">${plot}${htmlTable(head, rows)}</section></main>`,
  );
}
