// Brings a page of the book to life, with Python if the book was built with --live.

import { codeOf, offerNotebook, offerRecord } from "./carrying.js";
import { enlivenExercises, enlivenGuesses, recordEarlierAnswers } from "./exercises.js";
import "./frames.js";
import { fitToWidth, layOut, typeset } from "./layout.js";
import { mendSearch } from "./search.js";
import { keep, kept, record } from "./storage.js";

const page = document.documentElement.dataset;
const cells = JSON.parse(document.querySelector("#aw-cells")?.textContent ?? "[]");

// The live scripts go with their Python, in a folder of their own, so they are handed what they use.
async function startPython() {
  if (!page.liveScripts || !cells.length) return null;
  try {
    const { goLive } = await import(`../${page.liveScripts}/live.js`);
    return goLive(cells, { codeOf, keep, kept, record, recordEarlierAnswers, typeset });
  } catch (error) {
    console.warn(error);
    page.python = "absent";
    return null;
  }
}

// A click on a recording lights up the note on why nothing else happens.
for (const widget of document.querySelectorAll(".aw-recording")) {
  widget.addEventListener("click", (e) => widget.classList.toggle("aw-clicked", !!e.target.closest(".aw-picture")));
}

// Another kernel's recording takes over with its slider at the same place.
for (const holder of document.querySelectorAll(".aw-kernels")) {
  const [group, ...panes] = holder.children;
  const buttons = [...group.querySelectorAll("button")];
  buttons.forEach((button, chosen) => button.addEventListener("click", () => {
    const [from, to] = [panes.find((pane) => !pane.hidden), panes[chosen]].map((x) => x.querySelector(".aw-film input"));
    if (from && to) {
      to.value = from.value;
      for (const slider of [from, to]) slider.dispatchEvent(new Event("input")); // Which also pauses.
    }
    panes.forEach((pane, i) => ((pane.hidden = i !== chosen), buttons[i].setAttribute("aria-pressed", i === chosen)));
    fitToWidth();
  }));
}

enlivenExercises(startPython());
enlivenGuesses();
offerNotebook(cells);
offerRecord();
mendSearch();
layOut();
