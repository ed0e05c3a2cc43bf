/** Runs one piece of work at a time, and shows its progress, its error or its last word. */

import type { Engine } from "../engine/client";
import { button, el } from "./dom";
import type { Call } from "./face";

export class Status {
  private readonly progress = el("span", { role: "status" });
  private readonly problem = el("p", { role: "alert" });
  private readonly stopper = button("", () => this.stop(), { hidden: true });
  readonly element = el(
    "div",
    { class: "status" },
    el("div", { class: "progress" }, this.progress),
    this.problem,
    this.stopper,
  );
  private cancelling = new AbortController();
  private last: Promise<void> = Promise.resolve();
  private waiting = 0;

  constructor(
    private readonly engine: Engine,
    private readonly busyPart: HTMLElement,
  ) {
    window.addEventListener("keydown", (event) => event.key === "Escape" && this.stop());
  }

  /** Do the work once all earlier work has ended. It never fails: its error is shown. */
  attempt(label: string, work: (call: Call) => Promise<unknown>): Promise<void> {
    const { signal } = this.cancelling;
    const onProgress = (text: string) => this.say(text);
    const call: Call = (action, details) =>
      this.engine.call(action, details, { signal, onProgress });
    this.setWaiting(1);
    this.last = this.last.then(async () => {
      this.say(label);
      let [lastWord, problem] = ["", ""];
      try {
        signal.throwIfAborted();
        const result = await work(call);
        if (typeof result === "string") lastWord = result;
      } catch (error) {
        if (signal.aborted) lastWord = "Cancelled.";
        else problem = error instanceof Error ? error.message : String(error);
      }
      this.setWaiting(-1);
      this.say(lastWord, problem);
    });
    return this.last;
  }

  say(progress: string, problem = ""): void {
    this.progress.replaceChildren(progress);
    this.problem.replaceChildren(problem);
    this.stopper.textContent = this.waiting ? "Cancel" : "Close";
    this.stopper.hidden = !(progress || problem);
  }

  /** Cancel all work, or else put the message away. */
  private stop(): void {
    if (!this.waiting) this.say("");
    this.cancelling.abort();
    this.cancelling = new AbortController();
  }

  private setWaiting(change: number): void {
    this.waiting += change;
    this.element.classList.toggle("busy", this.waiting > 0);
    this.busyPart.setAttribute("aria-busy", String(this.waiting > 0));
  }
}
