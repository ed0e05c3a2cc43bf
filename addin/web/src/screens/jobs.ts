/** The five jobs, and the options of each. The options have the names of the ribbon's boxes. */

import { button, el, field, fold, form, select } from "./dom";
import type { Job } from "./face";
import type { Choices, Texts } from "./views";

export const JOBS: Record<Job, { name: string; question: string; options: string[] }> = {
  outlook: {
    name: "Outlook",
    question: "Where will the year land?",
    options: ["year_end", "horizon", "no_adjust"],
  },
  forecast: {
    name: "Forecast",
    question: "What comes next, line by line?",
    options: ["year_end", "horizon", "no_adjust"],
  },
  combine: {
    name: "Combine",
    question: "Whose forecast should I trust?",
    options: ["power", "line", "lead", "no_own_forecast"],
  },
  smooth: { name: "Smooth", question: "Which α suits this series?", options: ["m"] },
  fit: { name: "Fit", question: "Which curve fits this series?", options: ["power", "horizon"] },
};

/** Each box's label and hint. */
const BOXES: Record<string, [string, string]> = {
  range: ["Select cells", "Such as A4:N20. Empty for the whole table."],
  year_end: ["Year end", "A month. Empty to take it from the books."],
  horizon: ["Horizon", "Periods ahead. Empty for the usual."],
  power: ["Power λ", "1 by default, or 0 for logarithms."],
  line: ["Line", "One line of an archive. Empty for all."],
  lead: ["Lead", "Periods ahead, for that line."],
  m: ["Periods m", "The latest periods that α is judged on."],
};
/** Each of these options is set by clearing its tick. */
const TICKS: Texts = { no_adjust: "Adjust history", no_own_forecast: "Wadecast's forecast" };

export function jobPicker(current: Job, pick: (job: Job) => void, isLarge = false): HTMLElement {
  const buttons = Object.entries(JOBS).map(([job, { name, question }]) =>
    button(
      el("span", {}, el("strong", {}, name), isLarge && el("small", {}, ` ${question}`)),
      () => pick(job as Job),
      { "aria-pressed": String(job === current), "data-key": job, title: question },
    ),
  );
  const look = isLarge ? "jobs large" : "jobs";
  return el("div", { class: look, role: "group", "aria-label": "Report" }, ...buttons);
}

export function optionsPanel(
  { job, options }: Choices,
  sheets: string[],
  apply: (options: Texts) => void,
  isOpen = false,
): HTMLElement {
  const names = ["range", ...JOBS[job].options];
  const control = (name: string) => {
    const [label, hint] = BOXES[name] ?? [];
    const keyed = { name, "data-key": name };
    if (label) return field(label, el("input", { ...keyed, value: options[name] }), hint);
    const tick = el("input", { ...keyed, type: "checkbox", checked: !options[name] });
    return el("label", { class: "tick" }, tick, TICKS[name]);
  };
  const submit = (fields: Texts) => {
    for (const name of names) if (name in TICKS) fields[name] = fields[name] ? "" : "yes";
    apply({ ...options, ...fields });
  };
  const contents = () => [
    form(
      submit,
      { class: "fields" },
      field("Sheet", select(sheets, options.sheet ?? "", { name: "sheet" }, "The likeliest")),
      ...names.map(control),
      el("button", { "data-key": "apply" }, "Apply"),
    ),
  ];
  return fold("Options", contents, isOpen || Object.values(options).some(Boolean));
}
