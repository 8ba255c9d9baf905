// The main picture: the kernel's, or a frame that was drawn ahead.

// ipywidgets gives no accessible name to a slider's handle, its readout, or the play buttons.
function nameControls(root) {
  for (const slider of root.querySelectorAll(".widget-slider")) {
    const name = slider.querySelector("label")?.textContent ?? "";
    slider.querySelector(".noUi-handle")?.setAttribute("aria-label", name);
    const readout = slider.querySelector(".widget-readout");
    readout?.setAttribute("role", "textbox");
    readout?.setAttribute("aria-label", `${name}, typed`);
  }
  // Some boxes' labels are hidden, by a class that comes only after they have joined the page.
  for (const box of root.querySelectorAll(".widget-text")) {
    box.querySelector("input")?.setAttribute("aria-label", box.querySelector("label").textContent);
  }
  for (const { children } of root.querySelectorAll(".widget-play")) {
    const first = children.length > 3 ? ["Play", "Pause"] : ["Play or pause"]; // ipywidgets 7, or 8.
    [...first, "Rewind", "Repeat"].forEach((name, i) => {
      children[i]?.setAttribute("aria-label", name);
      children[i]?.setAttribute("title", name);
    });
  }
}

// At the end of its range, ipywidgets' play button would do nothing.
function rewindAtTheEnd(e) {
  const play = e.target.closest(".widget-play");
  if (!play?.children[0].contains(e.target) || !play.querySelector(".fa-play")) return;
  const handle = play.parentElement.querySelector(".noUi-handle");
  const [now, end] = ["now", "max"].map((name) => handle?.getAttribute(`aria-value${name}`));
  if (now >= 0.99 * end) play.children[1].click();
}

function renderStage({ model, el }) {
  const frames = keepFrames(model, el, mount(model, el));
  const [release, ending] = [holdHeight(el), new AbortController()];
  let clicked, watcher, parts = model.get("at").parts;

  // A widget can be on screen twice, and only the copy that was clicked downloads.
  el.addEventListener("aw-report", () => (clicked = true));
  function receive(message, [bytes]) {
    if ("ticket" in message) return frames.receive(message, bytes);
    if (clicked) download(message, bytes);
    clicked = false;
  }

  function show() {
    frames.show();
    if (parts !== (parts = model.get("at").parts)) release();
  }

  function arrive(root) {
    const mend = () => nameControls(root);
    // Each step of a slider changes the text of its readout, which needs no mending.
    const isNewControl = (change) => [...change.addedNodes].some((node) => node instanceof Element);
    watcher = new MutationObserver((changes) => changes.some(isNewControl) && mend());
    watcher.observe(root.querySelector(".aw-controls") ?? root, { childList: true, subtree: true });
    mend();
    root.addEventListener("click", rewindAtTheEnd, { capture: true });
    frames.watch(root, ending.signal);
  }

  // The view joins the page some time after it is rendered. Frames wait until it is looked at.
  const arrival = new ResizeObserver(() => !watcher && el.closest(".aw") && arrive(el.closest(".aw")));
  const sight = new IntersectionObserver((seen) => seen.at(-1).isIntersecting && frames.ask());
  arrival.observe(el);
  sight.observe(el);
  model.on("msg:custom", receive);
  model.on("change:html", show);
  model.on("change:at", show);
  show();

  return () => {
    model.off("msg:custom", receive);
    model.off("change:html", show);
    model.off("change:at", show);
    for (const observer of [arrival, sight, watcher]) observer?.disconnect();
    ending.abort();
  };
}

