/** The user's sheet, with the cells that were used marked. */

import { el, scroller } from "./dom";
import { atAGlance, formatted } from "./numbers";
import type { ReadingView } from "./views";

const MARKS = { income: "Income", cost: "Cost", total: "Total", used: "Used" };

export function sheetPreview({ preview, sheet, address }: ReadingView): HTMLElement {
  const letters = preview.columns.map((letter, column) =>
    el("th", { scope: "col", class: column === preview.labelColumn && "held" }, letter),
  );
  const rows = preview.cells.map((cells, row) =>
    el(
      "tr",
      {},
      el("th", { scope: "row" }, String(preview.rows[row])),
      ...cells.map(([value, mark], column) => {
        const looks = [mark, typeof value, column === preview.labelColumn ? "held" : ""];
        // Any other number may be a year or a code, which must not be rounded or split by commas.
        const text = mark && !preview.isByColumn ? atAGlance(value) : formatted(value, "General");
        return el("td", { class: looks.join(" ") }, text);
      }),
    ),
  );
  const head = el("thead", {}, el("tr", {}, el("td"), ...letters));
  const box = scroller(
    `Sheet ${sheet}`,
    el("table", { class: "sheet" }, head, el("tbody", {}, ...rows)),
  );
  // A statement's latest periods are far to the right, and they are what is being checked.
  queueMicrotask(() => {
    const [label, first] = [letters[preview.labelColumn], letters[preview.firstOfYear]];
    if (!box.scrollLeft && label && first && preview.firstOfYear > preview.labelColumn + 4) {
      box.scrollLeft = first.offsetLeft - label.offsetLeft - label.offsetWidth;
    }
  });

  const marks = new Set(preview.cells.flat().flatMap(([, mark]) => mark.split(" ")));
  const keys = Object.entries(MARKS).filter(([mark]) => marks.has(mark));
  const remarks = [
    marks.has("earlier") && "Paler cells are earlier years.",
    preview.isByColumn
      ? "These columns were read. What was used, below, names any rows left out."
      : "A figure with no colour was not used.",
    preview.isCut && "Only the first rows and columns are shown.",
  ];
  return el(
    "section",
    { class: "card preview" },
    el("h3", {}, `Sheet “${sheet}”, ${address}`),
    box,
    el(
      "p",
      { class: "key" },
      ...keys.map(([mark, name]) => el("span", { class: mark }, name)),
      remarks.filter(Boolean).join(" "),
    ),
  );
}
