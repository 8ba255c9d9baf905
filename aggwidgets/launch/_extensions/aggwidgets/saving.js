// Keeps an open document and its file the same: edits go to disk, and another tab's come from it.

const DELAY_MS = 400; // The server waits for longer than this before it stops: see _server.py.
const FAILURES = {
  unreachable: { retry: 1000, advice: "Jupyter doesn't answer. Keep this page open, and start it again." },
  refused: { retry: 30_000, advice: "The file can't be written. Is the disk full?" },
};

const otherTabs = new BroadcastChannel("aggwidgets-saved");
const keepers = new WeakMap(); // Two views of a document have one context.

/**
 * `hooks.beforeSave(saved)` may add to the document, where `saved` is the content on disk.
 * `hooks.aroundRevert(revert)` must call `revert`, which loads the file afresh.
 */
export async function keepSaved(app, widget, context, hooks = {}) {
  await context.ready;
  if (context.model.collaborative) return; // Its server saves it.
  if (!keepers.has(context)) keepers.set(context, new Keeper(app, context, hooks));

  const catchUp = () => widget.isVisible && !document.hidden && keepers.get(context).soon(0);
  const listening = new AbortController();
  const { signal } = listening;
  addEventListener("focus", catchUp, { signal });
  document.addEventListener("visibilitychange", catchUp, { signal });
  otherTabs.addEventListener("message", ({ data }) => data === context.path && catchUp(), { signal });
  app.shell.currentChanged?.connect((_, { newValue }) => newValue === widget && catchUp(), widget);
  widget.disposed.connect(() => listening.abort());
}

/** Make a change that isn't the student's work, and so is no reason to write the file. */
export function changeQuietly(context, change) {
  const keeper = keepers.get(context);
  const wasSaved = keeper && same(contentOf(context.model), keeper.saved);
  change();
  if (!wasSaved) return;
  keeper.saved = contentOf(context.model);
  context.model.dirty = false;
}

// A notebook as JSON, or a file's text. Starting a kernel fills in language_info, which is no edit.
function contentOf(model) {
  if (!model.cells) return model.toString();
  const notebook = model.toJSON();
  delete notebook.metadata.language_info;
  return notebook;
}

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const typedIn = (content) => content.cells?.map((cell) => [cell.source].flat().join("")) ?? content;

class Keeper {
  #queue = Promise.resolve();
  #timer;
  #warning = banner();

  constructor(app, context, { beforeSave = () => {}, aroundRevert = (revert) => revert() }) {
    Object.assign(this, { app, context, beforeSave, aroundRevert, contents: app.serviceManager.contents });
    this.saved = contentOf(context.model);
    // Ctrl+S takes its turn too. Two saves at once would take each other for another program's.
    this.plainSave = context.save.bind(context);
    context.save = () => this.#inTurn(() => this.#reconcile(true));
    context.model.contentChanged.connect(() => this.soon(DELAY_MS));
    context.disposed.connect(() => this.#warning.remove());
  }

  soon(delay) {
    this.#timer ??= setTimeout(() => this.#inTurn(() => this.#reconcile()), delay);
  }

  #inTurn(work) {
    // The lock is among this browser's tabs. A page on plain HTTP, unless local, has none.
    const locked = () => navigator.locks?.request(`aggwidgets ${this.context.path}`, work) ?? work();
    const done = this.#queue.then(locked);
    this.#queue = done.catch(() => {});
    return done;
  }

  async #reconcile(isAskedToSave = false) {
    const { context } = this;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (context.isDisposed) return;
    let isReached = false;
    try {
      const isOvertaken = await this.#isOvertaken();
      isReached = true;
      if (context.isDisposed) return;
      if (isOvertaken) await this.#takeUpFile();
      else if (isAskedToSave) await this.#save();
      else if (!this.#isEdited()) context.model.dirty = false;
      else if (context.contentsModel.writable) await this.#save();
      this.#warning.remove();
    } catch (error) {
      if (!context.isDisposed && this.#isEdited()) {
        // JupyterLab shows a dialog each time that the disk refuses, so that is tried seldom.
        const cause = isReached && error.response ? "refused" : "unreachable";
        this.#warning.textContent = `Your changes to ${context.path} aren't saved. ${FAILURES[cause].advice}`;
        if (!this.#warning.isConnected) document.body.append(this.#warning);
        this.soon(FAILURES[cause].retry);
      }
      if (isAskedToSave) throw error;
    }
  }

  #isEdited() {
    return !same(contentOf(this.context.model), this.saved);
  }

  /** Whether the file has been written since this page read or wrote it. */
  async #isOvertaken() {
    try {
      const file = await this.contents.get(this.context.path, { content: false, hash: true });
      const stamp = file.hash ? "hash" : "last_modified";
      return file[stamp] !== this.context.contentsModel[stamp];
    } catch (error) {
      if (error.response?.status === 404) return false;
      throw error;
    }
  }

  async #save() {
    this.beforeSave(this.saved);
    const content = contentOf(this.context.model);
    await this.plainSave();
    this.saved = content;
    otherTabs.postMessage(this.context.path);
  }

  /** Show what is on disk. Anything typed here that the file lacks is first saved as a copy. */
  async #takeUpFile() {
    const { context, contents } = this;
    const [type, format] = context.model.cells ? ["notebook", "json"] : ["file", "text"];
    const file = await contents.get(context.path, { type, content: true });
    const content = contentOf(context.model);
    if (![this.saved, file.content].some((known) => same(typedIn(known), typedIn(content)))) {
      const time = new Date().toISOString().slice(0, 19).replace(/\D/g, "");
      const copy = context.path.replace(/(\.[^./]*)?$/, `-unsaved-${time}$1`);
      await contents.save(copy, { type, format, content });
      const message = `This file was also changed elsewhere. What you typed here is in ${copy}.`;
      this.app.commands.execute("apputils:notify", { message, type: "warning", options: { autoClose: false } });
    }
    await this.aroundRevert(async () => {
      await context.revert();
      this.saved = contentOf(context.model);
    });
  }
}

// Not one of JupyterLab's notifications, whose code is fetched from the server on first use.
function banner() {
  const element = Object.assign(document.createElement("div"), { role: "alert" });
  element.style.cssText = `position: fixed; inset: auto 0 0; z-index: 10001; padding: 10px 16px;
    font: 14px var(--jp-ui-font-family); color: #000; background: #ffd966`;
  return element;
}
