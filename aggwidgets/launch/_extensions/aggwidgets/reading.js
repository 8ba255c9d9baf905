// Keeps a student's place: in a lesson from one sitting to the next, and on the screen.

const LESSON = /(^|\/)\d\d_\w+\.ipynb$/;
const KEY = "aggwidgets"; // In the notebook's metadata: {version, place}. _lab.py reads it too.
const VERSION = 1;
const MARGIN_PX = 8;
const SETTLING_MS = 700;
const WATCHING_MS = 60_000;

/** The place reached is the last cell that has been run or typed in since `saved`. */
export function markPlace({ model, path }, saved) {
  if (!LESSON.test(path)) return;
  const before = new Map(saved.cells.map((cell) => [cell.id, cell]));
  const isWorkedIn = (cell) => {
    const old = before.get(cell.id);
    return cell.source !== old?.source || (cell.execution_count && cell.execution_count !== old.execution_count);
  };
  const place = model.toJSON().cells.findLast(isWorkedIn)?.id;
  if (place) model.setMetadata(KEY, { version: VERSION, place });
}

/** At the cell that a link names, which JupyterLab 4.7 misses on opening, or else the place reached. */
export async function openAtPlace(panel) {
  let link = "";
  const setFragment = panel.setFragment.bind(panel);
  panel.setFragment = (fragment) => setFragment((link = fragment));

  await panel.context.ready;
  await panel.revealed;
  const notebook = panel.content;
  // A tab that is restored behind another has no size until it is chosen.
  await new Promise((shown) => {
    const sizes = new ResizeObserver(() => notebook.node.offsetHeight && shown(sizes.disconnect()));
    sizes.observe(notebook.node);
  });
  const { version, place } = notebook.model?.getMetadata(KEY) ?? {};
  const id = link ? link.split("#cell-id=")[1] : version === VERSION && place;
  const cell = notebook.widgets.find(({ model }) => model.id === id);
  if (!cell) return;
  notebook.activeCellIndex = notebook.widgets.indexOf(cell);
  await notebook.scrollToItem(notebook.activeCellIndex, "center").catch(() => {});
  // Mathematics and pictures above it are still taking their room. An exercise's question is above it.
  hold(notebook, notebook.viewportNode, cell, (view) => {
    const box = cell.node.getBoundingClientRect();
    const above = link ? 0 : (view.height - box.height) * 0.6;
    return box.top - view.top - Math.max(MARGIN_PX, above);
  });
}

/** Loading a file afresh replaces every cell, and would leave the student at the top. */
export async function stayInPlace(notebook, revert) {
  if (notebook.isDisposed) return revert();
  const [id, { scrollTop }] = [notebook.activeCell?.model.id, notebook.outerNode];
  notebook.mode = "command";
  await revert();
  notebook.activeCellIndex = Math.max(0, notebook.widgets.findIndex(({ model }) => model.id === id));
  hold(notebook, notebook.viewportNode, notebook.activeCell, () => scrollTop - notebook.outerNode.scrollTop);
}

/** Shift+Enter scrolls to the next cell, which can push what the student ran off the top. */
export function keepOutputsInSight(app) {
  app.commands.commandExecuted.connect((_, { id }) => {
    const notebook = app.shell.currentWidget?.content;
    if (!/^(notebook:run-cell-and-select-next|runmenu:run)$/.test(id) || !notebook?.outerNode) return;
    const cell = notebook.widgets[notebook.activeCellIndex - 1];
    if (!cell?.outputArea) return;
    hold(notebook, cell.node, cell, (view) => {
      const box = cell.node.getBoundingClientRect();
      const outputTop = cell.outputArea.node.getBoundingClientRect().top;
      // As much of the cell as fits: first the top of its output, then the rest, then its code.
      const forCode = Math.min(0, box.top - view.top - MARGIN_PX);
      const forOutput = Math.max(forCode, box.bottom - view.bottom + MARGIN_PX);
      return Math.min(forOutput, outputTop - view.top - MARGIN_PX);
    });
  });
}

/** Scroll down by `offBy(view)` whenever `resizing` changes size, until the student moves on. */
function hold(notebook, resizing, cell, offBy) {
  const scroller = notebook.outerNode;
  let until = 0;
  let frame;
  function correct() {
    if (cell.isDisposed || notebook.activeCell !== active) return release();
    const pixels = cell.node.offsetHeight ? offBy(scroller.getBoundingClientRect()) : 0;
    if (Math.abs(pixels) > 1) scroller.scrollTop += pixels;
    frame = performance.now() < until ? requestAnimationFrame(correct) : undefined;
  }
  const active = notebook.activeCell;
  const sizes = new ResizeObserver(() => {
    until = performance.now() + SETTLING_MS; // JupyterLab does its own scrolling a little later.
    frame ??= requestAnimationFrame(correct);
  });
  const listening = new AbortController();
  function release() {
    sizes.disconnect();
    listening.abort();
    cancelAnimationFrame(frame);
  }
  for (const input of ["wheel", "pointerdown", "keydown"]) {
    addEventListener(input, release, { capture: true, passive: true, signal: listening.signal });
  }
  setTimeout(release, WATCHING_MS);
  sizes.observe(resizing);
}
