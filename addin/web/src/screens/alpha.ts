/** Lets α be dragged along Smooth's error curve, or be moved by the keyboard. */

import { Chart } from "chart.js";
import { el, field, plainTable } from "./dom";
import { atAGlance } from "./numbers";
import type { AlphaTrial } from "./views";

const HIGHEST = 2;
const STEP = 0.005;

export function alphaPanel(
  canvas: HTMLCanvasElement,
  tryAlpha: (alpha: number) => Promise<AlphaTrial[] | undefined>,
): HTMLElement {
  const slider = el("input", { type: "range", min: 0, max: HIGHEST, step: STEP, value: 1 });
  const result = el("div", { "aria-live": "polite" });
  let isAsking = false;

  // A drag gives far more values than can be tried, so only the latest is.
  async function follow(): Promise<void> {
    if (isAsking) return;
    isAsking = true;
    const alpha = slider.valueAsNumber;
    const trials = await tryAlpha(alpha);
    isAsking = false;
    if (!trials) return;
    const rows = trials.map((trial) => [
      trial.model,
      ...[trial.sse, trial.best_sse, trial.next_value].map((one) => atAGlance(one ?? "n/a")),
    ]);
    const headings = [`At α = ${alpha.toFixed(3)}`, "SSE", "Least SSE", "Next value"];
    result.replaceChildren(plainTable(headings, rows, "figures"));
    markOnCurve(canvas, alpha, trials);
    if (alpha !== slider.valueAsNumber) follow();
  }

  function drag(event: PointerEvent): void {
    const alpha = Chart.getChart(canvas)?.scales.x?.getValueForPixel(event.offsetX);
    if (event.buttons !== 1 || alpha === undefined) return;
    slider.valueAsNumber = alpha;
    follow();
  }

  slider.addEventListener("input", follow);
  canvas.addEventListener("pointerdown", drag);
  canvas.addEventListener("pointermove", drag);
  canvas.classList.add("draggable");
  follow();
  const hint = "Drag along the curve, or use the arrow keys here. The report keeps the best α.";
  return el("div", { class: "alpha" }, field("Try another α", slider, hint), result);
}

function markOnCurve(canvas: HTMLCanvasElement, alpha: number, trials: AlphaTrial[]): void {
  const chart = Chart.getChart(canvas);
  if (!chart) return;
  const label = "The α being tried";
  const data = trials.map((trial) => ({ x: alpha, y: trial.sse ?? Number.NaN }));
  const look = { showLine: false, pointRadius: 7, borderWidth: 2, borderColor: "#1F3A5F" };
  const others = chart.data.datasets.filter((dataset) => dataset.label !== label);
  chart.data.datasets = [...others, { label, data, ...look }];
  chart.update();
}
