/** Builds elements. A string always becomes text and never markup, whatever a user's cell holds. */

export type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | number | boolean | undefined>;

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === false) continue;
    element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...(children.filter(Boolean) as (Node | string)[]));
  return element;
}

export function button(
  label: Child,
  onClick: () => void,
  attributes: Attributes = {},
): HTMLButtonElement {
  const element = el("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", onClick);
  return element;
}

/** A control under its label, with an optional hint. */
export function field(label: string, control: HTMLElement, hint = ""): HTMLElement {
  const text = el("label", {}, el("span", {}, label), control);
  return el("div", { class: "field" }, text, hint && el("small", {}, hint));
}

/** A drop-down list. `blank` is the label of a first choice whose value is "". */
export function select(
  choices: readonly string[],
  value: string,
  attributes: Attributes = {},
  blank?: string,
): HTMLSelectElement {
  const offered = [...new Set([...choices, value])].filter(Boolean);
  const list = el(
    "select",
    attributes,
    blank !== undefined && el("option", { value: "" }, blank),
    ...offered.map((choice) => el("option", { value: choice }, choice)),
  );
  if (value) list.value = value;
  return list;
}

/** A form that hands over its fields, by name, when Enter or its button is pressed. */
export function form(
  onSubmit: (fields: Record<string, string>) => void,
  attributes: Attributes,
  ...children: Child[]
): HTMLFormElement {
  const element = el("form", attributes, ...children);
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    onSubmit(Object.fromEntries(new FormData(element)) as Record<string, string>);
  });
  return element;
}

/** A box that scrolls a wide table, and that the keyboard can reach. */
export function scroller(label: string, table: HTMLElement): HTMLElement {
  const names = { role: "group", "aria-label": label, "data-key": `table: ${label}` };
  return el("div", { class: "scroller", tabindex: 0, ...names }, table);
}

/** A section whose contents are made only when it is first opened. */
export function fold(title: string, contents: () => Child[], isOpen = false): HTMLElement {
  const details = el("details", { "data-key": title }, el("summary", {}, title));
  const fill = () => {
    if (details.childElementCount === 1) details.append(el("div", {}, ...contents()));
  };
  details.addEventListener("toggle", fill);
  details.addEventListener("fill", fill);
  if (isOpen) openFold(details);
  return details;
}

function openFold(details: HTMLDetailsElement): void {
  details.dispatchEvent(new Event("fill"));
  details.open = true;
}

/** Replace an element's contents, but keep the focus, the open folds and the scrolling. */
export function redraw(parent: HTMLElement, contents: HTMLElement): void {
  const keyed = () => [...parent.querySelectorAll<HTMLElement>("[data-key]")];
  const focused = document.activeElement?.closest<HTMLElement>("[data-key]");
  const before = new Map(keyed().map((old) => [old.dataset.key, old]));
  const scrolled = new Map(
    keyed().map((old) => [old.dataset.key, [old.scrollLeft, old.scrollTop]]),
  );
  const { scrollY } = window;
  parent.replaceChildren(contents);
  for (const details of parent.querySelectorAll("details")) {
    const old = before.get(details.dataset.key);
    if (old?.hasAttribute("open")) openFold(details);
    else if (old) details.open = false;
  }
  for (const element of keyed()) {
    const [left, top] = scrolled.get(element.dataset.key) ?? [];
    if (left || top) element.scrollTo(left ?? 0, top ?? 0);
    if (element.dataset.key === focused?.dataset.key) element.focus({ preventScroll: true });
  }
  window.scrollTo({ top: scrollY });
}

export function plainTable(headings: string[], rows: Child[][], className: string): HTMLElement {
  const cells = ([first, ...rest]: Child[]) => [
    el("th", { scope: "row" }, first),
    ...rest.map((cell, at) => el("td", { "data-heading": headings[at + 1] }, cell)),
  ];
  return el(
    "table",
    { class: className },
    el("thead", {}, el("tr", {}, ...headings.map((text) => el("th", { scope: "col" }, text)))),
    el("tbody", {}, ...rows.map((row) => el("tr", {}, ...cells(row)))),
  );
}
