/** What passes between a page and the worker in which Python runs. */

/** The files that Python starts from. The page fetches them once, and hands them to each worker. */
export const RUNTIME_FILES = [
  "worker.js",
  "pyodide.bin",
  "highs.bin",
  "python.zip",
  "libraries.zip",
  "wadecast.zip",
] as const;

export type Runtime = Record<(typeof RUNTIME_FILES)[number], Blob>;

export type ToWorker = { runtime: Runtime } | { action: string; details: object };

export type FromWorker =
  | { progress: string }
  | { result: unknown }
  | { refusal: string; excelError: string }
  | { crash: string };
