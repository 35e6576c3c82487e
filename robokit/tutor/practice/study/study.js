// Shows the study page's screens, and saves each key that is pressed. Python does all the rest.

/** @typedef {Record<string, string>} Texts */
/** @typedef {{route: Texts, id: string, key: string, layout: string | null, slots: Texts, save: Texts}} Reply */
/** @typedef {{get: (key: string) => string | undefined, set: (key: string, value: string) => void, all: () => Texts}} Store */

const PAUSE = 120; // Milliseconds after a key, before the answer is typeset.

/**
 * @param {HTMLElement} root
 * @param {Store} store
 * @param {(request: object) => Promise<Reply>} ask
 * @param {(reply: Reply, isNew: boolean) => void} [onShown]
 */
export function mount(root, store, ask, onShown) {
  root.classList.add("robokit-study");
  const note = Object.assign(document.createElement("p"), { className: "note", role: "status" });
  const screen = Object.assign(document.createElement("div"), { tabIndex: -1, className: "screen" });
  root.replaceChildren(note, screen);
  /** @type {Pick<Reply, "route" | "id" | "key">} */
  let now = { route: {}, id: "", key: "" };
  let queue = Promise.resolve();
  let [timer, lettersWanted] = [0, false];
  const drawn = new WeakMap();
  const all = (/** @type {string} */ selector) => /** @type {any[]} */ ([...screen.querySelectorAll(selector)]);
  const say = (/** @type {string} */ words) => void (note.textContent = words);

  /** Makes every box show what is saved. */
  const fill = () => {
    for (const box of all("[name]")) {
      const value = store.get(`${now.id}|${box.name}`) ?? "";
      if (box.type === "checkbox") box.checked = Boolean(value);
      else if (box.value !== value) box.value = value;
      if (box.rows) box.rows = Math.min(10, Math.max(value.split("\n").length, Math.ceil(value.length / 32)));
      if ("maths" in box.dataset) box.inputMode = matchMedia("(pointer: coarse)").matches && !lettersWanted ? "none" : "text";
    }
  };

  /** @param {Reply} reply */
  const show = (reply) => {
    for (const [key, value] of Object.entries(reply.save)) store.set(key, value);
    const isNew = reply.layout !== null && (reply.key !== now.key || !reply.key);
    const hadFocus = screen.contains(document.activeElement);
    now = reply;
    if (isNew) screen.innerHTML = reply.layout ?? "";
    // A slot may hold other slots, which then come after it.
    for (let i = 0, slot; (slot = all("[data-slot]")[i]); i++) {
      const html = reply.slots[slot.dataset.slot];
      if (html !== undefined && drawn.get(slot) !== html) drawn.set(slot, (slot.innerHTML = html));
    }
    fill();
    if (isNew && hadFocus) {
      screen.focus({ preventScroll: true });
      if (screen.getBoundingClientRect().top < 0) root.scrollIntoView();
    }
    onShown?.(reply, isNew);
  };

  /** Requests go one at a time, each with the work as it stands then. @param {{route?: Texts, action?: string, name?: string}} request */
  const send = (request) => {
    const from = now.key;
    root.ariaBusy = String(Boolean(request.action || request.route));
    if (request.action || request.route) say("");
    queue = queue.then(async () => {
      if (!request.route && from !== now.key) return; // That screen has gone.
      show(await ask({ route: now.route, shown: now.key, work: store.all(), ...request }));
    }).catch((error) => say(`That did not work. What you typed is kept. ${error.message}`))
      .finally(() => (root.ariaBusy = "false"));
    return queue;
  };
  const go = (/** @type {Texts} */ route) => send({ route });

  screen.addEventListener("input", ({ target }) => {
    const box = /** @type {HTMLInputElement} */ (target);
    if (box.dataset.route) {
      const after = new URLSearchParams(/** @type {HTMLElement?} */ (box.closest("[data-after-menu]"))?.dataset.afterMenu);
      const { need: _, ...route } = now.route;
      go({ ...route, ...Object.fromEntries(after), [box.dataset.route]: box.value });
    } else if (box.name) {
      store.set(`${now.id}|${box.name}`, box.type === "checkbox" ? (box.checked ? "yes" : "") : box.value);
      fill();
      clearTimeout(timer);
      timer = setTimeout(() => send({}), PAUSE);
    }
  });

  /** @param {string} key A key of the maths keyboard. */
  const press = (key) => {
    const box = /** @type {HTMLTextAreaElement} */ (document.activeElement);
    const [start, end] = [box.selectionStart, box.selectionEnd];
    if (key === "abc") {
      lettersWanted = !lettersWanted;
      fill();
      box.blur();
      box.focus();
    } else if (key === "←" || key === "→") {
      box.selectionStart = box.selectionEnd = Math.max(0, end + (key === "←" ? -1 : 1));
    } else {
      box.setRangeText(key === "⌫" ? "" : key, key === "⌫" && start === end ? Math.max(0, start - 1) : start, end, "end");
      box.dispatchEvent(new Event("input", { bubbles: true }));
    }
  };

  // A key must not take the focus from its box.
  screen.addEventListener("mousedown", (event) => /** @type {Element} */ (event.target).closest(".keyboard") && event.preventDefault());
  screen.addEventListener("focusin", ({ target }) => {
    if (all(".keyboard")[0]?.offsetHeight) /** @type {Element} */ (target).scrollIntoView({ block: "nearest" });
  });
  screen.addEventListener("focusout", () => setTimeout(() => {
    if (!screen.querySelector("textarea:focus")) [lettersWanted] = [false, fill()];
  }));
  screen.addEventListener("click", (event) => {
    const control = /** @type {any} */ (event.target).closest("[data-do], [data-key], [data-go]");
    if (!control) return;
    event.preventDefault();
    if (control.dataset.key) press(control.dataset.key);
    else if (control.dataset.do) send({ action: control.dataset.do, name: control.dataset.name });
    else go(Object.fromEntries(new URL(control.href).searchParams));
  });
  screen.addEventListener("keydown", (event) => {
    const box = /** @type {HTMLElement} */ (event.target);
    if (event.key !== "Enter" || !(event.shiftKey || event.ctrlKey) || box.tagName !== "TEXTAREA") return;
    event.preventDefault();
    event.stopPropagation();
    /** @type {HTMLElement | null | undefined} */ (box.closest(".step, .part, .parts")?.querySelector("[data-do=check], [data-do=step]"))?.click();
  });

  const clock = setInterval(() => {
    for (const time of all("time[data-ends]")) {
      const left = Math.max(0, Math.ceil(time.dataset.ends - Date.now() / 1000));
      time.textContent = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
      if (!left && root.ariaBusy !== "true") send({ action: "hand_in" });
    }
  }, 500);
  return { go, show, say, fill, refresh: () => send({}), close: () => clearInterval(clock) };
}

/** Shows the screen in a notebook, where Python keeps the work. @param {{model: any, el: HTMLElement}} widget */
function render({ model, el }) {
  const first = JSON.parse(model.get("state"));
  /** @type {Texts} */
  const work = first.work;
  /** @type {Map<number, (reply: any) => void>} */
  const waiting = new Map();
  const store = {
    get: (/** @type {string} */ key) => work[key],
    all: () => ({}),
    set(/** @type {string} */ key, /** @type {string} */ value) {
      work[key] = value;
      model.send({ save: { [key]: value } });
    },
  };
  const view = mount(el, store, (request) => new Promise((resolve, reject) => {
    const number = Math.random();
    const timer = setTimeout(() => view.say("Waiting for Python. If it has been restarted, run this cell again."), 4000);
    const typed = new Map(Object.entries(work));
    waiting.set(number, (reply) => {
      clearTimeout(timer);
      view.say("");
      if (reply.error) return reject(new Error(reply.error));
      // Another notebook may have changed the work. A key that was pressed meanwhile is newer.
      for (const [key, value] of Object.entries({ ...reply.work, ...reply.save })) {
        if (work[key] === typed.get(key)) work[key] = String(value);
      }
      resolve({ ...reply, save: {} });
    });
    model.send({ number, request });
  }));
  const receive = (/** @type {any} */ reply) => waiting.get(reply.answers)?.(reply);
  model.on("msg:custom", receive);
  el.toggleAttribute("data-lm-suppress-shortcuts", true); // Shift+Enter checks, and runs no cell.
  view.show({ ...first, save: {} });
  view.refresh();
  return () => [model.off("msg:custom", receive), view.close()];
}

export default { render };
