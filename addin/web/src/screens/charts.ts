/** Draws a report's charts with Chart.js. */

import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  type ChartConfiguration,
  Filler,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  type Plugin,
  PointElement,
  Tooltip,
} from "chart.js";
import { el } from "./dom";
import { cellText, formatted } from "./numbers";
import type { Axis, Cell, ChartView, Trace } from "./views";

Chart.register(BarController, BarElement, LineController, LineElement, PointElement);
Chart.register(CategoryScale, LinearScale, Filler, Legend, Tooltip);
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.color = "#4B5768";
Chart.defaults.borderColor = "#E3E7ED";
Chart.defaults.locale = "en";
Chart.defaults.animation = false;
Chart.defaults.maintainAspectRatio = false;

const BAND_COLOUR = "#DCE6F2";
const ROOM_FOR_A_LABEL = 48; // pixels

export function chartFigure(view: ChartView): HTMLElement {
  const canvas = el("canvas", { role: "img", "aria-label": view.title });
  const frame = el("div", { class: "plot" }, canvas);
  frame.style.height = `${view.height - 24}px`;
  const isBars = view.kind === "bar" || view.kind === "steps";
  // Chart.js measures its frame, which must be on the page first.
  queueMicrotask(() => new Chart(canvas, isBars ? bars(view) : lines(view)));
  return el("figure", {}, el("figcaption", {}, view.title), frame);
}

/** Free the charts that are no longer on the page. */
export function dropOldCharts(): void {
  for (const chart of Object.values(Chart.instances)) {
    if (!chart.canvas.isConnected) chart.destroy();
  }
}

function figures(cells: Cell[]): number[] {
  return cells.map(([value]) => (typeof value === "number" ? value : Number.NaN));
}

function formatOf(trace: Trace | undefined): string {
  return trace?.values.find(([value]) => typeof value === "number")?.[2] ?? "";
}

function scale(axis: Axis) {
  const code = axis.num_format ?? "General";
  const tick = (value: number | string) =>
    code === "General"
      ? value.toLocaleString("en", { maximumFractionDigits: 8 })
      : formatted(value, code);
  return {
    type: "linear" as const,
    min: axis.min,
    max: axis.max,
    title: { display: Boolean(axis.name), text: axis.name },
    ticks: { callback: tick, maxTicksLimit: 7 },
  };
}

function lines(view: ChartView): ChartConfiguration {
  const isScatter = view.kind === "scatter";
  const points = (trace: Trace) => {
    const across = figures(trace.categories);
    return figures(trace.values).map((y, at) => ({ x: isScatter ? (across[at] ?? 0) : at, y }));
  };
  const traces = view.traces.map((trace, turn) => ({
    order: -turn, // a later one lies on top, as in Excel
    label: figures(trace.values).some(Number.isFinite) ? cellText(trace.name[0]) : "",
    data: points(trace),
    borderColor: trace.colour,
    backgroundColor: trace.colour,
    borderWidth: trace.width,
    borderDash: trace.dash === "solid" ? [] : [6, 4],
    pointRadius: trace.marker ? (trace.width ? 3 : 5) : 0,
    pointStyle: trace.marker ? ("circle" as const) : ("line" as const),
  }));
  const periods = { grid: { display: false }, ticks: { maxRotation: 0, autoSkipPadding: 16 } };
  return {
    type: "line",
    data: {
      labels: isScatter ? undefined : view.traces[0]?.categories.map(cellText),
      datasets: [...traces, ...band(view.band)],
    },
    options: {
      interaction: { mode: isScatter ? "nearest" : "index", intersect: false },
      scales: { x: isScatter ? scale(view.xAxis) : periods, y: scale(view.yAxis) },
      plugins: {
        legend: {
          position: "bottom",
          labels: {
            usePointStyle: true,
            boxHeight: 8,
            filter: (item) => Boolean(item.text),
            sort: (one, other) => (one.datasetIndex ?? 0) - (other.datasetIndex ?? 0),
          },
        },
        tooltip: {
          filter: (item) => item.datasetIndex < traces.length && Number.isFinite(item.parsed.y),
          callbacks: {
            label: (item) => {
              const code = formatOf(view.traces[item.datasetIndex]);
              return `${item.dataset.label}: ${formatted(item.parsed.y, code)}`;
            },
          },
        },
      },
    },
  };
}

/** A band is described by its lower edge and its width. */
function band([lower, width]: Trace[]) {
  if (!lower || !width) return [];
  const lows = figures(lower.values);
  const highs = figures(width.values).map((rise, at) => rise + (lows[at] ?? Number.NaN));
  const look = { borderWidth: 0, pointRadius: 0, pointHoverRadius: 0, order: 1 };
  const fill = { fill: "-1", backgroundColor: BAND_COLOUR, pointStyle: "rect" as const };
  return [
    { label: "", data: lows, ...look },
    { label: cellText(width.name[0]), data: highs, ...look, ...fill },
  ];
}

function bars(view: ChartView): ChartConfiguration {
  const isSteps = view.kind === "steps";
  const hasNegatives = view.traces.some((trace) => figures(trace.values).some((one) => one < 0));
  return {
    type: "bar",
    data: {
      labels: view.traces[0]?.categories.map(cellText),
      datasets: view.traces.map((trace) => ({
        data: figures(trace.values),
        backgroundColor: trace.colour || "transparent",
      })),
    },
    options: {
      indexAxis: "y",
      events: [],
      layout: { padding: { right: ROOM_FOR_A_LABEL } },
      scales: {
        x: {
          ...scale(view.xAxis),
          stacked: isSteps,
          display: !isSteps,
          grace: hasNegatives ? "20%" : 0,
          bounds: isSteps ? "data" : "ticks",
        },
        y: { stacked: isSteps, grid: { display: isSteps }, ticks: { autoSkip: false } },
      },
      plugins: { legend: { display: false } },
    },
    plugins: [barLabels(view)],
  };
}

/** Writes a bar's figure beyond its end. A step's is at the base of an unseen bar beyond it. */
function barLabels(view: ChartView): Plugin {
  const isSteps = view.kind === "steps";
  return {
    id: "barLabels",
    afterDatasetsDraw(chart) {
      const { ctx } = chart;
      ctx.save();
      ctx.font = `12px ${Chart.defaults.font.family}`;
      ctx.fillStyle = "#1B2430";
      ctx.textBaseline = "middle";
      view.traces.forEach((trace, index) => {
        const code = trace.labels || (isSteps ? "" : "0.0%");
        figures(trace.values).forEach((value, at) => {
          const bar = chart.getDatasetMeta(index).data[at];
          if (!code || !bar || Number.isNaN(value)) return;
          const { x, y, base } = bar.getProps(["x", "y", "base"]) as Record<
            "x" | "y" | "base",
            number
          >;
          ctx.textAlign = value < 0 ? "right" : "left";
          ctx.fillText(formatted(value, code), (isSteps ? base : x) + (value < 0 ? -4 : 4), y);
        });
      });
      ctx.restore();
    },
  };
}
