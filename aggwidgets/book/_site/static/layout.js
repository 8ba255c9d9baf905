// Fitting a page's formulas, tables and code to the window, and mending the theme.

let typesetting = new Promise((done) => addEventListener("load", done)).then(() => MathJax.startup.promise);

// MathJax must be given one task at a time.
export function typeset(...elements) {
  const task = () => elements.length && MathJax.typesetPromise(elements);
  return (typesetting = typesetting.then(task).then(fitToWidth, console.error));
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
export function fitToWidth() {
  const formulas = [...document.querySelectorAll(".bd-article .math")];
  formulas.forEach((formula) => (formula.style.fontSize = ""));
  document.querySelectorAll(".bd-article table.table").forEach(fitTable);
  const excess = (formula) => formula.scrollWidth / formula.clientWidth;
  const wide = formulas.map((x) => [x, excess(x)]).filter(([, ratio]) => ratio > 1.005);
  for (const [formula, ratio] of wide) formula.style.fontSize = `${Math.max(0.72, 0.98 / ratio)}em`;
  for (const [formula] of wide) if (excess(formula) > 1.005) formula.tabIndex = 0;
  const spills = (x) => x.offsetWidth > x.closest("p, li, td, div").clientWidth;
  for (const formula of formulas.filter(spills)) formula.classList.add("aw-display"), (formula.tabIndex = 0);
  for (const box of document.querySelectorAll(".bd-article :is(.output, pre)")) {
    if (excess(box) > 1.005) box.tabIndex = 0;
  }
}

function mendTheme() {
  // It leaves its title and search button outside any landmark.
  for (const [name, value] of [["role", "complementary"], ["aria-label", "The book"]]) {
    document.querySelector(".bd-sidebar-primary")?.setAttribute(name, value);
  }
  // On a phone, its drawer of contents would stay open over the section that was chosen.
  document.addEventListener("click", (e) => e.target.closest("a[href]")?.closest("dialog")?.close(), true);
}

export function layOut() {
  mendTheme();
  // Wrapping would garble indented code, which scrolls instead.
  for (const code of document.querySelectorAll(".cell_input pre")) {
    code.classList.toggle("aw-wraps", !/^ /m.test(code.textContent));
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
}
