// What a cell shows: its stored outputs and recordings at first, and then Python's own.

export function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

const pause = (ms) => new Promise((done) => setTimeout(done, ms));
const isOnScreen = (box) => box.bottom > 0 && box.top < innerHeight;
const WAIT_FOR_DOTS_MS = 2500;

// Makes a change to the page, and scrolls so that what the reader is looking at stays where it is.
export function steadily(change) {
  const pictureIn = (block) => [...block.querySelectorAll(".aw-picture:not(.aw-unseen *)")].find((x) => x.offsetHeight);
  const placeOf = (block) => (pictureIn(block) ?? block).getBoundingClientRect();
  const blocks = [...document.querySelectorAll(".bd-article section > :not(section)")].filter((x) => isOnScreen(placeOf(x)));
  const watched = blocks.find((x) => x.matches(":focus-within")) ?? blocks.find(pictureIn) ?? blocks[0];
  const before = watched && placeOf(watched).top;
  change();
  const shift = watched && placeOf(watched).top - before;
  if (shift) scrollBy({ top: shift, behavior: "instant" });
}

export class Results {
  #holder; #stored; #shown = null; #note = element("div", "aw-cell-note");

  // `holder` gets the live outputs, and `stored` are the elements that they replace.
  constructor(holder, stored) {
    [this.#holder, this.#stored] = [holder, stored];
    this.#note.setAttribute("role", "status");
    holder.insertBefore(this.#note, stored.find((x) => x.parentElement === holder) ?? null);
  }

  // Where the reader has put the recording, as _kernel.py's "place" takes it. Null once it has gone.
  get place() {
    const recording = this.#holder.querySelector(".aw-stored:not([hidden]) .aw-recording:not([hidden] > *)");
    if (!recording) return null;
    const slider = recording.querySelector(".aw-film input");
    const kernel = this.#holder.querySelector(".aw-kernels [aria-pressed=true]")?.value;
    return { kernel, value: slider ? JSON.parse(recording.dataset.values)[slider.value] : undefined };
  }

  get isInUse() {
    const isPlaying = [...this.#holder.querySelectorAll(".aw-film button")].some((x) => x.textContent === "Pause");
    return isPlaying || Boolean(this.#holder.querySelector(".aw-film input:active"));
  }

  // `html` is ours or the kernel's, which has escaped whatever is the reader's.
  say(html, kind = "") {
    this.#note.innerHTML = html;
    this.#note.dataset.kind = kind;
  }

  // A box for a run's outputs. It is laid out unseen, so that a widget appears whole.
  draft() {
    return this.#holder.appendChild(element("div", "aw-output aw-unseen"));
  }

  // Waits for a widget's picture. One that is being looked at also gets a moment for its simulation.
  async drawn(draft) {
    const began = performance.now();
    const lacksPicture = () => [...draft.querySelectorAll(".aw-view-of-widget")].some((x) => !x.querySelector(".aw-picture, .aw-guess"));
    const isAwaited = () => draft.querySelector(".aw-busy") && this.place && !this.#holder.matches(":hover, :focus-within")
      && isOnScreen(this.#holder.getBoundingClientRect());
    // The limit is for a widget that isn't ours, and has no picture.
    while (performance.now() - began < (lacksPicture() ? 10_000 : isAwaited() ? WAIT_FOR_DOTS_MS : 0)) await pause(15);
  }

  // With null, the stored outputs come back.
  show(draft) {
    if (draft === this.#shown) return;
    const hadFocus = this.#holder.querySelector(".aw-stored:focus-within");
    steadily(() => {
      this.#shown?.remove();
      for (const stored of this.#stored) stored.hidden = Boolean(draft);
      draft?.classList.remove("aw-unseen");
    });
    this.#shown = draft;
    const handles = hadFocus ? [...(draft?.querySelectorAll(".noUi-handle") ?? [])] : [];
    handles.find((handle) => handle.offsetParent)?.focus({ preventScroll: true });
  }
}
