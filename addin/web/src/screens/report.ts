/** Draws any report from its page description. It knows no job. */

import { chartFigure } from "./charts";
import { button, el, fold, scroller } from "./dom";
import { cellText } from "./numbers";
import type { Cell, Part, TableView } from "./views";

export function reportParts(parts: Part[]): HTMLElement[] {
  let title = "Table";
  return parts.map((part) => {
    if (part.type === "table") return table(part, title);
    if (part.type === "charts")
      return el("div", { class: "charts" }, ...part.charts.map(chartFigure));
    if (part.look === "section") title = part.text;
    const tag = part.look === "title" ? "h2" : part.look === "section" ? "h3" : "p";
    return el(tag, { class: part.look }, part.text.replaceAll(" %", "\u00a0%"));
  });
}

/** Each section is folded, and is drawn only when it is opened. */
export function foldedSections(parts: Part[]): HTMLElement[] {
  const sections = [{ title: "Other checks", parts: [] as Part[] }];
  for (const part of parts) {
    const look = part.type === "text" && part.look;
    if (part.type === "text" && look === "section") sections.push({ title: part.text, parts: [] });
    else if (look !== "title") sections.at(-1)?.parts.push(part);
  }
  return sections
    .filter((section) => section.parts.length)
    .map((section) => fold(section.title, () => reportParts(section.parts)));
}

function table(view: TableView, title: string): HTMLElement {
  const isText = (column: number) =>
    view.rows.some((row) => /label|reason|running/.test(row[column]?.[1] ?? ""));
  const headings = view.headings.map((cell, column) =>
    el(
      "th",
      { scope: "col", class: isText(column) ? "text" : /\s/.test(cellText(cell)) ? "" : "word" },
      cellText(cell),
    ),
  );
  const rows = view.rows.map((cells, row) =>
    el(
      "tr",
      { hidden: view.folded.includes(row) },
      ...cells.map((cell, column) => tableCell(cell, column, verdictOn(view, row, column))),
    ),
  );
  const unfold = button(`+ Show ${view.folded.length} folded rows`, () => {
    for (const row of rows) row.hidden = false;
    unfold.remove();
  });
  const head = el("thead", {}, el("tr", {}, ...headings));
  const more = `The workbook has ${view.more.toLocaleString("en")} more rows of this table.`;
  return el(
    "div",
    { class: "table" },
    scroller(title, el("table", { class: "figures" }, head, el("tbody", {}, ...rows))),
    view.folded.length > 0 && unfold,
    view.more > 0 && el("p", { class: "remark" }, more),
  );
}

function tableCell(cell: Cell, column: number, verdict: string): HTMLElement {
  const look = { class: `${cell[1]} ${verdict}` };
  const text = cellText(cell);
  return column ? el("td", look, text) : el("th", { scope: "row", ...look }, text);
}

function verdictOn(view: TableView, row: number, column: number): string {
  const area = view.variances.find(
    ([top, left, bottom, right]) =>
      top <= row && row <= bottom && left <= column && column <= right,
  );
  const word = area && view.rows[row]?.[area[3]]?.[0];
  return word === "better" || word === "worse" ? word : "";
}
