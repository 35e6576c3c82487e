// Deno starts here. Python runs in a worker, so that this thread is free to end the process
// when the grader has gone, even if a notebook is in an endless loop.

const { Deno } = /** @type {any} */ (globalThis);
const worker = new Worker(new URL("pyodide_worker.js", import.meta.url), { type: "module" });

worker.onmessage = async (/** @type {MessageEvent} */ { data }) => {
  // The grader sends nothing after the notebook, so this read ends only when the grader does.
  if (data === "received") await Deno.stdin.read(new Uint8Array(1));
  Deno.exit(0);
};

export {};
