/** The Office add-in: the screens in a task pane, the ribbon's buttons, and the functions. */

import { Engine } from "./engine/client";
import { associateFunctions } from "./office/functions";
import { runTask } from "./office/tasks";
import { showApp } from "./screens/app";
import { button, el } from "./screens/dom";
import type { App, Job, SheetKind, WrittenSheet } from "./screens/face";

interface Snapshot {
  book: { name: string };
  fingerprints: object;
}

const JOBS: Job[] = ["outlook", "forecast", "combine", "smooth", "fit"];
const engine = new Engine();
// Of the mapping and assumptions sheets as they were read, so that later entries are not lost.
let fingerprints = {};

/** Read the workbook as it now stands. Return whether that worked. */
async function openWorkbook(app: App, job?: Job): Promise<boolean> {
  let snapshot: Snapshot | undefined;
  await app.attempt(async (call) => {
    snapshot = await runTask<Snapshot>(call, "read");
    return undefined;
  });
  if (!snapshot) return false;
  fingerprints = snapshot.fingerprints;
  // The screens do not follow later edits, so they say how old their figures are.
  const time = new Date().toLocaleTimeString([], { timeStyle: "short" });
  const name = `${snapshot.book.name} as it stood at ${time}`;
  await app.open({ name, action: "office.open", details: { snapshot } }, job);
  return true;
}

const keepVerb = (kind: SheetKind) => (kind === "data" ? "Open" : "Add");

/** Unlike other work, this cannot be cancelled, which could leave a sheet half written. */
async function addSheet({ kind, name, base64 }: WrittenSheet): Promise<string> {
  const details = { kind, name, file: base64, fingerprints };
  const added = await runTask<{ message: string; fingerprints: object }>(
    engine.call.bind(engine),
    "add",
    details,
  );
  fingerprints = added.fingerprints;
  return added.message;
}

function run(app: App, task: "repair" | "check"): Promise<void> {
  return app.attempt((call) => runTask(call, task));
}

function start(app: App): HTMLElement {
  const openSample = () =>
    app.attempt(async (call) => {
      await Excel.createWorkbook(await call("books.sample", { name: "outlook" }));
      return "The sample has opened as a workbook of its own. Press Outlook there.";
    });
  return el(
    "div",
    { class: "sources" },
    el(
      "section",
      { class: "card samples" },
      el("h2", {}, "Click in your table"),
      el("p", {}, "Reports go on new sheets, and your own cells are left alone."),
      button("Read this workbook", () => openWorkbook(app), { class: "primary" }),
      button("Open a sample workbook", openSample),
    ),
    el(
      "section",
      { class: "card samples" },
      el("h2", {}, "This add-in is a preview"),
      el("p", {}, "Its makers have not run it in Excel. Check the set-up before you rely on it."),
      button("Check set-up", () => run(app, "check")),
      button("Repair formulas", () => run(app, "repair")),
    ),
  );
}

/** Give a button of the manifest its work. */
function associateButton(name: string, work: (app: App) => Promise<unknown>): void {
  Office.actions.associate(name, async (event: Office.AddinCommands.Event) => {
    try {
      await Office.addin.showAsTaskpane();
      await work(await ready);
    } finally {
      event.completed();
    }
  });
}

const ready = Office.onReady().then(() =>
  showApp(document.body, engine, { start, keepVerb, keep: addSheet }),
);

associateFunctions(String(document.documentElement.dataset.functions).split(" "));
for (const job of JOBS) associateButton(job, (app) => openWorkbook(app, job));
for (const task of ["repair", "check"] as const) associateButton(task, (app) => run(app, task));
for (const kind of ["mapping", "assumptions"] as const) {
  associateButton(kind, async (app) => (await openWorkbook(app, "outlook")) && app.keep(kind));
}
