// Keeps the study page's work in the browser, and moves all of a student's work to and from a file.

/** @typedef {Record<string, {value: string, at: number}>} Entries */

const FORMAT = 1;
const PREFIX = `robokit-study ${new URL(".", location.href).pathname} `;
const LAB_DATABASE = `JupyterLite Storage - ${new URL("../lab/", location.href).pathname}`;
const EARLIER = "exercises/earlier-versions";

/** @type {Entries} The newest is last. It also holds what the browser refused to store. */
let entries = {};

/** Reads the stored entries again. Each has its own key, so two tabs never undo each other's work. */
function reload() {
  for (const name of Object.keys(localStorage).filter((x) => x.startsWith(PREFIX))) {
    const [key, entry] = [name.slice(PREFIX.length), JSON.parse(localStorage[name])];
    if (entry.format === FORMAT && !(entries[key]?.at > entry.at)) entries[key] = entry;
  }
  entries = Object.fromEntries(Object.entries(entries).sort(([, a], [, b]) => a.at - b.at));
}

/** @param {() => void} onChange Another tab has changed the work. @param {() => void} onRefusal */
export function browserStore(onChange, onRefusal) {
  const attempt = (/** @type {() => void} */ task) => {
    try {
      task();
    } catch {
      setTimeout(onRefusal);
    }
  };
  attempt(reload);
  addEventListener("storage", ({ key }) => key?.startsWith(PREFIX) && [attempt(reload), onChange()]);
  addEventListener("pageshow", ({ persisted }) => persisted && [attempt(reload), onChange()]);
  return {
    get: (/** @type {string} */ key) => entries[key]?.value,
    all: () => Object.fromEntries(Object.entries(entries).map(([key, x]) => [key, x.value])),
    set(/** @type {string} */ key, /** @type {string} */ value, at = Math.max(Date.now(), entries[key]?.at ?? 0)) {
      delete entries[key];
      entries[key] = { value, at };
      attempt(() => localStorage.setItem(PREFIX + key, JSON.stringify({ format: FORMAT, value, at })));
    },
  };
}

/** @type {(request: IDBRequest) => Promise<any>} */
const result = (request) => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

/** Runs a task on the files that JupyterLite keeps. @type {(task: (files: IDBObjectStore) => Promise<any>) => Promise<any>} */
async function withLabFiles(task) {
  const opening = indexedDB.open(LAB_DATABASE);
  opening.onupgradeneeded = () => opening.result.createObjectStore("files");
  const database = await result(opening);
  try {
    return await task(database.transaction("files", "readwrite").objectStore("files"));
  } finally {
    database.close();
  }
}

/** @returns {Promise<any[]>} */
const labFiles = () => withLabFiles((files) => result(files.getAll()));
const textOf = (/** @type {any} */ file) => (typeof file.content === "string" ? file.content : JSON.stringify(file.content));

/** The text of each notebook and record that is in this browser, by its path. */
export const labTexts = async () =>
  Object.fromEntries((await labFiles().catch(() => [])).map((file) => [file.path, textOf(file)]));

export async function saveToFile() {
  const text = JSON.stringify({ robokit: "study", format: FORMAT, entries, files: await labFiles().catch(() => []) });
  const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  const download = `robokit-work-${new Date().toLocaleDateString("sv")}.json`;
  Object.assign(document.createElement("a"), { href, download }).click();
}

/** Adds a saved file's work to this browser's. Returns what to tell the student.
 * @param {File} file @param {ReturnType<typeof browserStore>} store */
export async function restoreFrom(file, store) {
  const saved = await file.text().then(JSON.parse).catch(() => null);
  if (saved?.robokit !== "study") return "That file is not one that this page saved. Nothing has changed.";
  if (saved.format > FORMAT) return "That file is from a newer robokit. Nothing has changed.";
  let [added, differing] = [0, 0];
  for (const [key, { value, at }] of Object.entries(/** @type {Entries} */ (saved.entries))) {
    const own = store.get(key);
    const isTyped = /\|(answer|given|step):/.test(key);
    const place = !own ? key : isTyped ? `${key}|other ${at}` : "";
    if (place && value && own !== value && !store.get(place)) {
      store.set(place, String(value), Number(at));
      if (isTyped) added++;
    }
  }
  reload();
  await withLabFiles(async (files) => {
    const here = await result(files.getAll());
    for (const other of saved.files) {
      const own = here.find((/** @type {any} */ x) => x.path === other.path);
      if (!own) await result(files.put(other, other.path));
      else if (other.type === "directory" || textOf(own) === textOf(other)) continue;
      else if (other.path.endsWith(".jsonl") && own.format === other.format) {
        const lines = new Set(`${textOf(other)}\n${textOf(own)}`.split("\n"));
        await result(files.put({ ...own, content: [...lines].join("\n") }, own.path));
      } else {
        const name = other.name.replace(/(\.[^.]*)?$/, ` ${String(other.last_modified).replace(/\D/g, "").slice(0, 14)}$&`);
        const folder = { ...own, name: "earlier-versions", path: EARLIER, type: "directory", format: "json", content: null };
        files.put(folder, EARLIER);
        await result(files.put({ ...other, name, path: `${EARLIER}/${name}` }, `${EARLIER}/${name}`));
        differing++;
      }
    }
  });
  const labs = differing ? ` ${differing} of its labs differ from those here, so they are in ${EARLIER}.` : "";
  return `Restored. It added ${added} typed answers, and replaced nothing.${labs}`;
}
