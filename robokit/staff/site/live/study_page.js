// The study page on a live site: its links and history, its storage, and Python in a worker.
import { mount } from "../../../tutor/practice/study/study.js";
import { browserStore, labTexts, restoreFrom, saveToFile } from "./study_storage.js";

const element = (/** @type {string} */ selector) => /** @type {any} */ (document.querySelector(selector));
const settings = JSON.parse(element("#settings").textContent);
const LAST_SCREEN = `robokit-screen ${new URL(".", location.href).pathname}`;

/** Downloads Python's files, or takes them from an earlier visit. @param {(share: number) => void} onProgress */
async function pythonFiles(onProgress) {
  const cache = await globalThis.caches?.open(`robokit-python ${new URL(".", location.href)}`).catch(() => undefined);
  /** @type {[string, {url: string, bytes: number}][]} */
  const wanted = Object.entries(settings.python);
  const total = wanted.reduce((sum, [, x]) => sum + x.bytes, 0);
  let done = 0;
  const files = await Promise.all(wanted.map(async ([name, { url }]) => {
    const stored = await cache?.match(url);
    const reply = stored ?? (await fetch(url));
    if (!reply.ok) throw new Error("A file is missing from the site. Reload the page.");
    const counter = new TransformStream({
      transform: (chunk, out) => void [out.enqueue(chunk), onProgress((done += chunk.length) / total)],
    });
    const content = await new Response(reply.body?.pipeThrough(counter)).blob();
    if (!stored) cache?.put(url, new Response(content)).catch(() => {});
    return [name, content];
  }));
  for (const old of (await cache?.keys()) ?? []) if (!wanted.some(([, x]) => old.url.endsWith(x.url))) cache?.delete(old);
  return Object.fromEntries(files);
}

/** @returns {Promise<(request: object) => Promise<any>>} */
async function startPython() {
  const bar = element("#starting");
  bar.hidden = false;
  const files = await pythonFiles((share) => {
    element("#starting progress").value = 0.9 * share;
    element("#starting span").textContent = share < 1 ? "Downloading the checker" : "Starting the checker";
  });
  const worker = new Worker(settings.worker, { type: "module" });
  const call = (/** @type {object} */ request) => new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => ("error" in data ? reject(new Error(data.error)) : resolve(JSON.parse(data.reply)));
    worker.onerror = () => reject(new Error("This browser cannot run the checker."));
    worker.postMessage(request);
  });
  await call({ python: { files, lock: settings.lock, entry: "from robokit.staff.site.live.study_worker import answer" } });
  bar.hidden = true;
  return call;
}

/** @type {ReturnType<typeof startPython> | undefined} */
let python;
let isFollowingHistory = true;

const store = browserStore(
  () => void [view.fill(), document.hidden || view.refresh()],
  () => view.say("This browser will not store your work. Before you leave, save it to a file under Progress."),
);
const view = mount(element("main"), store, async (/** @type {any} */ request) => {
  python ??= startPython();
  const call = await python.catch((error) => {
    python = undefined; // The next press of a button tries again.
    throw error;
  });
  const files = request.route.view === "progress" || request.route.topic === "need" || request.route.need ? await labTexts() : {};
  return call({ ...request, work: store.all(), files, site: settings.site });
}, (reply, isNew) => {
  const search = `?${new URLSearchParams(reply.route)}`;
  if (search !== location.search) history[isFollowingHistory ? "replaceState" : "pushState"](null, "", search);
  for (const tab of document.querySelectorAll("header nav a")) {
    tab.ariaCurrent = tab.getAttribute("href") === `?view=${reply.route.view ?? "practise"}` ? "page" : null;
  }
  if (!isNew || !reply.id) return;
  if (!reply.route.view) store.set("settings|practice", search);
  try {
    localStorage.setItem(LAST_SCREEN, JSON.stringify({ edition: settings.python, search, reply: { ...reply, save: {}, slots: {} } }));
  } catch {
    // It only makes the next visit quicker.
  }
});

/** Opens a link. A problem that was drawn beforehand is shown at once. @param {string} search */
async function open(search, isFromHistory = false) {
  if (["", "?view=practise"].includes(search)) search = store.get("settings|practice") ?? "";
  const route = Object.fromEntries(new URLSearchParams(search));
  const { topic = Object.keys(settings.first)[0], ...rest } = route;
  const usual = { level: "1", seed: "1", convention: settings.site.convention };
  const convention = store.get("settings|convention") ?? usual.convention;
  const isFirst = Object.entries({ convention, ...rest }).every(([x, value]) => Reflect.get(usual, x) === value);
  isFollowingHistory = isFromHistory;
  if (!python) {
    const last = await Promise.resolve().then(() => JSON.parse(localStorage[LAST_SCREEN])).catch(() => null);
    if (last?.search === search && JSON.stringify(last.edition) === JSON.stringify(settings.python)) view.show(last.reply);
    else if (isFirst && Object.hasOwn(settings.first, topic)) await fetch(settings.first[topic]).then((x) => x.json()).then(view.show, () => {});
  }
  await view.go(route);
  isFollowingHistory = false;
}

element("header nav").addEventListener("click", (/** @type {any} */ event) => {
  if (!event.target.search || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  view.say("");
  open(event.target.search);
});
element("main").addEventListener("click", (/** @type {any} */ event) => {
  if (event.target.matches("[data-save]")) saveToFile();
  if (!event.target.matches("[data-share]") || !navigator.clipboard) return;
  event.preventDefault();
  navigator.clipboard.writeText(event.target.href).then(() => "The link is copied.", () => event.target.href).then(view.say);
});
element("main").addEventListener("change", async (/** @type {any} */ { target }) => {
  if (!target.matches("[data-restore]") || !target.files[0]) return;
  view.say(await restoreFrom(target.files[0], store).catch(() => "That file is damaged. Nothing was replaced."));
  target.value = "";
  view.refresh();
});
addEventListener("popstate", () => open(location.search, true));
document.addEventListener("visibilitychange", () => document.hidden || view.refresh());

if (location.protocol === "file:") view.say("This page needs a web address. Ask your lecturer for the course's link.");
else open(location.search, true).then(() => navigator.serviceWorker?.register("offline.js").catch(() => {}));
