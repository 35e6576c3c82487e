// Shows the page that Python writes, and reports keys and clicks with whatever has been typed.

/**
 * @typedef {{tab: string, page: string}} Reply
 * @typedef {object} Model
 * @property {(event: object) => void} send
 * @property {(event: string, listener: (reply: Reply) => void) => void} on
 * @property {(event: string, listener: (reply: Reply) => void) => void} off
 */

const SECONDS_TO_WAIT = 4;
const NO_REPLY =
  "Not saved: Python has not answered. If its kernel was restarted, click the cell above and " +
  "press Shift+Enter, then repeat this change. Everything before it is saved.";

/**
 * Does to a box what a key would have done, had it not been kept waiting.
 * @param {HTMLInputElement} box @param {string} key
 */
function edit(box, key) {
  const [start, end] = [box.selectionStart ?? 0, box.selectionEnd ?? 0];
  const step = Number(start === end);
  /** @type {Record<string, number>} */
  const places = { ArrowLeft: Math.max(start - step, 0), ArrowRight: end + step, Home: 0, End: box.value.length };
  if (key in places) box.setSelectionRange(places[key], places[key]);
  else if (key === "Backspace") box.setRangeText("", places.ArrowLeft, end, "end");
  else if (key === "Delete") box.setRangeText("", start, places.ArrowRight, "end");
  else if ([...key].length === 1) box.setRangeText(key, start, end, "end");
}

/** @param {{model: Model, el: HTMLElement}} view */
function render({ model, el }) {
  const tab = String(Math.random());
  el.className = "robokit-marks robokit-review tex2jax_ignore mathjax_ignore";
  el.tabIndex = 0;
  el.dataset.lmSuppressShortcuts = "true"; // Or JupyterLab would take the keys.
  el.innerHTML = '<p role="status">Opening…</p>';

  // Keys that come while Python is working wait here, since they are meant for the next page.
  /** @type {string[] | null} */
  let waiting = null;
  let timer = 0;

  /** @param {string} action */
  function send(action) {
    const edited = [...el.querySelectorAll("input")].filter((x) => x.value !== x.dataset.saved);
    waiting = [];
    timer = setTimeout(() => {
      el.querySelector("[role=status]")?.replaceChildren(NO_REPLY);
      el.querySelector("[role=status]")?.classList.add("fault");
    }, 1000 * SECONDS_TO_WAIT);
    model.send({ tab, action, typed: Object.fromEntries(edited.map((x) => [x.name, x.value])) });
  }

  /** @param {string} key @returns {boolean} whether the key means something here */
  function press(key) {
    if (waiting) return waiting.push(key) > 0;
    const box = el.querySelector("input:focus");
    const isAMove = ["ArrowUp", "ArrowDown"].includes(key) && !box?.hasAttribute("list");
    if (box instanceof HTMLInputElement && !isAMove) {
      if (key === "Enter") send("save");
      else if (key === "Escape") el.focus({ preventScroll: true });
      else edit(box, key);
      return true;
    }
    const target = el.querySelector(`[data-key="${CSS.escape(key === "Enter" ? "ArrowDown" : key)}"]`);
    const comment = el.querySelector("input[name=comment]");
    if (target instanceof HTMLInputElement) {
      target.focus();
      target.select();
    } else if (target instanceof HTMLElement) send(target.dataset.action ?? "");
    else if (/^\p{L}$/u.test(key) && comment instanceof HTMLInputElement) {
      // A letter that is no command starts a comment, so that the rest of it gives no commands.
      comment.focus();
      comment.value += comment.value ? ` ${key}` : key;
    } else return false;
    return true;
  }

  /** @param {Reply} reply */
  function show(reply) {
    if (reply.tab !== tab) return;
    const keys = waiting ?? [];
    clearTimeout(timer);
    waiting = null;
    el.innerHTML = reply.page;
    el.focus({ preventScroll: true });
    if (!el.querySelector("[role=status].fault")) keys.forEach(press);
  }

  el.addEventListener("keydown", (event) => {
    event.stopPropagation();
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    const isOurs = ["Enter", "Escape", "ArrowUp", "ArrowDown"].includes(event.key);
    const isTyping = event.target instanceof HTMLInputElement && !waiting && !isOurs;
    const isChoosing = event.target instanceof Element && event.target.matches("select, [list]");
    if (isTyping || (isChoosing && !waiting && !["Enter", "Escape"].includes(event.key))) return;
    if (!(event.target instanceof HTMLSelectElement) && press(event.key)) event.preventDefault();
  });
  el.addEventListener("click", ({ target }) => {
    const button = target instanceof Element && target.closest("button");
    if (button && !waiting) send(button.dataset.action ?? "");
  });
  el.addEventListener("change", ({ target }) => {
    if (target instanceof HTMLSelectElement && !waiting) send(`${target.dataset.action} ${target.value}`);
  });
  model.on("msg:custom", show);
  send("open");
  setTimeout(() => el.contains(document.activeElement) || el.focus(), 300); // Once it is on the page.
  return () => model.off("msg:custom", show);
}

export default { render };
