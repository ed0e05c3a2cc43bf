/** The page: its books are files that the user chooses, and its results are downloads. */

import { Engine } from "./engine/client";
import { showApp } from "./screens/app";
import { button, el } from "./screens/dom";
import type { App, Job, WrittenSheet } from "./screens/face";

const SAMPLES: [template: string, job: Job, label: string][] = [
  ["outlook", "outlook", "Profit and loss with a budget"],
  ["ledger", "outlook", "Ledger with a budget"],
  ["archive", "combine", "Archive of forecasts"],
  ["example2", "combine", "Three forecasts of one line"],
  ["smoothing", "smooth", "A series to smooth"],
];
const LARGEST_COPIED = 100e6; // bytes
const XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

function workbookFile(base64: string, name: string): File {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  return new File([bytes], name, { type: XLSX });
}

/** A browser cannot read a chosen file once Excel has saved it again, so a copy is kept. */
async function copyOf(file: File): Promise<File> {
  if (file.size > LARGEST_COPIED) return file;
  return file.arrayBuffer().then(
    (content) => new File([content], file.name),
    () => {
      throw new Error(
        `${file.name} cannot be opened. Choose a file and not a folder, and close it in other programs.`,
      );
    },
  );
}

function start(app: App): HTMLElement {
  const open = (file: File[], job?: Job) => {
    const name = file.map((one) => one.name).join(", ");
    return app.open({ name, action: "books.open", details: { file } }, job);
  };
  // Work is done in turn, so these must not wait for the opening that they ask for.
  const openChosen = (files: File[]) =>
    app.attempt(async () => {
      if (files.length) open(await Promise.all(files.map(copyOf)));
      return undefined;
    });
  const openSample = (name: string, job: Job) =>
    app.attempt(async (call) => {
      open([workbookFile(await call("books.sample", { name }), `Sample ${name}.xlsx`)], job);
      return undefined;
    });

  const picker = el("input", { type: "file", multiple: true, hidden: true });
  picker.addEventListener("change", async () => {
    await openChosen([...(picker.files ?? [])]);
    picker.value = ""; // or the same file, once mended, could not be chosen again
  });
  window.addEventListener("dragover", (event) => event.preventDefault());
  window.addEventListener("drop", (event) => {
    event.preventDefault();
    openChosen([...(event.dataTransfer?.files ?? [])]);
  });

  const nextMonth =
    "Next month, choose your saved mapping, assumptions and report together with the new books.";
  return el(
    "div",
    { class: "sources" },
    el(
      "section",
      { class: "drop" },
      el("h2", {}, "Drop a workbook or a CSV file here"),
      el("p", {}, "A profit and loss, a ledger, or a table of forecasts, just as it is."),
      button("Choose files", () => picker.click(), { class: "primary" }),
      picker,
      el("small", {}, nextMonth),
    ),
    el(
      "section",
      { class: "card samples" },
      el("h2", {}, "Or try a sample"),
      ...SAMPLES.map(([name, job, label]) => button(label, () => openSample(name, job))),
    ),
  );
}

async function download(sheet: WrittenSheet): Promise<string> {
  const name = `${sheet.kind === "report" ? `Wadecast ${sheet.name}` : sheet.name}.xlsx`;
  const address = URL.createObjectURL(workbookFile(sheet.base64, name));
  el("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
  return `“${name}” has been sent to your downloads.`;
}

showApp(document.body, new Engine(), { start, keepVerb: () => "Download", keep: download });
