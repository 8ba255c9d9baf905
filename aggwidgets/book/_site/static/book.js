// Brings a page of the book to life. Guesses and answers are kept in this browser, and nowhere else.

import { judge } from "./answers.js";
import { enliven } from "./guess.js";
import "./frames.js";

const VERDICTS = {
  right: "✓ Right.",
  wrong: "✗ Not yet.",
  unreadable: "Couldn't read that.",
  unanswered: "Not answered yet.",
};

// A browser may refuse storage, and then the page only forgets.
function kept(key, value) {
  try {
    const name = `aggwidgets/1/${key}`;
    if (value === undefined) return JSON.parse(localStorage.getItem(name));
    localStorage.setItem(name, JSON.stringify(value));
  } catch {
    return null;
  }
}

async function typeset(...elements) {
  await window.MathJax.startup.promise;
  if (elements.length) await MathJax.typesetPromise(elements);
  fitToWidth();
}

// A heading that is all formula would give its column no name for a screen reader.
function nameColumns() {
  for (const heading of document.querySelectorAll("th:has(math)")) {
    const symbols = heading.querySelectorAll("math :is(mi, mn, mo, mtext)");
    const name = [...symbols].map((symbol) => symbol.textContent);
    if (heading.textContent.replace(/\s/g, "") !== name.join("").replace(/\s/g, "")) continue;
    heading.append(Object.assign(document.createElement("span"), { className: "visually-hidden", textContent: name.join(" ") }));
  }
}

// On a phone, a table of sentences that has too little room becomes a list.
function fitTable(table) {
  table.classList.remove("aw-stacked");
  const cells = [...table.querySelectorAll("td")];
  const hasSentences = cells.some((cell) => cell.textContent.split(" ").length > 8);
  const room = table.parentElement.clientWidth;
  const isCramped = table.offsetWidth > room + 1 || (room > 0 && room / table.rows[0].cells.length < 140);
  if (!hasSentences || !isCramped || room > 540) return;
  table.classList.add("aw-stacked");
  for (const cell of cells) {
    const heading = table.tHead?.rows[0].cells[cell.cellIndex].firstElementChild;
    if (!cell.cellIndex || !heading || !cell.firstElementChild || cell.querySelector(".aw-column")) continue;
    const name = Object.assign(document.createElement("span"), { className: "aw-column" });
    name.append(...heading.cloneNode(true).childNodes, ": ");
    cell.firstElementChild.prepend(name);
  }
}

// A formula that is too wide shrinks a little, and then scrolls, also by keyboard.
function fitToWidth() {
  const formulas = [...document.querySelectorAll(".bd-article .math")];
  formulas.forEach((formula) => (formula.style.fontSize = ""));
  document.querySelectorAll(".bd-article table.table").forEach(fitTable);
  const excess = (formula) => formula.scrollWidth / formula.clientWidth;
  const wide = formulas.map((x) => [x, excess(x)]).filter(([, ratio]) => ratio > 1.005);
  for (const [formula, ratio] of wide) formula.style.fontSize = `${Math.max(0.72, 0.98 / ratio)}em`;
  for (const [formula] of wide) if (excess(formula) > 1.005) formula.tabIndex = 0;
  const spills = (x) => x.offsetWidth > x.closest("p, li, td, div").clientWidth;
  for (const formula of formulas.filter(spills)) formula.classList.add("aw-display"), (formula.tabIndex = 0);
  for (const box of document.querySelectorAll(".bd-article :is(.output, .aw-panel, .aw-formula, pre)")) {
    if (excess(box) > 1.005) box.tabIndex = 0;
  }
}

// The theme leaves its title and search button outside any landmark.
for (const [name, value] of [["role", "complementary"], ["aria-label", "The book"]]) {
  document.querySelector(".bd-sidebar-primary")?.setAttribute(name, value);
}

// The search quotes a page as plain text: leave out its contents, its answers and LaTeX's commands.
if (typeof Search !== "undefined") {
  const { htmlToText } = Search;
  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    page.querySelectorAll(".onlyprint, .bd-header-article, .aw-ways, .aw, .aw-exercise").forEach((x) => x.remove());
    for (const formula of page.querySelectorAll(".math")) {
      formula.textContent = formula.textContent.replace(/\\[([](.*)\\[)\]]/s, (_, latex) => (/[\\{]/.test(latex) ? "…" : latex));
    }
    return htmlToText(page.documentElement.outerHTML, anchor);
  };
}

// Wrapping would garble indented code, which scrolls instead.
for (const code of document.querySelectorAll(".cell_input pre")) {
  code.classList.toggle("aw-wraps", !/^ /m.test(code.textContent));
}

for (const widget of document.querySelectorAll(".aw-recording")) {
  // A click on the picture lights up the note on why nothing else happens.
  widget.addEventListener("click", (e) => widget.classList.toggle("aw-clicked", !!e.target.closest(".aw-picture")));
  // On a phone, a picture that fits is too small for its lettering.
  const button = Object.assign(document.createElement("button"), { className: "aw-enlarge" });
  button.textContent = "Enlarge";
  button.addEventListener("click", () => {
    button.textContent = widget.classList.toggle("aw-enlarged") ? "Fit to screen" : "Enlarge";
  });
  widget.lastElementChild.before(button);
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

for (const holder of document.querySelectorAll("[data-guess]")) {
  const [card, key] = [holder.firstElementChild, `guess/${holder.dataset.guess}`];
  const { facts } = card.dataset;
  const show = enliven(card, (state) => (kept(key, { state, facts }), typeset()));
  // The question may have changed since.
  if (kept(key)?.facts === facts) show(kept(key).state);
}

for (const form of document.querySelectorAll("[data-exercise]")) {
  const [facts, key] = [JSON.parse(form.dataset.facts), `answer/${form.dataset.exercise}`];
  const reply = form.querySelector(".aw-reply");
  function check() {
    const given = new FormData(form).getAll("answer");
    const { verdict, words = "", html = "" } = judge(facts, given);
    reply.innerHTML = `<p><strong>${VERDICTS[verdict]}</strong> </p>${html}`;
    reply.firstChild.append(words);
    reply.dataset.verdict = verdict;
    kept(key, given);
    return reply;
  }
  form.addEventListener("submit", (e) => (e.preventDefault(), typeset(check())));
  form.addEventListener("input", () => (reply.replaceChildren(), delete reply.dataset.verdict));
  const earlier = kept(key);
  if (earlier?.[0]) {
    for (const box of form.querySelectorAll("input")) {
      if (box.type === "text") box.value = earlier[0];
      else box.checked = earlier.includes(box.value);
    }
    addEventListener("load", () => typeset(check()));
  }
}

addEventListener("load", async () => {
  let hasMoved = false;
  for (const type of ["wheel", "touchmove", "keydown"]) addEventListener(type, () => (hasMoved = true));
  await typeset();
  nameColumns();
  await document.fonts.ready;
  // Typesetting has moved whatever a link was to land on.
  const isNew = performance.getEntriesByType("navigation")[0]?.type === "navigate";
  if (isNew && !hasMoved) document.querySelector(":target")?.scrollIntoView({ behavior: "instant" });
  document.documentElement.dataset.ready = "true";
  let width = innerWidth;
  addEventListener("resize", () => width !== innerWidth && ((width = innerWidth), fitToWidth()));
  document.addEventListener("toggle", fitToWidth, true);
});
