// The search page. The text to search is in the page itself, so it needs no network.
{
  /** @typedef {{page: string, heading: string, link: string, text: string}} Entry */
  const [box, count, results, data] = ["q", "count", "results", "entries"].map(
    (id) => /** @type {HTMLInputElement} */ (document.getElementById(id)),
  );
  /** @type {Entry[]} */
  const entries = JSON.parse(data.textContent ?? "");

  /**
   * Matches each word of a query, in either number and with British or American spelling.
   * @param {string} query
   */
  const patternsOf = (query) =>
    (query.toLowerCase().replace(/['’]s\b/g, "").match(/[\p{L}\p{N}_]+/gu) ?? []).map((word) => {
      const stem = word
        .replace(/(?<=.{4})(ies|ices|ix|es|s|y)$/, "")
        .replace(/(?<=cent|met)(er|re)/, "(?:er|re)");
      return new RegExp(/^[a-z\d]/.test(word) ? `(?<![a-z\\d])${stem}` : stem, "giu");
    });

  /**
   * Gives 0 unless the entry has every word. A heading counts most, then words side by side.
   * @param {Entry} entry
   * @param {RegExp[]} patterns
   */
  const score = ({ heading, text }, patterns) => {
    const scores = patterns.map(
      (word) => (heading.match(word) ? 10 : 0) + Math.min(5, text.match(word)?.length ?? 0),
    );
    if (scores.includes(0)) return 0;
    const phrase = new RegExp(patterns.map((word) => word.source).join("\\p{L}*[ -]"), "iu");
    return scores.reduce((sum, each) => sum + each, phrase.test(`${heading} ${text}`) ? 10 : 0);
  };

  /** @param {string} tag @param {(Node | string)[]} children */
  const element = (tag, ...children) => {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
  };

  /** @param {Entry} entry @param {RegExp} anyWord */
  const result = ({ page, heading, link, text }, anyWord) => {
    const start = text.lastIndexOf(" ", text.search(anyWord) - 60) + 1;
    const end = `${text} `.indexOf(" ", Math.min(start + 200, text.length));
    const excerpt = (start ? "… " : "") + text.slice(start, end) + (end < text.length ? " …" : "");
    const marked = excerpt.split(anyWord).map((part, k) => (k % 2 ? element("mark", part) : part));
    const title = Object.assign(element("a", heading), { href: link });
    return element("li", title, element("small", page), element("p", ...marked));
  };

  const search = () => {
    const patterns = patternsOf(box.value);
    const anyWord = new RegExp(`((?:${patterns.map((word) => word.source).join("|")})[a-z]*)`, "iu");
    const found = (patterns.length ? entries : [])
      .map((entry) => ({ entry, points: score(entry, patterns) }))
      .filter(({ points }) => points)
      .sort((a, b) => b.points - a.points);
    results.replaceChildren(...found.map(({ entry }) => result(entry, anyWord)));
    const total = found.length === 1 ? "1 result" : `${found.length} results`;
    const words = found.length ? total : "No section has all of these words. Try fewer words.";
    count.textContent = patterns.length ? words : "";
  };

  box.value = new URLSearchParams(location.search).get("q") ?? "";
  box.addEventListener("input", () => {
    search();
    history.replaceState(null, "", `?${new URLSearchParams({ q: box.value })}`); // For Back.
  });
  if (!box.value) box.focus();
  search();
}
