/** The screen that shows how the books were read, and takes corrections. */

import { button, type Child, el, field, fold, form, plainTable, select } from "./dom";
import { JOBS } from "./jobs";
import { formatted } from "./numbers";
import { sheetPreview } from "./preview";
import type { Choices, CorrectionKind, Figure, Line, Question, ReadingView, Texts } from "./views";

const MOST_LINES = 200; // at a time: a box then finds the rest
let sought = ""; // in that box, which a correction must not clear

export interface ReadingActions {
  correct(kind: CorrectionKind, bySubject: Texts): void;
  giveFigure(text: string): void;
  accept(): void;
  forgetFigure(): void;
  answer(): void;
}

export function readingScreen(
  view: ReadingView,
  choices: Choices,
  actions: ReadingActions,
  options: HTMLElement,
): Child[] {
  const next = `Show the ${choices.job === "outlook" ? "outlook" : "answer"}`;
  const check = el(
    "section",
    { class: "card check" },
    ...(view.figure
      ? figurePanel(view.figure, choices, actions)
      : [el("h3", {}, JOBS[choices.job].question), ...view.notes.slice(0, 4).map(sentence)]),
    view.figure?.state === "unchecked"
      ? button("Go on without checking", actions.answer, { class: "quiet", "data-key": "next" })
      : button(next, actions.answer, { class: "primary", "data-key": "next" }),
    view.figure &&
      view.figure.state !== "unchecked" &&
      button("Clear the known figure", actions.forgetFigure, { class: "quiet" }),
  );
  const details = [
    ...view.warnings.map((warning) => el("p", { class: "warning" }, `Warning: ${warning}`)),
    sheetPreview(view),
    el(
      "div",
      { class: "card folds" },
      view.lines.length > 0 && fold("The lines", () => linesTable(view, actions), true),
      fold("The books", () => [settingsTable(view, actions)]),
      view.notes.length > 0 && fold("What was used", () => view.notes.map(sentence)),
      options,
    ),
  ];
  return [
    ...view.questions.map((question) => questionCard(question, view, actions)),
    el("div", { class: "beside" }, check, el("div", { class: "screen" }, ...details)),
  ];
}

function sentence(text: string): HTMLElement {
  return el("p", {}, text);
}

function figurePanel(figure: Figure, choices: Choices, actions: ReadingActions): Child[] {
  const isUnchecked = figure.state === "unchecked";
  const caution = "Wadecast can misread your books without asking, so check this figure.";
  const own = el("input", {
    name: "figure",
    required: true,
    autocomplete: "off",
    "data-key": "figure",
  });
  if (figure.state === "differs") own.value = choices.known_figure ?? "";
  return [
    el("h3", {}, figure.name, el("small", {}, ` ${figure.periods}`)),
    el("output", { class: "amount" }, figure.amount),
    el("p", { class: figure.state }, isUnchecked ? caution : figure.sentence),
    isUnchecked && button("Yes, that is right", actions.accept, { class: "primary" }),
    form(
      (fields) => actions.giveFigure(fields.figure ?? ""),
      { class: "own" },
      field("Your own figure", own),
      el("button", { "data-key": "check" }, "Check"),
      el("small", {}, "As exactly as you know it, with a minus sign for a loss."),
    ),
  ];
}

function questionCard(question: Question, view: ReadingView, actions: ReadingActions): HTMLElement {
  const { answeredIn } = question;
  const usual = { kinds: view.kindChoices, matches: view.budgetChoices, settings: [] }[answeredIn];
  const choices = question.choices.length ? question.choices : usual;
  const controls = question.subjects
    .slice(0, MOST_LINES)
    .map((name) =>
      field(
        name,
        choices.length ? select(choices, "", { name }, "Choose…") : el("input", { name }),
      ),
    );
  const answer = (fields: Texts) =>
    actions.correct(
      answeredIn,
      Object.fromEntries(Object.entries(fields).filter(([, text]) => text)),
    );
  return el(
    "section",
    { class: "card asking", "aria-label": "Question" },
    el("p", {}, el("strong", {}, "Question: "), question.text),
    form(answer, { class: "fields" }, ...controls, el("button", {}, "Use this answer")),
  );
}

function linesTable(view: ReadingView, actions: ReadingActions): Child[] {
  const hasBudget = view.budgetChoices.length > 0;
  const list = (kind: CorrectionKind, line: Line, read: string, typed: string) => {
    const isKind = kind === "kinds";
    const label = `${isKind ? "Kind" : "Budget line"} of ${line.name}`;
    const attributes = { "aria-label": label, "data-key": label, class: typed && "changed" };
    const choices = isKind ? view.kindChoices : view.budgetChoices;
    const blank = typed ? "Undo my change" : read || "None";
    const control = select(isKind ? choices : [], typed, attributes, blank);
    // Every line can be given every budget line, so that list is filled only when it is wanted.
    const fill = () => {
      control.replaceChildren(...select(choices, typed, {}, blank).options);
      control.value = typed;
    };
    if (!isKind) control.addEventListener("focus", fill, { once: true });
    control.addEventListener("change", () => actions.correct(kind, { [line.name]: control.value }));
    return control;
  };
  const row = (line: Line) => [
    el(line.isTotal ? "strong" : "span", {}, line.name),
    formatted(line.soFar, line.soFar && Math.abs(line.soFar) < 100 ? "0.00" : "#,##0"),
    list("kinds", line, line.readAs, line.changeTo),
    line.readAs.startsWith("Total of") ? `${line.readAs}. ${line.why}` : line.why,
    ...(hasBudget ? [list("matches", line, line.budgetLine, line.matchTo)] : []),
  ];
  const headings = [
    "Line",
    view.figure ? "Year so far" : "In all",
    "Read as",
    "Why",
    ...(hasBudget ? ["Budget line"] : []),
  ];
  const shown = el("div");
  const show = (part: string) => {
    const found = view.lines.filter((line) => line.name.toLowerCase().includes(part.toLowerCase()));
    shown.replaceChildren(plainTable(headings, found.slice(0, MOST_LINES).map(row), "rows lines"));
  };
  const isLong = view.lines.length > MOST_LINES;
  show(isLong ? sought : "");
  const finder = el("input", { type: "search", value: sought });
  finder.addEventListener("input", () => {
    sought = finder.value;
    show(sought);
  });
  const hint = `There are ${view.lines.length} lines, of which ${MOST_LINES} are shown at a time.`;
  return [isLong && field("Find a line", finder, hint), shown];
}

/** A setting takes more than it offers, such as a range, so its box can be typed in. */
function settingsTable(view: ReadingView, actions: ReadingActions): HTMLElement {
  const rows = view.settings.map(({ name, readAs, why, choices, changeTo }, at) => {
    const label = `Change ${name} to`;
    const box = el("input", {
      value: changeTo,
      list: `choices-${at}`,
      "aria-label": label,
      "data-key": label,
    });
    box.addEventListener("change", () => actions.correct("settings", { [name]: box.value }));
    const offered = el(
      "datalist",
      { id: `choices-${at}` },
      ...choices.map((one) => new Option(one)),
    );
    return [name, readAs, why, el("div", {}, box, offered)];
  });
  return plainTable(["Setting", "Read as", "Why", "Change to"], rows, "rows settings");
}
