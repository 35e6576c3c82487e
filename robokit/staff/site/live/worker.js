// Python for a page's explorers. Each request gets one reply, in order.

const ANSWER = `
import json
from robokit.views.controller import Controller

controllers = {}

def answer(text):
    request = json.loads(text)
    if request["id"] not in controllers:
        controllers[request["id"]] = Controller.from_json(request["recipe"])
    return json.dumps(controllers[request["id"]].handle(request["events"]))

answer
`;
const fetchData = fetch.bind(globalThis);

/** @param {{files: Record<string, string>, lock: object}} python Files are gzipped, in base64. */
async function start({ files, lock }) {
  const open = async (/** @type {string} */ name) => {
    const { body } = await fetchData(`data:application/gzip;base64,${files[name]}`);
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
  return pyodide.runPython(ANSWER);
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
