/** Tries a planned item, or a scenario, on the outlook. */

import { button, type Child, el, field, form, select } from "./dom";
import type { Texts } from "./views";

/** The fields have the headings of the assumptions sheet's table of items. */
export function itemsPanel(
  items: Texts[],
  names: string[],
  use: (items: Texts[]) => void,
): Child[] {
  const box = (name: string, hint: string, isRequired = false) =>
    field(name, el("input", { name, required: isRequired, autocomplete: "off" }), hint);
  const tried = items.map((item) => {
    const terms = Object.entries(item).filter(([heading, text]) => text && heading !== "Item");
    const remove = () => use(items.filter((other) => other !== item));
    return el(
      "li",
      {},
      el("strong", {}, item.Item),
      el("span", {}, terms.map((term) => term.join(": ")).join(" · ")),
      button("Remove", remove, { "aria-label": `Remove ${item.Item}` }),
    );
  });
  return [
    tried.length > 0 && el("ul", { class: "tried" }, ...tried),
    form(
      (item) => use([...items, item]),
      { class: "fields" },
      box("Item", "Such as a hire or a price rise.", true),
      field("Line", select(names, "", { name: "Line", required: true }, "Choose…")),
      box("From", "A period, such as Oct 2026.", true),
      box("To", "Empty if it goes on."),
      box("Amount", "In each period, such as 3000 or -500."),
      box("Percent", "In place of an amount, such as 5%."),
      box("Scenario", "Name one to show it beside the outlook."),
      el("button", { class: "primary", "data-key": "try" }, "Try it"),
    ),
    el(
      "p",
      { class: "remark" },
      "These items are added to any that you have saved, and go on the assumptions sheet.",
    ),
  ];
}
