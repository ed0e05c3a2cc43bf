/** Runs one of Python's tasks, carrying each of its requests to Excel and the answer back. */

import { button, el } from "../screens/dom";
import type { Call } from "../screens/face";
import { readFile, runInExcel } from "./operations";

type Reply<Result> = { result: Result } | { key: string; operation: string; arguments: unknown[] };

export async function runTask<Result>(call: Call, task: string, details = {}): Promise<Result> {
  let reply = await call<Reply<Result>>("office.begin", { task, details });
  while ("key" in reply) {
    const outcome = await carryOut(reply.operation, reply.arguments).then(
      (answer) => ({ answer }),
      (error) => ({
        error: { code: String(error.code ?? error.name), message: String(error.message) },
      }),
    );
    reply = await call<Reply<Result>>("office.resume", { key: reply.key, ...outcome });
  }
  return reply.result;
}

async function carryOut(operation: string, details: unknown[]): Promise<unknown> {
  switch (operation) {
    case "file":
      return readFile();
    case "open":
      return Excel.createWorkbook(String(details[0]));
    case "confirm":
      return confirm(String(details[0]));
    case "wait":
      return new Promise((resolve) => setTimeout(resolve, Number(details[0])));
    default:
      return runInExcel(operation, details);
  }
}

/** Ask a question in the pane, as Office has no window.confirm. Esc means no. */
function confirm(question: string): Promise<boolean> {
  const dialog: HTMLDialogElement = el(
    "dialog",
    { "aria-labelledby": "office-question" },
    el("p", { id: "office-question" }, question),
    el(
      "div",
      { class: "office-buttons" },
      button("No", () => dialog.close(), { class: "primary" }),
      button("Yes", () => dialog.close("yes")),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}
