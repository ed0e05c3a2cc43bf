/** The three screens, and the steps between them. */

import type { Engine } from "../engine/client";
import { alphaPanel } from "./alpha";
import { dropOldCharts } from "./charts";
import { button, type Child, el, fold, redraw } from "./dom";
import type { App, Books, Call, Face, Job, SheetKind, WrittenSheet } from "./face";
import { itemsPanel } from "./items";
import { jobPicker, optionsPanel } from "./jobs";
import { type ReadingActions, readingScreen } from "./reading";
import { foldedSections, reportParts } from "./report";
import { Status } from "./status";
import type { AlphaTrial, Choices, OpenedBooks, PageView, ReadingView } from "./views";

const STEPS = { start: "Your books", reading: "How they were read", answer: "The answer" };
type Step = keyof typeof STEPS;

export function showApp(root: HTMLElement, engine: Engine, face: Face): App {
  return new Screens(root, engine, face);
}

function nothingChosen(job: Job): Choices {
  return { job, options: {}, known_figure: null, settings: {}, kinds: {}, matches: {}, items: [] };
}

class Screens implements App {
  private readonly steps = el("nav", { "aria-label": "Steps" });
  private readonly main = el("main");
  private readonly status: Status;
  private readonly faceControls: HTMLElement;
  private step: Step = "start";
  private books?: Books & OpenedBooks & { restarts: number };
  private choices = nothingChosen("outlook");
  private nextJob: Job = "outlook"; // for the next books that are opened
  private isAccepted = false; // the known figure is Wadecast's own
  private reading?: ReadingView;
  private page?: PageView;

  constructor(
    root: HTMLElement,
    private readonly engine: Engine,
    private readonly face: Face,
  ) {
    this.status = new Status(engine, this.main);
    const logo = el("img", { src: "wadecast.svg", alt: "", width: 26, height: 26 });
    const version = el("span", {}, "Starting Wadecast…");
    const licences = el("a", { href: "licences.txt", target: "_blank" }, "Licences");
    root.replaceChildren(
      el("header", {}, el("div", { class: "brand" }, logo, "Wadecast"), this.steps),
      this.main,
      el("footer", {}, version, licences),
      this.status.element,
    );
    this.faceControls = face.start(this);
    this.draw();
    engine.call<string>("books.version").then(
      (number) => version.replaceChildren(`Wadecast ${number} is running on this computer.`),
      (error) => this.status.say("", error.message),
    );
  }

  attempt(work: (call: Call) => Promise<string | undefined>): Promise<void> {
    return this.status.attempt("Working", work);
  }

  open(books: Books, job?: Job): Promise<void> {
    return this.status.attempt(`Reading ${books.name}`, async (call) => {
      this.books = this.reading = this.page = undefined;
      this.choices = nothingChosen(job ?? this.nextJob);
      this.isAccepted = false;
      this.show("start");
      const opened = await call<OpenedBooks>(books.action, books.details);
      this.books = { ...books, ...opened, restarts: this.engine.restarts };
      await this.readAfresh(call, {});
    });
  }

  keep(kind: SheetKind): Promise<void> {
    if (!this.books) return Promise.resolve(); // the reason is already shown
    const write = (call: Call): Promise<WrittenSheet> =>
      kind === "data"
        ? this.ask(call, "write data table", this.choices)
        : this.ask(call, "write", { ...this.choices, kind });
    return this.status.attempt("Writing the workbook", async (call) =>
      this.face.keep(await write(call)),
    );
  }

  /** Run an action on the books, after opening them again if Python has been restarted. */
  private async ask<Result>(call: Call, action: string, details: object): Promise<Result> {
    if (this.books && this.books.restarts !== this.engine.restarts) {
      await call(this.books.action, this.books.details);
      this.books.restarts = this.engine.restarts;
    }
    return call(`books.${action}`, details);
  }

  /** Read the books for another job or sheet. If they will not do, the options stay in reach. */
  private async readAfresh(call: Call, changes: Partial<Choices>): Promise<void> {
    this.choices = { ...this.choices, ...this.withoutAcceptance(), ...changes };
    this.isAccepted = false;
    this.reading = this.page = undefined;
    try {
      this.reading = await this.ask(call, "read", this.choices);
    } finally {
      this.show("reading");
    }
  }

  /** An acceptance holds only for the reading that was accepted. */
  private withoutAcceptance(): Partial<Choices> {
    return this.isAccepted ? { known_figure: null } : {};
  }

  /** Make a change, unless Python refuses it. It is worked out once earlier ones have been made. */
  private change(step: Step, changes: () => Partial<Choices>): void {
    this.status.attempt("Reading the books", async (call) => {
      const changed = changes();
      const choices = { ...this.choices, ...changed };
      if (step === "answer") {
        this.page = await this.ask(call, "run", choices);
      } else {
        // A list goes back to what it showed. A figure stays in its box, to be mended.
        this.reading = await this.ask<ReadingView>(call, "read", choices).catch((error) => {
          if (!changed.known_figure) this.draw();
          throw error;
        });
        this.isAccepted = false;
      }
      this.choices = choices;
      this.show(step);
      // In a narrow window the figure may be out of sight, and a screen reader must hear it too.
      const figure = step === "reading" && this.reading?.figure;
      return figure ? `${figure.name}, ${figure.periods}: ${figure.amount}` : undefined;
    });
  }

  private readonly actions: ReadingActions = {
    correct: (kind, bySubject) =>
      this.change("reading", () => ({
        ...this.withoutAcceptance(),
        [kind]: { ...this.choices[kind], ...bySubject },
      })),
    giveFigure: (text) => this.change("reading", () => ({ known_figure: text })),
    forgetFigure: () =>
      this.change("reading", () => ({
        known_figure: null,
        settings: { ...this.choices.settings, "Known figure": "", "Known to": "" },
      })),
    accept: () =>
      this.status.attempt("Calculating", async (call) => {
        const choices = { ...this.choices };
        choices.known_figure = await this.ask(call, "accept", choices);
        this.reading = await this.ask(call, "read", choices);
        [this.choices, this.isAccepted] = [choices, true];
        this.draw();
        this.page = await this.ask(call, "run", choices);
        this.show("answer");
      }),
    answer: () => this.change("answer", () => ({})),
  };

  private show(step: Step): void {
    const isNew = step !== this.step;
    this.step = step;
    if (isNew) this.main.replaceChildren();
    this.draw();
    if (isNew) window.scrollTo(0, 0);
    if (isNew || document.activeElement === document.body) {
      this.main.querySelector("h1")?.focus({ preventScroll: true });
    }
  }

  private draw(): void {
    const stepButtons = (Object.keys(STEPS) as Step[]).map((step) =>
      button(
        el("span", {}, STEPS[step]),
        () => (step === "answer" ? this.actions.answer() : this.show(step)),
        {
          "aria-current": step === this.step && "step",
          disabled: { start: false, reading: !this.books, answer: !this.reading }[step],
        },
      ),
    );
    this.steps.replaceChildren(...stepButtons);
    const parts = this.step === "start" ? this.startScreen() : this.booksScreen();
    redraw(this.main, el("div", { class: `screen ${this.step}-screen` }, ...parts));
    dropOldCharts();
  }

  private startScreen(): Child[] {
    const pick = (job: Job) => {
      this.nextJob = job;
      this.draw();
    };
    return [
      el("h1", { tabindex: -1 }, "Forecasts from the books you already keep"),
      el(
        "p",
        { class: "lead" },
        "Wadecast works on your own computer. Your figures are sent nowhere.",
      ),
      el("h2", {}, "What do you want to know?"),
      jobPicker(this.nextJob, pick, true),
      this.faceControls,
    ];
  }

  private booksScreen(): Child[] {
    const { books, choices, reading, page } = this;
    if (!books) return [];
    const readAfresh = (changes: Partial<Choices>) =>
      this.status.attempt("Reading the books", (call) => this.readAfresh(call, changes));
    const { sheet = "", year_end = "" } = choices.options; // which hold for every job
    const kept = books.kept.length > 0 && `, with ${books.kept.join(" and ")}`;
    const heading = el(
      "div",
      { class: "heading" },
      el("h1", { tabindex: -1 }, STEPS[this.step], el("small", {}, ` ${books.name}`, kept)),
      jobPicker(choices.job, (job) => readAfresh({ job, options: { sheet, year_end } })),
    );
    if (this.step === "answer" && page) return [heading, ...this.answerScreen(page)];
    const options = optionsPanel(
      choices,
      books.sheets,
      (options) => readAfresh({ options }),
      !reading,
    );
    if (reading) return [heading, ...readingScreen(reading, choices, this.actions, options)];
    const advice =
      "The books have not been read for this report. Try another report, sheet or file.";
    return [heading, el("div", { class: "card folds" }, el("p", {}, advice), options)];
  }

  private answerScreen(page: PageView): Child[] {
    const { job, items } = this.choices;
    const keeper = (kind: SheetKind, noun: string, look = "") =>
      button(`${this.face.keepVerb(kind)} the ${noun}`, () => this.keep(kind), {
        class: look,
        "data-key": kind,
      });
    const hasAssumptions = job === "outlook" || job === "forecast";
    const report = el("article", { class: "card report" }, ...reportParts(page.answer));
    const toQuestions = button("Answer on the screen instead", () => this.show("reading"));
    [...report.querySelectorAll(".question")].at(-1)?.append(" ", toQuestions);
    const curve = job === "smooth" && report.querySelector("canvas");
    if (curve) curve.closest(".charts")?.after(alphaPanel(curve, (alpha) => this.tryAlpha(alpha)));
    const tryItems = () =>
      itemsPanel(items, this.reading?.itemLines ?? [], (items) =>
        this.change("answer", () => ({ items })),
      );
    return [
      el(
        "div",
        { class: "keepers" },
        keeper("report", "report", "primary"),
        keeper("mapping", "mapping"),
        hasAssumptions && keeper("assumptions", "assumptions"),
        job === "outlook" && keeper("data", "data table"),
        el("small", {}, "In the report's workbook, the formulas are live and can be typed over."),
      ),
      (job === "outlook" || (hasAssumptions && items.length > 0)) &&
        el("div", { class: "card folds" }, fold("Try an item or a scenario", tryItems)),
      report,
      el(
        "div",
        { class: "card folds" },
        el("h2", {}, "Workings"),
        ...foldedSections(page.workings),
      ),
    ];
  }

  private async tryAlpha(alpha: number): Promise<AlphaTrial[] | undefined> {
    let trials: AlphaTrial[] | undefined;
    await this.status.attempt("", async (call) => {
      trials = await this.ask(call, "try alpha", { ...this.choices, alpha });
    });
    return trials;
  }
}
