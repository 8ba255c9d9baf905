// A lesson's code cell on the page: its editor, its buttons, and running it.

import { element, Results } from "./results.js";

const NOTES = {
  stopped: "Stopped. Python has started afresh, and all that you typed is kept.",
  crashed: "Python has stopped, most likely for want of memory. All that you typed is kept.",
  failed: "Python isn't running here, so this cell can't be run. Use the notebook.",
};

export class Cell {
  #page; #results; #holder; #buttons = {}; #setText; #isRunning = false;

  // `page` has the client of Python, the views, every cell's description, and the book's helpers.
  constructor(place, page) {
    [this.place, this.#page, this.about] = [place, page, page.cells[place]];
    this.input = document.querySelector(`.tag_cell-${place}`);
    const apart = document.querySelector(`div[data-cell="${place}"]`); // A widget, or the map.
    this.#holder = apart ?? this.input;
    this.isOnPage = Boolean(this.#holder);
    this.runsByItself = Boolean(apart);
    this.isMap = Boolean(apart?.matches(".aw-progress"));
    if (this.input) this.#addButtons();
    const stored = [this.input?.querySelector(".cell_output"), apart?.querySelector(".aw-stored")];
    if (this.isOnPage) this.#results = new Results(this.#holder, stored.filter(Boolean));
  }

  get #code() {
    const edited = this.#page.kept(`code/${this.about.key}`);
    return typeof edited === "string" ? edited : this.about.code;
  }

  get isEdited() {
    return this.#code !== this.about.code;
  }

  get distance() {
    const { top, bottom } = this.#holder.getBoundingClientRect();
    return Math.max(0, top - innerHeight, -bottom);
  }

  #addButtons() {
    const actions = { Run: () => (this.#isRunning ? this.#page.python.stop() : this.run()), Reset: () => this.#reset() };
    for (const [name, action] of Object.entries(actions)) {
      this.#buttons[name] = Object.assign(element("button", "", name), { type: "button", onclick: action });
    }
    const bar = element("div", "aw-cell-buttons aw-if-python", this.#buttons.Reset, this.#buttons.Run);
    this.input.querySelector(".cell_input").append(bar);
    this.#buttons.Reset.hidden = !this.isEdited;
    if (this.isEdited) this.input.querySelector("pre").textContent = this.#code;
  }

  addEditor(mountEditor) {
    const onChange = (code) => {
      this.#page.keep(`code/${this.about.key}`, code === this.about.code ? null : code);
      this.#buttons.Reset.hidden = !this.isEdited;
    };
    const pre = this.input?.querySelector(".cell_input pre");
    if (pre) this.#setText = mountEditor(pre, this.#code, { onChange, onRun: () => this.run() });
  }

  // In the editor, it can be undone.
  #reset() {
    if (this.#setText) this.#setText(this.about.code);
    this.#buttons.Run.focus({ preventScroll: true });
    this.#results.say("");
    this.runsByItself ? this.run() : this.#results.show(null);
  }

  // `unasked` is for a widget that takes its recording's place: the lesson's own code is run.
  async run({ unasked = false, settings } = {}) {
    if (this.#isRunning) return;
    const { python, cells, codeOf, typeset, showView } = this.#page;
    const [results, views, draft] = [this.#results, [], this.#results.draft()];
    const sources = cells.map((cell, place) => (cell ? cell.needs + (unasked ? cell.code : codeOf(cell, place)) : ""));
    let place = unasked ? results.place : null;

    function add({ model, html, text }) {
      if (model) return views.push(showView(model, draft.appendChild(element("div", "aw-view-of-widget"))));
      if (html) draft.appendChild(element("div", "output")).innerHTML = html;
      else (draft.lastChild?.matches("pre") ? draft.lastChild : draft.appendChild(element("pre", "output"))).append(text);
      if (!unasked && !views.length) results.show(draft);
    }

    if (!unasked) (this.#setRunning(true), results.say(""), await this.#page.beforeRun());
    const reply = await python.ask({ type: "run", sources, index: this.place, place, settings }, add);
    this.#setRunning(false);
    const hasViews = await Promise.all(views).then(() => true, () => false);

    // What a stopped cell had printed is its output. Older output would pass for that.
    const isCutShort = reply.interrupted && (reply.interrupted === "failed" || this.runsByItself);
    if (!hasViews || reply.missing || isCutShort || (unasked && reply.error)) {
      if (!draft.matches(".aw-unseen")) results.show(null);
      draft.remove();
    } else if (reply.error && !draft.hasChildNodes() && this.runsByItself) {
      draft.remove(); // The last good widget stays.
    } else {
      await results.drawn(draft);
      // The reader may have gone on using the recording meanwhile.
      while (unasked && (results.isInUse || JSON.stringify(place) !== JSON.stringify(results.place))) {
        if (results.isInUse) await new Promise((done) => setTimeout(done, 100));
        else await python.ask({ type: "move", index: this.place, place: (place = results.place) });
      }
      for (const link of draft.querySelectorAll('.aw-map a')) link.href = this.#page.lessonAt(link.getAttribute("href"));
      results.show(draft);
      if (draft.querySelector(".math")) typeset(draft);
    }
    if (reply.error) results.say(reply.error, "error");
    else if (reply.missing) results.say(this.#whyStored(reply.missing));
    else if (reply.interrupted && !unasked) results.say(NOTES[reply.interrupted]);
  }

  #whyStored(library) {
    const shown = this.input?.querySelector(".cell_output") ? " The output below is what the lesson's own code gave in JupyterLab." : "";
    return `This needs ${library}, which Python in the browser doesn't have. It runs in the notebook.${shown}`;
  }

  #setRunning(isRunning) {
    this.#isRunning = isRunning;
    this.#holder.classList.toggle("aw-running", isRunning);
    if (this.#buttons.Run) this.#buttons.Run.textContent = isRunning ? "Stop" : "Run";
  }
}
