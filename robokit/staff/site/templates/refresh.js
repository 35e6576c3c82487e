// Reloads a page that came from the browser's cache, if the host now has another edition of it.
{
  const edition = document.currentScript?.dataset.edition ?? "";
  const [visit] = performance.getEntriesByType("navigation");
  if (location.protocol !== "file:" && Reflect.get(visit ?? {}, "type") !== "reload") {
    fetch(location.href, { cache: "no-cache" })
      .then(async (reply) => reply.ok && !(await reply.text()).includes(edition) && location.reload())
      .catch(() => {}); // With no network, the cached page is the best that there is.
  }
}
