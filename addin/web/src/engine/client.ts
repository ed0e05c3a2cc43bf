/** A page's way to call Python, which runs in a worker so that the page never freezes. */

import { type FromWorker, RUNTIME_FILES, type Runtime, type ToWorker } from "./messages";

/** Python's refusal of some input. The message names the place and the cure. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly excelError = "#VALUE!",
  ) {
    super(message);
  }
}

export interface CallOptions {
  onProgress?: (progress: string) => void;
  signal?: AbortSignal;
}

interface PendingCall extends CallOptions {
  request: ToWorker;
  resolve(result: unknown): void;
  reject(reason: unknown): void;
}

export class Engine {
  /** How often Python has been stopped. Each time, it forgets the workbook that it held. */
  restarts = 0;
  private readonly runtime = fetchRuntime();
  private worker = this.startWorker();
  /** The first of these is the one that Python is working on. */
  private readonly calls: PendingCall[] = [];

  /** Run one of Python's actions. A File among the details reaches Python as a path. */
  call<Result>(action: string, details: object = {}, options: CallOptions = {}): Promise<Result> {
    return new Promise((resolve, reject) => {
      options.signal?.throwIfAborted();
      const call = { ...options, request: { action, details }, resolve, reject } as PendingCall;
      options.signal?.addEventListener("abort", () => this.abandon(call, options.signal?.reason));
      if (this.calls.push(call) === 1) this.sendNext();
    });
  }

  private async startWorker(): Promise<Worker> {
    const runtime = await this.runtime;
    // A worker that is made from a blob is bound by the page's content policy. One that is loaded
    // from its address would not be.
    const script = new Blob([runtime["worker.js"]], { type: "text/javascript" });
    const worker = new Worker(URL.createObjectURL(script), { type: "module" });
    worker.onmessage = (event) => this.receive(event.data);
    worker.onerror = (event) => this.receive({ crash: event.message });
    worker.postMessage({ runtime });
    return worker;
  }

  private async sendNext(): Promise<void> {
    const [call] = this.calls;
    const starting = this.worker;
    if (!call) return;
    try {
      const worker = await starting;
      if (starting === this.worker) worker.postMessage(call.request);
    } catch {
      const cure = "Check your connection, and load this page again.";
      this.receive({ refusal: `Wadecast could not be loaded. ${cure}`, excelError: "#N/A" });
    }
  }

  private receive(message: FromWorker): void {
    const [call] = this.calls;
    if (!call) return;
    if ("progress" in message) {
      call.onProgress?.(message.progress);
    } else if ("crash" in message) {
      const cure = "If the file is very large, try a smaller one. If not, try a newer browser.";
      this.abandon(call, new Refusal(`Wadecast stopped (${message.crash}). ${cure}`));
    } else {
      this.calls.shift();
      this.sendNext();
      if ("result" in message) call.resolve(message.result);
      else call.reject(new Refusal(message.refusal, message.excelError));
    }
  }

  /** Python cannot be interrupted, so a call that has begun is ended with its worker. */
  private abandon(call: PendingCall, reason: unknown): void {
    const place = this.calls.indexOf(call);
    if (place < 0) return;
    this.calls.splice(place, 1);
    call.reject(reason);
    if (place > 0) return;
    this.worker.then((worker) => worker.terminate()).catch(() => {});
    this.worker = this.startWorker();
    this.restarts += 1;
    this.sendNext();
  }
}

async function fetchRuntime(): Promise<Runtime> {
  const files = RUNTIME_FILES.map(async (name) => {
    // Asking whether a cached file is current keeps two versions' files from being mixed.
    const response = await fetch(new URL(name, import.meta.url), { cache: "no-cache" });
    if (!response.ok) throw new Error(`${name}: ${response.status}`);
    return [name, await response.blob()];
  });
  return Object.fromEntries(await Promise.all(files));
}
