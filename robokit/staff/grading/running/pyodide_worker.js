// Runs Python in Pyodide, from the folder that pyodide_image.py builds. The argument is a task:
//   save  load the libraries, and write Python's memory to the output
//   try   start from that memory, and stop
//   run   start from that memory, and run the notebook that comes on the input

const scope = /** @type {any} */ (globalThis);
const { Deno } = scope;
const [task] = Deno.args;
const STEPS = "from robokit.staff.grading.worker import in_pyodide; in_pyodide";
const tell = postMessage.bind(scope);

// Without these two, Pyodide acts as it does in a browser, and so the same on every system.
delete scope.process;
delete scope.Deno;
scope.fetch = async (/** @type {string | URL} */ url) =>
  new Response(Deno.readFileSync(String(url).split("/").at(-1)), {
    headers: { "Content-Type": "application/wasm" },
  });

/** @param {Uint8Array} bytes */
function write(bytes) {
  for (let done = 0; done < bytes.length; ) done += Deno.stdout.writeSync(bytes.subarray(done));
  return bytes.length;
}

/**
 * Put the packages on Pyodide's disk, which is in memory, and link the compiled ones.
 * Saved memory holds their addresses. Linking them before Python starts keeps those the same.
 * @param {any} module
 */
function installPackages(module) {
  const content = Deno.readFileSync("packages.bin");
  /** @type {[string, number][]} */
  const sizes = JSON.parse(Deno.readTextFileSync("packages.json"));
  let start = 0;
  for (const [path, size] of sizes) {
    module.FS.mkdirTree(module.PATH.dirname(path));
    module.FS.writeFile(path, content.subarray(start, (start += size)), { canOwn: true });
  }
  for (const [path] of sizes.filter(([name]) => name.endsWith(".so"))) {
    module.loadDynamicLibrary(path, { global: false, nodelete: true }, {});
  }
}

async function start() {
  const [loader, engine] = await Promise.all(
    ["pyodide.mjs", "pyodide.asm.mjs"].map((name) => import(`./${name}`)),
  );
  const { info } = JSON.parse(Deno.readTextFileSync("pyodide-lock.json"));
  const saved = task === "save" ? undefined : Deno.readFileSync("memory.bin");
  const started = await loader.loadPyodide({
    indexURL: "file:///image/",
    lockFileContents: { info, packages: {} },
    createPyodideModule: (/** @type {object} */ settings) =>
      engine.default({
        ...settings,
        onRuntimeInitialized() {
          installPackages(this);
          if (saved) /** @type {any} */ (this).growMemory(saved.length);
        },
      }),
    jsglobals: {},
    env: { HOME: "/notebook", PYTHONUTF8: "1", PYTHONHASHSEED: "0", PYTHONBREAKPOINT: "0" },
    stdout: console.error,
    _makeSnapshot: task === "save",
    _loadSnapshot: saved,
  });
  saved?.buffer.transfer(0); // Pyodide has copied it, so free it.
  return started;
}

const pyodide = await start();
if (task === "save") {
  pyodide.runPython(`${STEPS}.prepare()`);
  // A file that is open now would not be open in a copy, and its number would go to another.
  const open = pyodide.FS.streams.slice(3).find(Boolean);
  if (open) throw new Error(`${open.path} must be closed before Python's memory is saved.`);
  // Pyodide refuses to save its memory unless this list is empty.
  for (const name of Object.keys(pyodide.loadedPackages)) delete pyodide.loadedPackages[name];
  write(pyodide.makeMemorySnapshot());
} else if (task === "try") {
  pyodide.runPython("import numpy; assert numpy.linalg.det(numpy.eye(2)) == 1");
} else {
  // Deno's permissions are the guard. In addition, take away what a notebook has no use for.
  Deno.permissions.revokeSync({ name: "read" });
  for (const name of ["Worker", "fetch", "caches", "BroadcastChannel"]) delete scope[name];
  pyodide.setStdin({ read: (/** @type {Uint8Array} */ room) => Deno.stdin.readSync(room) ?? 0 });
  pyodide.setStdout({ write });
  const run = pyodide.runPython(`${STEPS}.receive()`);
  pyodide.setStdin({ error: true });
  tell("received");
  await run.callPromising(); // A plain call would not let a cell use `await`.
}
tell("finished");

export {};
