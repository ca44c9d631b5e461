import type { ChartConfiguration } from "chart.js";
import type { Curve } from "../../base/math/spectrum.js";

/** Told apart with any colour vision (Okabe and Ito 2008). */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"];

export interface Axis {
  title: string;
  logarithmic?: boolean;
}

function scaleOf({ title, logarithmic }: Axis): {
  type: "logarithmic" | "linear";
  title: { display: true; text: string };
} {
  return { type: logarithmic ? "logarithmic" : "linear", title: { display: true, text: title } };
}

export function lineChart(curves: Record<string, Curve>, x: Axis, y: Axis): ChartConfiguration {
  const datasets = Object.entries(curves).map(([label, points], at) => ({
    label,
    data: points.map(([x, y]) => ({ x, y })),
    showLine: true,
    borderColor: COLOURS[at],
    backgroundColor: COLOURS[at],
    pointRadius: points.length > 12 ? 0 : 4,
    pointHitRadius: 8,
  }));
  return { type: "scatter", data: { datasets }, options: { scales: { x: scaleOf(x), y: scaleOf(y) } } };
}

export function barChart(
  bars: [label: string, value: number][],
  labels: string,
  values: string,
): ChartConfiguration {
  return {
    type: "bar",
    data: {
      labels: bars.map(([label]) => label),
      datasets: [{ data: bars.map(([, value]) => value), backgroundColor: COLOURS[0] }],
    },
    options: {
      plugins: { legend: { display: false } },
      scales: { x: { title: scaleOf({ title: labels }).title }, y: scaleOf({ title: values }) },
    },
  };
}

/** For values that differ little, where bars from zero would all look alike. */
export function dotChart(dots: [label: string, value: number][], values: string): ChartConfiguration {
  const dataset = {
    data: dots.map(([, value]) => value),
    backgroundColor: COLOURS[0],
    showLine: false,
    pointRadius: 6,
  };
  return {
    type: "line",
    data: { labels: dots.map(([label]) => label), datasets: [dataset] },
    options: {
      indexAxis: "y",
      plugins: { legend: { display: false } },
      scales: { x: { ...scaleOf({ title: values }), grace: "10%" }, y: { offset: true } },
    },
  };
}
