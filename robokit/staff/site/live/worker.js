// Python for a page's explorers, or for the study page. Each request gets one reply, in order.

const fetchData = fetch.bind(globalThis);

/** Files are gzipped, and a string is in base64. `entry` is Python that defines `answer`.
 * @param {{files: Record<string, string | Blob>, lock: object, entry: string}} python */
async function start({ files, lock, entry }) {
  const open = async (/** @type {string} */ name) => {
    const file = files[name];
    const { body } = typeof file === "string" ? await fetchData(`data:application/gzip;base64,${file}`) : new Response(file);
    const headers = { "Content-Type": name.endsWith(".wasm") ? "application/wasm" : "text/plain" };
    return new Response(body?.pipeThrough(new DecompressionStream("gzip")), { headers });
  };
  const load = async (/** @type {string} */ name) =>
    import(`data:text/javascript,${encodeURIComponent(await (await open(name)).text())}`);
  // Pyodide fetches its files, and nothing but memory can answer.
  globalThis.fetch = (url) => open(String(url).split("/").at(-1) ?? "");

  const packages = open("packages.zip").then((x) => x.arrayBuffer());
  const [loader, engine] = await Promise.all([load("pyodide.mjs"), load("pyodide.asm.mjs")]);
  const pyodide = await loader.loadPyodide({
    indexURL: "file:///memory/",
    createPyodideModule: engine.default,
    lockFileContents: lock,
  });
  const extractDir = pyodide.runPython("import sys; sys.path[-1]");
  pyodide.unpackArchive(await packages, "zip", { extractDir });
  return pyodide.runPython(`${entry}\nanswer`);
}

/** @type {(request: string) => string} */
let answer;

onmessage = async ({ data }) => {
  try {
    if (data.python) answer = await start(data.python);
    postMessage({ reply: data.python ? "null" : answer(JSON.stringify(data)) });
  } catch (error) {
    postMessage({ error: String(error).trim().split("\n").at(-1)?.slice(0, 200) });
  }
};
