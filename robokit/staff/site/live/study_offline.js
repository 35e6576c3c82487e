// Keeps the study page for use with no network. The page itself always comes from the host if it can.

/** @type {string[]} The export puts in this edition's small files. Their names change with them. */
const FILES = [/* FILES */];
const PAGE = new URL("index.html", location.href).href;
const PATIENCE = 3000; // Milliseconds to wait for the host.
const kept = () => caches.open(`robokit-study ${PAGE}`);

addEventListener("install", (/** @type {any} */ event) => {
  Reflect.get(globalThis, "skipWaiting")();
  event.waitUntil(kept().then((cache) => cache.addAll([new Request(PAGE, { cache: "no-cache" }), ...FILES])));
});

addEventListener("activate", (/** @type {any} */ event) => {
  event.waitUntil(kept().then(async (cache) => {
    const wanted = [PAGE, ...FILES.map((x) => new URL(x, PAGE).href)];
    for (const old of await cache.keys()) if (!wanted.includes(old.url)) await cache.delete(old);
  }));
});

addEventListener("fetch", (/** @type {any} */ event) => {
  const { mode, url } = event.request;
  const stored = kept().then((cache) => cache.match(mode === "navigate" ? PAGE : url));
  if (mode === "navigate") {
    const fresh = fetch(PAGE, { cache: "no-cache", signal: AbortSignal.timeout(PATIENCE) });
    // A host may redirect, and a page cannot be answered with a redirected reply.
    const copy = fresh.then(async (x) => (x.ok ? new Response(await x.blob(), x) : Promise.reject(x)));
    event.respondWith(copy.catch(async () => (await stored) ?? fetch(event.request)));
  } else if (FILES.some((x) => url.endsWith(`/${x}`))) {
    event.respondWith(stored.then((x) => x ?? fetch(event.request)));
  }
});
