// Taking a reader's work elsewhere: a notebook with their answers in it, and their record.

import { latestAnswer } from "./exercises.js";
import { kept, record } from "./storage.js";

const wheel = new URL(`../${document.documentElement.dataset.wheel}`, import.meta.url).href;

function save(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// A cell's code as the reader has it: with their changes, and with their answer in its blank.
export function codeOf(cell, place) {
  const edited = kept(`code/${cell.key}`);
  const code = typeof edited === "string" ? edited : cell.code;
  const given = document.querySelector(`form[data-cell="${place}"]`) && latestAnswer(cell.key);
  if (!given?.[0]) return code;
  const literal = JSON.stringify(given.length > 1 ? given : given[0]); // Python reads these as JSON does.
  return code.replace(/^(\w+ = )"?\.\.\."?/m, (_, start) => start + literal);
}

async function saveNotebook(link, cells, { installs }) {
  const response = await fetch(link.href);
  if (!response.ok) throw new Error(response.statusText);
  const notebook = await response.json();
  cells.forEach((cell, place) => {
    const code = cell && codeOf(cell, place);
    if (cell && code !== cell.code) Object.assign(notebook.cells[place], { source: cell.needs + code, outputs: [] });
  });
  if (installs) {
    const source = `# Run this cell first.\n%pip install --quiet "${wheel.replaceAll("$", "%24")}"`;
    notebook.cells.unshift({ cell_type: "code", execution_count: null, id: "install-aggwidgets", metadata: {}, outputs: [], source });
  }
  const name = decodeURIComponent(link.href.split("/").pop());
  save(name, JSON.stringify(notebook, null, 1));
  return name;
}

export function offerNotebook(cells) {
  const [link, status] = [".aw-ways a[download]", ".aw-ways [role=status]"].map((x) => document.querySelector(x));
  const failed = () => (status.textContent = "The notebook couldn't be fetched. Check the connection, and try again.");
  document.addEventListener("click", (e) => {
    if (!e.target.closest('a[download][href$=".ipynb"]') || !link) return;
    if (cells.every((cell, place) => !cell || codeOf(cell, place) === cell.code)) return;
    e.preventDefault();
    saveNotebook(link, cells, { installs: false }).catch(failed);
  });
  document.querySelector("[data-colab]")?.addEventListener("click", () => {
    saveNotebook(link, cells, { installs: true }).then((name) => {
      const colab = Object.assign(document.createElement("a"), { href: "https://colab.research.google.com/", target: "_blank" });
      colab.append("open Colab");
      status.replaceChildren(`${name} is saved, with a first cell that installs the package. Now `, colab, ", and choose Upload.");
    }, failed);
  });
  for (const commands of document.querySelectorAll("[data-with-wheel]")) {
    commands.textContent = commands.textContent.replace("WHEEL", () => `"${wheel}"`);
  }
}

export function offerRecord() {
  const [saving, loading] = ["save", "load"].map((x) => document.querySelector(`[data-record=${x}]`));
  if (!saving) return;
  const status = saving.parentElement.querySelector("[role=status]");
  saving.addEventListener("click", () => save("my-progress-from-the-book.jsonl", record.withWork()));
  const picker = Object.assign(document.createElement("input"), { type: "file" });
  loading.addEventListener("click", () => picker.click());
  picker.addEventListener("change", async () => {
    const [file] = picker.files;
    const count = file.size < 5e6 ? record.load(await file.text()) : null;
    picker.value = "";
    if (count === null) status.textContent = `${file.name} isn't a record of progress. Its name should end in .jsonl.`;
    else status.textContent = count ? `${file.name} is loaded.` : `All that is in ${file.name} was here already.`;
    document.dispatchEvent(new Event("aw-record-changed"));
  });
}
