// Joins versions of one notebook, cell by cell. Nothing here reads or writes a file.
// The export notes in each cell of the course what it first said: see `_with_originals` in lite.py.

/** @typedef {any} Cell */
/** @typedef {{cells: Cell[], metadata: any}} Notebook */

/** The text of a cell. A file may hold it whole, or as a list of lines. @param {Cell} cell */
export const textOf = (cell) => [cell?.source ?? ""].flat().join("");

/** @param {Notebook} notebook */
export const editionOf = (notebook) => notebook.metadata.robokit?.edition;

/** What a cell said in the blank notebook, if that is known. @param {Cell} cell */
const originalOf = (cell) => (cell?.metadata?.robokit?.format === 1 ? cell.metadata.robokit.original : undefined);

/** @param {Cell} cell */
export const outputsOf = (cell) => JSON.stringify(cell?.outputs);

const GAP = /(^\s*|= )\.\.\.(\s*#.*)?$|\bstudent=""/m;
const newId = () => Math.random().toString(36).slice(2);
/** Whether a cell's id is one that Jupyter drew, and so is in no edition of the course. */
const hasOwnId = (/** @type {Cell} */ cell) => cell.id && !cell.id.startsWith("cell-");

/** Each cell with its original. Copies from release 2.0.0 or an installed Jupyter have none.
 * @type {(copy: Notebook, blank: Notebook) => Cell[]} */
export const withOriginals = (copy, blank) =>
  copy.cells.map((cell) => {
    const twin = editionOf(copy) === editionOf(blank) && blank.cells.find((x) => x.id === cell.id);
    return twin ? { ...cell, metadata: { ...cell.metadata, ...twin.metadata } } : cell;
  });

/** Whether a cell holds text of the student's. In doubt, code does and the course's prose does not.
 * @type {(cell: Cell, twin?: Cell) => boolean} */
const isWork = (cell, twin) => {
  const [text, original] = [textOf(cell), originalOf(cell)];
  if (original !== undefined) return text !== original;
  if (!twin) return text.trim() !== "";
  return text !== textOf(twin) && (cell.cell_type === "code" || text.includes(textOf(twin)));
};

/** @type {(copy: Notebook, blank: Notebook) => boolean} */
export const hasWork = (copy, blank) => withOriginals(copy, blank).some((x) => isWork(x));

/** The share of their words that two cells had in common, from 0 to 1. @param {Cell[]} cells */
const similarity = (...cells) => {
  const [a, b] = cells.map((x) => new Set((originalOf(x) ?? textOf(x)).match(/[\p{L}\d_]+/gu)));
  return (2 * [...a].filter((x) => b.has(x)).length) / (a.size + b.size || 1);
};

/** @param {Cell} cell */
const namesDefinedIn = (cell) =>
  [...textOf(cell).matchAll(/^(?:def (\w+)|(\w+) *=)/gm)].map((x) => x[1] ?? x[2]);

/** For each cell of the blank notebook, the student's version of it. Ids change with the edition.
 * @type {(cells: Cell[], blank: Cell[]) => Map<Cell, Cell>} */
const paired = (cells, blank) => {
  const candidates = blank.flatMap((twin, i) =>
    cells.flatMap((cell, j) => {
      const isCode = twin.cell_type === "code";
      const isSame = (originalOf(cell) ?? textOf(cell)) === textOf(twin);
      const definesIt = isCode && namesDefinedIn(cell).includes(namesDefinedIn(twin).at(-1) ?? "");
      const score = 2 * Number(isSame) + Number(definesIt) + similarity(twin, cell);
      if (score < (isCode ? 0.7 : 0.5) || (cell.cell_type !== twin.cell_type && !isSame)) return [];
      // Cells that look alike are told apart by their neighbours, and most by the question above.
      const [above, below] = [-1, 1].map((step) => similarity(blank[i + step], cells[j + step]));
      return [{ twin, cell, score: score + above / 2 + below / 4 }];
    }),
  );
  const pairs = new Map();
  for (const { twin, cell } of candidates.sort((a, b) => b.score - a.score)) {
    if (!pairs.has(twin) && ![...pairs.values()].includes(cell)) pairs.set(twin, cell);
  }
  return pairs;
};

/** A note that shows the course's version of a cell, if the student has edited an older one.
 * @type {(cell: Cell, twin: Cell) => Cell[]} */
const noteOnChange = (cell, twin) => {
  const [original, text] = [originalOf(cell), textOf(twin)];
  if (original === undefined ? GAP.test(text) || twin.cell_type !== "code" : original === text) return [];
  const heading = "**Your version of the next cell is kept.** The course now starts it like this:";
  const source = `${heading}\n\n${text.replace(/^/gm, "    ")}`;
  return [{ id: newId(), cell_type: "markdown", metadata: {}, source }];
};

/** The blank notebook, with the answers and added cells of these copies. The last copy's come first.
 * @type {(blank: Notebook, copies: Notebook[]) => Notebook} */
export const withAnswers = (blank, copies) => {
  const versions = copies.map((copy) => {
    const cells = withOriginals(copy, blank);
    const pairs = paired(cells, blank.cells);
    // An added cell stays in front of the cell that followed it, which may need it.
    const [added, twins] = [new Map(), new Map([...pairs].map(([twin, cell]) => [cell, twin]))];
    let waiting = [];
    for (const cell of cells) {
      if (twins.has(cell)) added.set(twins.get(cell), waiting.splice(0));
      else if (isWork(cell)) waiting.push(cell);
    }
    return { pairs, added: added.set(undefined, waiting) };
  });
  /** The cells added before `twin`, but not those that a later copy has too. @param {Cell} [twin] */
  const addedBefore = (twin) =>
    versions.flatMap(({ added }, i) => {
      const later = versions.slice(i + 1).flatMap((x) => [...x.added.values()].flat());
      const isRepeated = (/** @type {Cell} */ cell) =>
        later.some((x) => textOf(x) === textOf(cell) || (x.id === cell.id && hasOwnId(x)));
      return (added.get(twin) ?? []).filter((/** @type {Cell} */ x) => !isRepeated(x));
    }).map((x) => ({ ...x, id: hasOwnId(x) ? x.id : newId(), metadata: {} }));

  let chosen = versions[versions.length - 1]; // A check's output comes from the same copy as its answer.
  const cells = blank.cells.flatMap((twin) => {
    const answered = versions.filter((x) => x.pairs.has(twin) && isWork(x.pairs.get(twin), twin)).at(-1);
    chosen = answered ?? chosen;
    const cell = chosen.pairs.get(twin);
    const isKept = answered || (cell && textOf(cell) === textOf(twin));
    const metadata = { ...cell?.metadata, ...twin.metadata };
    const notes = answered ? noteOnChange(cell, twin) : [];
    return [...addedBefore(twin), ...notes, isKept ? { ...cell, id: twin.id, metadata } : twin];
  });
  return { ...blank, cells: [...cells, ...addedBefore()] };
};

/** The stored cells, with whatever this tab has changed since it had `base`.
 * @type {(base: Notebook, mine: Notebook, stored: Notebook) => {cells: Cell[], clash: boolean}} */
export const withChanges = (base, mine, stored) => {
  const cells = stored.cells.map((x) => ({ ...x }));
  const byId = (/** @type {Cell[]} */ list, /** @type {Cell} */ cell) => list.find((x) => x.id === cell.id);
  const pairs = editionOf(base) === editionOf(stored) ? null : paired(cells, base.cells);
  let [place, clash] = [0, false];
  for (const cell of mine.cells) {
    const before = byId(base.cells, cell);
    let theirs = pairs ? pairs.get(before) : byId(cells, cell);
    if (!before || textOf(cell) !== textOf(before) || cell.cell_type !== before.cell_type) {
      if (!theirs) cells.splice(place, 0, (theirs = { ...cell, id: byId(cells, cell) ? newId() : cell.id }));
      clash ||= ![textOf(before), textOf(cell)].includes(textOf(theirs));
      Object.assign(theirs, { ...cell, id: theirs.id });
    } else if (theirs && textOf(theirs) === textOf(cell) && outputsOf(cell) !== outputsOf(before)) {
      Object.assign(theirs, { outputs: cell.outputs, execution_count: cell.execution_count });
    }
    if (theirs) place = cells.indexOf(theirs) + 1;
  }
  const deleted = base.cells.filter((x) => !byId(mine.cells, x));
  const isDeleted = (/** @type {Cell} */ x) => byId(deleted, x) && textOf(byId(deleted, x)) === textOf(x);
  return { cells: cells.filter((x) => !isDeleted(x)), clash };
};
