/** The worker: starts Python, and carries each request to wadecast_addin.browser.bridge. */

import loadHighs from "highs";
import { loadPyodide, type PyodideAPI } from "pyodide";
import type { PyProxy } from "pyodide/ffi";
// @ts-expect-error: this file of Pyodide's has no types
import createPyodideModule from "pyodide/pyodide.asm.mjs";
import { info } from "pyodide/pyodide-lock.json";
import { rowDuals } from "./engine/linear-programs";
import type { FromWorker, Runtime, ToWorker } from "./engine/messages";

let starting: Promise<PyodideAPI>;
let fileCount = 0;

function send(message: FromWorker): void {
  self.postMessage(message);
}

function webAssembly(gzipped: Blob): Response {
  const unpacked = gzipped.stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(unpacked, { headers: { "Content-Type": "application/wasm" } });
}

async function startPython(runtime: Runtime): Promise<PyodideAPI> {
  // Pyodide and HiGHS fetch their files. They get them from memory: the worker has no other fetch.
  self.fetch = async (address) => {
    if (String(address).endsWith("python_stdlib.zip")) return new Response(runtime["python.zip"]);
    return webAssembly(
      runtime[String(address).endsWith("highs.wasm") ? "highs.bin" : "pyodide.bin"],
    );
  };
  const [pyodide, highs] = await Promise.all([
    loadPyodide({
      indexURL: `${location.origin}/`,
      packageBaseUrl: `${location.origin}/`,
      lockFileContents: JSON.stringify({ info: info, packages: {} }),
      createPyodideModule,
    }),
    loadHighs({ locateFile: (name) => name }),
  ]);
  for (const name of ["libraries.zip", "wadecast.zip"] as const) {
    pyodide.unpackArchive(await runtime[name].arrayBuffer(), "zip");
  }
  const plain = (value: PyProxy) => value.toJs({ dict_converter: Object.fromEntries });
  pyodide
    .pyimport("wadecast_addin.browser.bridge")
    .start((program: PyProxy, options: PyProxy) => rowDuals(highs, plain(program), plain(options)));
  return pyodide;
}

/** Return a path at which Python can read a file. Nothing is copied, so its size is no danger. */
function mount({ FS }: PyodideAPI, file: File): string {
  const folder = `/files/${fileCount++}`;
  FS.mkdirTree(folder);
  FS.mount(FS.filesystems.WORKERFS, { files: [file] }, folder);
  return `${folder}/${file.name}`;
}

async function answer(request: object): Promise<FromWorker> {
  const pyodide = await starting;
  const text = JSON.stringify(request, (_, value) =>
    value instanceof File ? mount(pyodide, value) : value,
  );
  const bridge = pyodide.pyimport("wadecast_addin.browser.bridge");
  return JSON.parse(bridge.answer(text, (progress: string) => send({ progress })));
}

self.onmessage = ({ data }: MessageEvent<ToWorker>) => {
  if ("runtime" in data) starting = startPython(data.runtime);
  else answer(data).then(send, (error) => send({ crash: String(error?.message ?? error) }));
};
