/** Runs one piece of work at a time, and shows its progress, its error or its last word. */

import type { Engine } from "../engine/client";
import { button, el } from "./dom";
import type { Call } from "./face";

export class Status {
  private readonly progress = el("span", { role: "status" });
  private readonly cancel = button("Cancel", () => this.stop(), { hidden: true });
  private readonly problem = el("p", { role: "alert" });
  readonly element = el(
    "div",
    { class: "status" },
    el("div", { class: "progress" }, this.progress, this.cancel),
    this.problem,
  );
  private cancelling = new AbortController();
  private last: Promise<void> = Promise.resolve();
  private waiting = 0;

  constructor(
    private readonly engine: Engine,
    private readonly busyPart: HTMLElement,
  ) {}

  /** Do the work once all earlier work has ended. It never fails: its error is shown. */
  attempt(label: string, work: (call: Call) => Promise<unknown>): Promise<void> {
    const { signal } = this.cancelling;
    const onProgress = (text: string) => this.progress.replaceChildren(text);
    const call: Call = (action, details) =>
      this.engine.call(action, details, { signal, onProgress });
    this.setWaiting(1);
    this.last = this.last.then(async () => {
      this.say(label);
      try {
        const lastWord = await work(call);
        this.say(typeof lastWord === "string" ? lastWord : "");
      } catch (error) {
        if (signal.aborted) this.say("Cancelled.");
        else this.say("", error instanceof Error ? error.message : String(error));
      }
      this.setWaiting(-1);
    });
    return this.last;
  }

  say(progress: string, problem = ""): void {
    this.progress.replaceChildren(progress);
    this.problem.replaceChildren(problem);
  }

  private stop(): void {
    this.cancelling.abort();
    this.cancelling = new AbortController();
  }

  private setWaiting(change: number): void {
    this.waiting += change;
    this.cancel.hidden = !this.waiting;
    this.element.classList.toggle("busy", this.waiting > 0);
    this.busyPart.setAttribute("aria-busy", String(this.waiting > 0));
  }
}
