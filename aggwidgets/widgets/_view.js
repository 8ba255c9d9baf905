// Shows the kernel's HTML or SVG, and reports the data-key of whatever is clicked or activated.

// Changing only what differs keeps focus, scroll positions and a click that is half done.
function morph(shown, wanted) {
  const [olds, news] = [[...shown.childNodes], [...wanted.childNodes]];
  news.forEach((next, i) => {
    const old = olds[i];
    if (!old) return shown.append(next);
    if (old.isEqualNode(next)) return;
    if (old.nodeName !== next.nodeName || ["math", "SELECT"].includes(old.nodeName)) {
      return old.replaceWith(next);
    }
    if (old.nodeType !== Node.ELEMENT_NODE) return void (old.nodeValue = next.nodeValue);
    for (const name of old.getAttributeNames()) {
      if (!next.hasAttribute(name) && name !== "open") old.removeAttribute(name);
    }
    for (const name of next.getAttributeNames()) {
      const value = next.getAttribute(name);
      if (old.getAttribute(name) !== value) old.setAttribute(name, value);
    }
    morph(old, next);
  });
  olds.slice(news.length).forEach((old) => old.remove());
}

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
  for (const play of root.querySelectorAll(".widget-play")) {
    ["Play or pause", "Rewind", "Repeat"].forEach((name, i) => {
      play.children[i]?.setAttribute("aria-label", name);
      play.children[i]?.setAttribute("title", name);
    });
  }
}

// The notebook would take keys pressed on these as commands: ← in Notebook 7, or D D to delete.
function keepKeys(root) {
  for (const control of root.querySelectorAll(".noUi-handle, button, [type=checkbox]")) {
    control.dataset.lmSuppressShortcuts = "true";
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

function download({ name, type }, bytes) {
  const href = URL.createObjectURL(new Blob([bytes], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function render({ model, el }) {
  const stops = () => [...el.querySelectorAll("[data-key]:not(option)")];
  const role = model.get("role");
  let width, asked, watcher;
  el.classList.add("aw-view", "tex2jax_ignore", "mathjax_ignore");
  if (role === "status") el.setAttribute("role", "status"), el.setAttribute("aria-live", "polite");

  function show() {
    // The view may grow but never shrinks, so that what is below it stays put.
    if (role === "stage" && el.offsetWidth) {
      el.style.minHeight = el.offsetWidth === width ? `${el.offsetHeight}px` : "";
      width = el.offsetWidth;
    }
    const focused = el.contains(document.activeElement) ? document.activeElement : null;
    const [key, place] = [focused?.dataset.key, stops().indexOf(focused)];
    const template = document.createElement("template");
    template.innerHTML = model.get("html");
    morph(el, template.content);
    if (place >= 0) {
      const all = stops();
      const next = all.find((stop) => stop.dataset.key === key);
      (next ?? all[Math.min(place, all.length - 1)])?.focus({ preventScroll: true });
    }
  }

  function report(target) {
    if (!target || target.getAttribute("aria-disabled") === "true") return;
    asked = true;
    model.send({ key: target.dataset.key });
  }

  el.addEventListener("click", (e) => {
    if (!e.target.closest("select")) report(e.target.closest("[data-key]"));
  });
  el.addEventListener("change", (e) => report(e.target.selectedOptions?.[0]));
  el.addEventListener("keydown", (e) => {
    if (!e.target.dataset?.key || e.target.matches("select")) return;
    if (e.shiftKey || e.ctrlKey || e.metaKey || e.altKey) return;
    const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[e.key];
    if (step) stops()[stops().indexOf(e.target) + step]?.focus();
    else if (e.key === "Enter" || e.key === " ") report(e.target);
    else return;
    e.preventDefault();
    e.stopPropagation();
  });
  // JupyterLab would otherwise take Enter, the arrows and letters as notebook commands.
  el.dataset.lmSuppressShortcuts = "true";

  // A widget can be on screen twice, and only the copy that was clicked downloads.
  const receive = (file, buffers) => {
    if (asked && file.name) download(file, buffers[0]);
    asked = false;
  };
  model.on("msg:custom", receive);
  model.on("change:html", show);
  show();

  // The view joins the page some time after it is rendered, and its size then changes.
  const arrival = new ResizeObserver(() => {
    const root = el.closest(".aw");
    if (el.offsetWidth !== width) (el.style.minHeight = ""), (width = el.offsetWidth);
    if (!root || watcher) return;
    const mend = () => (nameControls(root), keepKeys(root));
    // Each step of a slider changes the text of its readout, which needs no mending.
    const isNewControl = (change) => [...change.addedNodes].some((node) => node instanceof Element);
    watcher = new MutationObserver((changes) => changes.some(isNewControl) && mend());
    watcher.observe(root.querySelector(".aw-controls") ?? root, { childList: true, subtree: true });
    mend();
    root.addEventListener("click", rewindAtTheEnd, { capture: true });
  });
  if (role === "stage") arrival.observe(el);

  return () => {
    model.off("msg:custom", receive);
    model.off("change:html", show);
    arrival.disconnect();
    watcher?.disconnect();
  };
}

export default { render };
