// The page's half of a live picture: it shows the frames that controller.py draws, and reports
// the user's moves. `mount` serves any page, and `render` is what anywidget calls.

/**
 * @typedef {{kind: "slider", label: string, value: number, text: string, low: number,
 *   high: number, step: number, seconds: number, colour?: string, title?: string}} Slider
 * @typedef {{kind: "menu", label: string, value: string, options: string[]}} Menu
 * @typedef {Slider | Menu | {kind: "button", label: string}} Control
 * @typedef {{picture: string, controls: Control[]}} Frame
 * @typedef {{control?: number, value?: number | string, grip?: string, to?: number[],
 *   by?: number[], held?: boolean}} Move
 * @typedef {(move: Move) => void} Report
 * @typedef {{element: HTMLElement, show?: (control: any) => void, pause?: () => void}} Part
 */

/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const PATIENCE = 3000; // Milliseconds.
const SIDEWAYS = 16; // Pixels. A browser has begun to scroll before a finger has gone this far.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/**
 * Changes only what differs, so that the browser does less, and a grip keeps the focus.
 * @param {ChildNode} old
 * @param {ChildNode} fresh
 * @returns {void}
 */
function patch(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (!(old instanceof Element && fresh instanceof Element) || old.tagName !== fresh.tagName) {
    return old.replaceWith(fresh);
  }
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (value === null) old.removeAttribute(name);
    else if (value !== old.getAttribute(name)) old.setAttribute(name, value);
  }
  const [olds, news] = [[...old.childNodes], [...fresh.childNodes]];
  news.forEach((child, k) => (olds[k] ? patch(olds[k], child) : old.append(child)));
  olds.slice(news.length).forEach((child) => child.remove());
}

/**
 * Runs a slider by the wall clock, so a slow machine skips frames and still ends on time.
 * @param {Slider} slider
 * @param {HTMLInputElement} range
 * @param {(value: number) => void} set
 */
function player(slider, range, set) {
  const button = make("button", { type: "button" });
  let request = 0;
  // A picture may open part-way through. Play goes on only from a time that the user chose.
  let chosen = "";
  const pause = () => {
    cancelAnimationFrame(request);
    request = 0;
    button.setAttribute("aria-label", "Play");
  };
  const stayHere = () => {
    pause();
    chosen = range.value;
  };
  button.addEventListener("click", () => {
    if (request) return stayHere();
    const [low, high] = [Number(range.min), Number(range.max)];
    const from = range.value === chosen && chosen !== range.max ? range.valueAsNumber : low;
    const began = performance.now();
    const advance = () => {
      const before = range.value;
      const share = (performance.now() - began) / (1000 * slider.seconds);
      range.valueAsNumber = from + share * (high - low);
      if (range.value !== before) set(range.valueAsNumber);
      if (range.value === range.max) pause();
      else request = requestAnimationFrame(advance);
    };
    chosen = "";
    button.setAttribute("aria-label", "Pause");
    range.valueAsNumber = from;
    set(from);
    advance();
  });
  pause();
  return { button, pause, stayHere, isPlaying: () => request !== 0 };
}

/**
 * Calls `moved` when the user moves a slider. A browser moves it as soon as a finger lands on it,
 * so that move is held back until the finger taps or slides sideways. A scroll does neither.
 * @param {HTMLInputElement} range
 * @param {() => void} moved
 */
function followSlider(range, moved) {
  /** @type {{x: number, y: number, value: string} | undefined} */
  let landed;
  let heldBack = "";
  const accept = () => {
    const value = heldBack;
    [landed, heldBack] = [undefined, ""];
    if (!value) return;
    range.value = value;
    moved();
  };
  range.addEventListener("pointerdown", ({ pointerType, x, y }) => {
    landed = pointerType === "mouse" ? undefined : { x, y, value: range.value };
    heldBack = "";
  });
  range.addEventListener("pointermove", ({ x, y }) => {
    if (landed && Math.abs(x - landed.x) > Math.max(SIDEWAYS, Math.abs(y - landed.y))) accept();
  });
  range.addEventListener("pointerup", accept); // A scroll ends in "pointercancel" instead.
  const forget = () => void ([landed, heldBack] = [undefined, ""]);
  for (const type of ["touchend", "touchcancel", "keydown"]) range.addEventListener(type, forget);
  range.addEventListener("input", () => {
    if (landed) [heldBack, range.value] = [range.value, landed.value];
    else moved();
  });
}

/**
 * @param {Slider} slider
 * @param {(value: number) => void} set
 * @returns {Part}
 */
function sliderPart(slider, set) {
  const range = make("input", { type: "range" });
  const box = make("input", { type: "number", step: "any", tabIndex: -1 });
  range.setAttribute("aria-label", slider.label);
  box.setAttribute("aria-label", `${slider.label}, typed`);
  const element = make("div", { className: "robokit-slider" }, make("span", {}, slider.label));
  if (slider.title) element.title = slider.title;
  if (slider.colour) element.style.setProperty("--joint", `var(--${slider.colour})`);
  const play = slider.seconds ? player(slider, range, set) : undefined;
  element.append(...(play ? [play.button] : []), range, box);
  let shown = slider;
  /** @param {Slider} now */
  const show = (now) => {
    if (range.max === "" || now.low !== shown.low || now.high !== shown.high) {
      Object.assign(range, { min: now.low, max: now.high, step: now.step });
    }
    if (!play?.isPlaying() && range.valueAsNumber !== now.value) range.valueAsNumber = now.value;
    if (box.value !== now.text) box.value = now.text;
    shown = now;
  };
  show(slider);
  followSlider(range, () => {
    play?.stayHere();
    set(range.valueAsNumber);
  });
  // In some browsers a wheel steps the input that has the focus, and does not scroll the page.
  for (const input of [range, box]) {
    input.addEventListener("wheel", () => input.blur(), { passive: false });
  }
  box.addEventListener("change", () => {
    if (!Number.isFinite(box.valueAsNumber)) return show(shown);
    range.value = box.value;
    play?.stayHere();
    set(box.valueAsNumber);
  });
  element.addEventListener("keydown", ({ key, target, shiftKey, ctrlKey, metaKey }) => {
    if (key !== "Enter" || shiftKey || ctrlKey || metaKey) return;
    if (target === box) range.focus();
    if (target === range) box.focus();
  });
  box.addEventListener("focus", () => box.select());
  return { element, show, pause: play?.pause };
}

/**
 * @param {Control} control
 * @param {(value?: number | string) => void} set
 * @returns {Part}
 */
function part(control, set) {
  if (control.kind === "slider") return sliderPart(control, set);
  if (control.kind === "button") {
    return { element: make("button", { type: "button", onclick: () => set() }, control.label) };
  }
  const options = control.options.map((value) => make("option", { value }, value));
  const menu = make("select", { onchange: () => set(menu.value) }, ...options);
  const element = make("label", { className: "robokit-menu" }, control.label, menu);
  return { element, show: (now) => (menu.value = now.value) };
}

/** @param {EventTarget | null} target */
const gripOf = (target) => (target instanceof HTMLElement ? target.dataset.grip : undefined);

/**
 * @param {HTMLElement} root
 * @param {Report} report
 */
function followPointer(root, report) {
  /** @param {number} x @param {number} y */
  function inScene(x, y) {
    return new DOMPoint(x, y).matrixTransform(root.querySelector("svg")?.getScreenCTM()?.inverse());
  }
  root.addEventListener("pointerdown", (down) => {
    const [grip, element] = [gripOf(down.target), /** @type {HTMLElement} */ (down.target)];
    if (!grip || down.button !== 0 || !down.isPrimary) return;
    // A grip keeps its distance from the finger, so it does not jump when touched.
    const { x, y, width, height } = element.getBoundingClientRect();
    const [dx, dy] = [x + width / 2 - down.clientX, y + height / 2 - down.clientY];
    const [over, start] = [new AbortController(), inScene(x + width / 2, y + height / 2)];
    let last = start;
    element.addEventListener(
      "pointermove",
      ({ clientX, clientY }) => {
        const now = inScene(clientX + dx, clientY + dy);
        if (grip === "stage") report({ grip, by: [now.x - last.x, now.y - last.y] });
        else report({ grip, to: [now.x, now.y], held: true });
        last = now;
      },
      { signal: over.signal },
    );
    element.addEventListener(
      "lostpointercapture",
      () => {
        over.abort();
        if (grip !== "stage" && last !== start) report({ grip, to: [last.x, last.y], held: false });
      },
      { signal: over.signal },
    );
    element.setPointerCapture(down.pointerId);
  });
}

/**
 * A plain key belongs to the control that has the focus, and not to the notebook or the slides.
 * @param {HTMLElement} root
 * @param {Report} report
 */
function followKeys(root, report) {
  root.addEventListener("keydown", (event) => {
    const { key, shiftKey } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || (shiftKey && key === "Enter")) return;
    if (key === "PageUp" || key === "PageDown") {
      if (!gripOf(event.target)) event.preventDefault(); // A clicker must not move a slider.
      return;
    }
    if (key === "Escape" && event.target instanceof HTMLElement) return event.target.blur();
    if (/^F\d/.test(key)) return;
    event.stopPropagation();
    const grip = gripOf(event.target);
    if (grip && key in ARROWS) {
      event.preventDefault();
      report({ grip, by: ARROWS[key].map((sign) => sign * (shiftKey ? 40 : 10)) });
    }
  });
}

/**
 * A move takes the place of the one before it, if both are of the same thing.
 * @param {Move[]} waiting
 * @param {Move} move
 */
function merge(waiting, move) {
  const last = waiting.at(-1);
  if (last && last.control === move.control && last.grip === move.grip && !last.by === !move.by) {
    waiting.pop();
    move.by &&= move.by.map((amount, axis) => amount + (last.by?.[axis] ?? 0));
  }
  waiting.push(move);
}

/**
 * Fills `element` with an explorer. One `send` is under way at a time, so no queue builds up.
 * @param {HTMLElement} element
 * @param {Frame} first
 * @param {(moves: Move[]) => Promise<Frame>} send
 */
export function mount(element, first, send) {
  const picture = make("div", {});
  const controls = make("div", { className: "robokit-controls" });
  const status = make("div", { className: "robokit-status", role: "status" });
  const layout = make("div", { className: "robokit-layout" }, picture, controls, status);
  element.replaceChildren(make("div", { className: "robokit" }, layout));
  /** @type {Part[]} */
  let parts = [];
  /** @type {Move[]} */
  const waiting = [];
  let [latest, outline, isBusy, hasFailed] = [first, "", false, false];

  /** @param {string} words */
  const say = (words) => void (status.textContent = words);
  const pause = () => parts.forEach((each) => each.pause?.());

  /** @param {Frame} frame */
  function show(frame) {
    latest = frame;
    const { content } = make("template", { innerHTML: frame.picture });
    if (content.firstChild) patch(picture, content.firstChild);
    const wanted = JSON.stringify(frame.controls, ["kind", "label", "options"]);
    if (wanted !== outline) {
      pause();
      outline = wanted;
      parts = frame.controls.map((each, control) =>
        part(each, (value) => report({ control, value })),
      );
      controls.replaceChildren(...parts.map((each) => each.element));
    }
    frame.controls.forEach((each, k) => {
      if (!waiting.some((move) => move.control === k)) parts[k].show?.(each);
    });
  }

  /** @param {Move} move */
  async function report(move) {
    if (move.control !== undefined && move.value === undefined) pause(); // A button.
    merge(waiting, move);
    if (isBusy) return;
    isBusy = true;
    while (waiting.length) {
      try {
        show(await send(waiting.splice(0)));
        if (hasFailed) say("");
        hasFailed = false;
      } catch (error) {
        hasFailed = true;
        pause();
        show(latest);
        say(error instanceof Error ? error.message : String(error));
      }
    }
    isBusy = false;
  }

  followPointer(layout, report);
  followKeys(layout, report);
  show(first);
  return { show, say, close: pause };
}

/**
 * @typedef {object} Model
 * @property {(name: string) => string} get
 * @property {(content: object) => void} send
 * @property {(change: string, listener: () => void) => void} on
 * @property {(change: string, listener: () => void) => void} off
 */

/** @param {{model: Model, el: HTMLElement}} widget */
function render({ model, el }) {
  /** @type {{id: string, resolve: (frame: Frame) => void, reject: (error: Error) => void}=} */
  let asked;
  let timer = 0;
  const view = mount(el, JSON.parse(model.get("state")).frame, (events) => {
    const words = "Waiting for Python. If it has been restarted, run this cell again.";
    timer = setTimeout(() => view.say(words), PATIENCE);
    return new Promise((resolve, reject) => {
      asked = { id: String(Math.random()), resolve, reject };
      model.send({ id: asked.id, events });
    });
  });
  const receive = () => {
    const { frame, answers, problem } = JSON.parse(model.get("state"));
    if (!asked || answers !== asked.id) return view.show(frame); // From code, or another view.
    clearTimeout(timer);
    view.say("");
    if (problem) asked.reject(new Error(problem));
    else asked.resolve(frame);
  };
  model.on("change:state", receive);
  // JupyterLab hides the still by a rule of CSS. Other notebooks lay out their outputs otherwise.
  const stills = [...document.getElementsByClassName(model.get("still"))];
  stills.forEach((still) => still.toggleAttribute("hidden", true));
  return () => {
    model.off("change:state", receive);
    stills.forEach((still) => still.toggleAttribute("hidden", false));
    view.close();
  };
}

export default { render };
