// Starts Python for a page, says how that is going, and brings the page's cells to life.

import { Cell } from "./cells.js";
import { Python } from "./python.js";
import { element, steadily } from "./results.js";
import { connectViews } from "./views.js";

const SIGNS = {
  unstarted: "Touch this, a widget or a cell to start Python. It is a download of 15 MB.",
  starting: "Starting Python…",
  slow: "Python is slow to start. The page works without it meanwhile.",
  ready: "Python is ready.",
  failed: "Python isn't running. The page works without it.",
};
const isMetered = () => navigator.connection?.saveData || navigator.connection?.type === "cellular";

function showState(python) {
  const retry = Object.assign(element("button", "", "Try again"), { type: "button", onclick: () => python.start() });
  const sign = element("div", "aw-python");
  sign.setAttribute("role", "status");
  document.querySelector("main").append(sign);
  function show() {
    const { state } = python;
    document.documentElement.dataset.python = { ready: "ready", failed: "absent", slow: "absent" }[state] ?? "coming";
    sign.dataset.state = state;
    sign.replaceChildren(SIGNS[state], state === "failed" ? retry : "");
  }
  python.addEventListener("change", show);
  show();
}

// `described` has each cell's code by its place, and `book` the helpers of book.js. Returns the client.
export function goLive(described, book) {
  const python = new Python(book.record);
  let settings = {}; // The widgets', as they were before the last run, in case that is stopped.
  const page = {
    ...book, python, cells: described, showView: connectViews(python),
    lessonAt: (file) => new URL(`../../lessons/${file.replace(/\.ipynb$/, ".html")}`, import.meta.url),
    async beforeRun() {
      python.start();
      settings = { ...settings, ...(await python.ask({ type: "settings" })).settings };
    },
  };
  const cells = described.flatMap((cell, place) => (cell ? [new Cell(place, page)] : [])).filter((cell) => cell.isOnPage);

  const map = cells.find((cell) => cell.isMap);
  let mapping = Promise.resolve(), isMapDue = false;
  function showMap() {
    if (!map || isMapDue) return mapping;
    isMapDue = true;
    return (mapping = mapping.then(async () => {
      await book.recordEarlierAnswers(python);
      isMapDue = false;
      await map.run({ unasked: true });
    }));
  }

  let round = 0;
  async function wake() {
    const mine = ++round;
    const waiting = cells.filter((cell) => cell.runsByItself && !cell.isMap);
    // Whichever is nearest to the reader goes next.
    while (waiting.length && mine === round && python.state !== "failed") {
      const cell = waiting.sort((a, b) => a.distance - b.distance).shift();
      await cell.run({ unasked: true, settings: settings[cell.place] });
    }
    if (mine !== round) return;
    await showMap();
    document.documentElement.dataset.awake = python.state === "ready";
  }

  async function addEditors() {
    const { mountEditor } = await import("./editor.js");
    steadily(() => cells.forEach((cell) => cell.addEditor(mountEditor)));
  }

  showState(python);
  python.addEventListener("change", () => {
    if (python.state === "ready" || python.state === "slow") return;
    for (const view of document.querySelectorAll(".aw-view-of-widget")) view.inert = true; // Its Python has gone.
    if (python.state !== "starting") return;
    delete document.documentElement.dataset.awake;
    setTimeout(wake);
    if (cells.some((cell) => cell.input)) addEditors().catch(console.warn);
  });
  document.addEventListener("aw-record-changed", showMap);

  if (!isMetered()) python.start();
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, ({ target }) => {
      if (python.state === "unstarted" && target.closest?.(".aw-widgets, .cell_input, .aw-exercise, .aw-python")) python.start();
    });
  }
  return python;
}
