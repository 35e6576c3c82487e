// What we add to JupyterLite's pages: a bar that says where work is kept, and hands it over.
import { editionOf, textOf, withAnswers } from "./merging.js";
import { EARLIER, guardFiles, nameOf, textsOf } from "./storage.js";

const lite = new URL(".", /** @type {HTMLScriptElement} */ (document.currentScript).src);
const site = new URL("..", lite);
const PROGRESS = "index.ipynb";
const pathInAddress = () => new URLSearchParams(location.search).get("path");
const linkTo = (/** @type {string} */ path) =>
  `${lite}${path.endsWith(".ipynb") ? "notebooks" : "edit"}/index.html?path=${encodeURIComponent(path)}`;

/** @type {(tag: string, properties: object, ...children: (Node | string)[]) => HTMLElement} */
const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};

const explainFile = () => {
  const path = pathInAddress() ?? "";
  const served = `http://localhost:8000/${location.href.slice(site.href.length)}`;
  const page = make(
    "main",
    { id: "robokit-from-file" },
    make("h1", {}, "The labs need a web address"),
    make("p", {}, "Opened as files, the lectures work, but the labs cannot. Use your lecturer's ",
      "link if there is one. Or, with any Python, open a terminal in the site's folder, ",
      make("code", {}, decodeURIComponent(site.pathname)), ", and run:"),
    make("pre", {}, "python3 -m http.server --bind 127.0.0.1 8000"),
    make("p", {}, "On Windows, type py for python3. Then open ",
      make("a", { href: served }, path || "the labs"), ". No internet is needed."),
    make("a", { href: `${site}index.html` }, "Back to the course"),
  );
  document.body.replaceChildren(page);
};

/** When a notebook was last downloaded, and what it said then. @param {string} path */
const lastDownload = (path) => {
  const record = JSON.parse(localStorage.getItem(`robokit download ${lite}${path}`) ?? "null");
  return record?.format === 1 ? record : null;
};

/** @param {any} context */
const noteDownload = ({ path, model }) => {
  const record = { format: 1, time: Date.now(), texts: textsOf(model.toJSON()) };
  localStorage.setItem(`robokit download ${lite}${path}`, JSON.stringify(record));
};

/** @param {any} context */
const describeDownload = ({ path, model }) => {
  const last = lastDownload(path);
  if (!last) return "No download is recorded.";
  const time = new Date(last.time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
  return `Last downloaded ${time}${last.texts === textsOf(model.toJSON()) ? "" : ", and changed since"}.`;
};

/** Downloads what is on the screen now, saved or not. @param {any} context */
const download = (context) => {
  const saved = context.model.toJSON();
  // So that it opens in an installed Jupyter too.
  saved.metadata.kernelspec = { name: "python3", display_name: "Python 3", language: "python" };
  const text = `${JSON.stringify(saved, null, 1)}\n`;
  const href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  make("a", { href, download: nameOf(context.path) }).click();
  noteDownload(context);
};

/** Clears the table of progress, and works it out again. @type {(app: any, panel: any) => Promise<void>} */
const showProgress = async (app, { content, context }) => {
  const { cells } = context.model.sharedModel;
  const index = cells.findIndex((/** @type {any} */ x) => /^rk\.progress\(/m.test(textOf(x)));
  if (index < 0) return;
  cells[index].setOutputs([]);
  await context.sessionContext.ready;
  if (document.hidden) return;
  content.activeCellIndex = index;
  await app.commands.execute("notebook:run-cell");
};

/** Keeps the file browser's folder in the query, since the host has no page for each folder.
 * @param {any} app */
const keepFolderInAddress = (app) => {
  const [tree, push] = [`${lite}tree`, history.pushState.bind(history)];
  const folder = new URLSearchParams(location.search).get("folder");
  history.pushState = (state, title, url) => {
    const { href } = new URL(url ?? "", location.href);
    if (!href.startsWith(tree)) return push(state, title, url);
    const path = encodeURIComponent(decodeURIComponent(href.slice(tree.length + 1)));
    history.replaceState(state, title, `${tree}/index.html?folder=${path}`);
  };
  if (folder === null) return;
  app.restored.then(() => app.commands.execute("filebrowser:go-to-path", { path: `/${folder}` }));
};

/** @param {any} app */
const addBar = (app) => {
  const [status, notice, buttons] = [make("span", {}), make("p", { role: "status" }), make("div", {})];
  const bar = make("div", { id: "robokit-bar" },
    make("a", { href: `${site}index.html` }, "Course"),
    make("a", { href: linkTo(PROGRESS), target: "_blank" }, "Progress"),
    status, buttons, notice);
  const shown = () => {
    const panel = app.shell.currentWidget;
    return panel?.context?.isReady && panel.context.model.cells ? panel : null;
  };
  /** A button gives up the focus, so that a later space cannot press it again.
   * @type {(text: string, action: () => unknown, id?: string) => HTMLElement} */
  const button = (text, action, id = "") => make("button", { id, onclick: async () => {
    /** @type {HTMLElement} */ (document.activeElement).blur();
    await action();
    fill();
  } }, text);

  /** @type {(Node | string)[]} The last thing that was done to a file. */
  let message = [];
  const files = guardFiles(app, lite, ({ path, words, earlier }) => {
    const panel = shown();
    const here = panel?.context.path ?? pathInAddress();
    if (here === PROGRESS && path !== PROGRESS && panel) showProgress(app, panel);
    if (words && (here ?? path) === path) {
      const link = (/** @type {string} */ to, /** @type {string} */ text) =>
        [" ", make("a", { href: linkTo(to), target: "_blank" }, text)];
      message = [words, ...(here ? [] : link(path, "Open it.")),
        ...(earlier ? link(earlier, "See the earlier version.") : [])];
    }
    fill(Boolean(words));
  });

  /** @type {(context: any, words: string, change: (current: any) => any) => Promise<void>} */
  const startAgain = async (context, words, change) => {
    await context.save();
    await files.rewrite(context.path, words, change);
    context.sessionContext.restartKernel();
  };

  /** The buttons and the warning for an open notebook.
   * @type {(context: any) => Promise<{offers: Node[], warning: (Node | string)[]}>} */
  const choicesFor = async (context) => {
    const { path, model } = context;
    const home = path.startsWith(EARLIER) && (await files.homeOf(path, model.toJSON()));
    if (home) {
      const restore = () => files.rewrite(home, "An earlier version is restored.", () => model.toJSON())
        .then(() => context.save()).then(() => location.assign(linkTo(home)));
      const warning = ["This is an earlier version. ", make("a", { href: linkTo(home) }, "Open the current copy.")];
      return { offers: [button("Make this the current copy", restore)], warning };
    }
    const blank = await files.published(path);
    if (!blank) return { offers: [], warning: [] };
    const fresh = () => startAgain(context, "This is a fresh copy, with your answers.", (x) => withAnswers(blank, [x]));
    const empty = () => confirm("Remove your answers? They are kept as an earlier version.") &&
      startAgain(context, "This is a blank copy.", () => blank);
    const isOld = editionOf(blank) !== editionOf(model.toJSON());
    const warning = isOld ? ["The course has a newer version. Fresh copy gets it, and keeps your answers."] : [];
    return { offers: [button("Fresh copy", fresh, "robokit-fresh"), button("Blank copy", empty)], warning };
  };

  let isPersistent = false;
  /** Writes the bar. Unless it is `whole`, only the first line, which asks nothing of the host. */
  const fill = async (whole = true) => {
    const context = shown()?.context;
    const isWork = context && context.path !== PROGRESS;
    status.textContent = [
      `Your work lives only in this browser${isPersistent ? "" : ", which may delete it"}.`,
      isWork ? describeDownload(context) : "Download it whenever you stop.",
      navigator.serviceWorker ? "" : "Python cannot read files here: use an https link, in a normal window.",
    ].join(" ");
    if (!whole) return;
    const { offers, warning } = isWork ? await choicesFor(context) : { offers: [], warning: [] };
    if (isWork) offers.push(button("Download notebook", () => download(context), "robokit-download"));
    buttons.replaceChildren(...offers);
    notice.replaceChildren(...warning, ...(warning.length && message.length ? [" "] : []), ...message);
  };

  const refresh = async () => {
    await app.shell.currentWidget?.context?.ready;
    if (shown()?.context.path === PROGRESS) showProgress(app, shown());
    fill();
  };
  app.started.then(async () => {
    document.body.append(bar);
    new ResizeObserver(() => {
      document.body.style.setProperty("--robokit-bar", `${bar.offsetHeight}px`);
      app.shell.fit();
    }).observe(bar);
    app.shell.currentChanged.connect(refresh);
    document.addEventListener("visibilitychange", refresh);
    app.commands.commandExecuted.connect((/** @type {any} */ _, /** @type {any} */ { id }) => {
      if (id !== "docmanager:download" || !shown()) return;
      noteDownload(shown().context);
      fill(false);
    });
    app.serviceManager.contents.fileChanged.connect((/** @type {any} */ _, /** @type {any} */ change) => {
      const isShown = change.oldValue?.path === pathInAddress();
      if (change.type === "rename" && isShown) history.replaceState(null, "", linkTo(change.newValue.path));
    });
    refresh();
    isPersistent = await navigator.storage?.persist();
    fill(false);
  });
};

/** Lectures are pages here, not notebooks. @param {MouseEvent} event */
const openLecture = (event) => {
  const link = /** @type {Element} */ (event.target).closest?.(".jp-RenderedHTMLCommon a");
  const href = link?.getAttribute("href") ?? "";
  const found = href.match(/(?:^|\/)lectures\/([^/]+)\.ipynb[^#]*(#.*)?$/);
  if (found && new URL(href, location.href).origin === location.origin) {
    event.preventDefault();
    event.stopPropagation();
    window.open(`${site}lectures/${found[1]}.html${found[2] ?? ""}`);
  }
};

if (location.protocol === "file:") {
  addEventListener("DOMContentLoaded", explainFile);
} else {
  // Ask the host whether a file has changed, or a new export could go unseen for days.
  const cachedFetch = fetch.bind(window);
  window.fetch = (url, options) => cachedFetch(url, { cache: "no-cache", ...options }).catch((error) => {
    // JupyterLite asks for the course's copy even of a stored file, which must not need the network.
    if (String(url).startsWith(`${lite}files/`)) return new Response(null, { status: 503 });
    throw error;
  });
  // A forced reload bypasses the service worker, through which Python reads files.
  const [visit] = performance.getEntriesByType("navigation");
  if (Reflect.get(visit ?? {}, "type") === "reload" && !navigator.serviceWorker?.controller) {
    // Once only, in case the worker never takes charge.
    const isFirstTry = Date.now() - Number(sessionStorage.robokitReloaded ?? 0) > 10000;
    sessionStorage.robokitReloaded = Date.now();
    navigator.serviceWorker?.getRegistration().then((x) => x && isFirstTry && location.reload());
  }
  addEventListener("click", openLecture, true);
  // JupyterLite sets this just before it starts, and so before it reads any file.
  Object.defineProperty(window, "jupyterapp", {
    configurable: true,
    set(app) {
      Object.defineProperty(window, "jupyterapp", { value: app });
      addBar(app);
      keepFolderInAddress(app);
    },
  });
}
