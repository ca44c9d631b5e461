// Writes a page that plots bits per word against model size, from a JSON file of curves such as docs/size.json.
// usage: node bench/size-plot.js CURVES.json >plot.html
import { lineChart } from "../dist/src/evaluate/report/charts.js";
import { chart, markup, page } from "../dist/src/evaluate/report/page.js";
import { readText } from "./measure.js";

const config = lineChart(
  JSON.parse(readText(process.argv[2])),
  { title: "N-grams", logarithmic: true },
  { title: "Bits per word" },
);
process.stdout.write(
  page(
    "Bits per word by model size",
    markup`<section>${chart("Bits per word by model size", config, 400)}</section>`,
  ),
);
