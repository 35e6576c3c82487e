// Brings a page's explorers to life. They share one Python, in a worker.
import { mount } from "../../../views/explorer.js";

const pythonUrl = document.currentScript?.dataset.python ?? "";

/** @typedef {(request: object) => Promise<any>} Ask */

/** @returns {Promise<Ask>} */
async function startPython() {
  if (!(window.WebAssembly && window.Worker && window.DecompressionStream)) {
    throw new Error("this browser cannot run Python. Try a recent Chrome or Firefox.");
  }
  const script = Object.assign(document.createElement("script"), { src: pythonUrl });
  await new Promise((resolve) => {
    script.onload = script.onerror = resolve;
    document.head.append(script);
  });
  const python = Reflect.get(window, "robokitPython");
  Reflect.deleteProperty(window, "robokitPython");
  if (!python) {
    throw new Error("live/python.js did not load. Reload the page, or unzip the whole site first.");
  }
  // From file://, only a data: URL can be a module worker.
  const source = `data:text/javascript,${encodeURIComponent(python.worker)}`;
  const worker = new Worker(source, { type: "module" });
  /** @type {{resolve: (reply: any) => void, reject: (error: Error) => void}[]} */
  const waiting = [];
  worker.onmessage = ({ data }) => {
    const asker = waiting.shift();
    if ("error" in data) asker?.reject(new Error(data.error));
    else asker?.resolve(JSON.parse(data.reply));
  };
  worker.onerror = () => waiting.shift()?.reject(new Error("this browser or host blocks workers."));
  /** @type {Ask} */
  const ask = (request) =>
    new Promise((resolve, reject) => {
      waiting.push({ resolve, reject });
      worker.postMessage(request);
    });
  await ask({ python }).catch((error) => {
    worker.terminate();
    throw new Error(`Python could not start: ${error.message}`);
  });
  return ask;
}

/**
 * The controls work at once. Moves that are made early wait for Python.
 * @param {HTMLElement} figure
 * @param {number} id
 * @param {Promise<Ask>} python
 */
function enliven(figure, id, python) {
  const { recipe, frame } = JSON.parse(figure.querySelector("script")?.textContent ?? "");
  const element = /** @type {HTMLElement} */ (figure.querySelector(".rk-live-view"));
  const still = element.cloneNode(true);
  const seen = new Promise((resolve) => {
    new IntersectionObserver((changes) => changes.some((x) => x.isIntersecting) && resolve(null), {
      rootMargin: "100%",
    }).observe(figure);
  });
  const send = async (/** @type {object[]} */ events) => (await python)({ id, recipe, events });
  const view = mount(element, frame, send);
  view.say("Starting Python…");
  python
    .then(() => seen)
    .then(() => send([]))
    .then(() => {
      view.say("");
      figure.dataset.state = "live";
    })
    .catch((error) => {
      view.close();
      element.replaceWith(still);
      const note = Object.assign(document.createElement("p"), { className: "rk-live-note" });
      note.textContent = `This picture is still, since ${error.message}`;
      figure.append(note);
      figure.dataset.state = "still";
    });
}

const figures = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".rk-live"));
if (figures.length) {
  const python = startPython();
  figures.forEach((figure, id) => enliven(figure, id, python));
}
