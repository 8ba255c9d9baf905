// Mends what ipywidgets' own controls lack.

// They give no accessible name to a slider's handle, its readout, or the play buttons.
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

// A button that becomes `disabled` drops the keyboard's focus. One that is aria-disabled keeps it.
function disableSoftly(button) {
  if (Object.hasOwn(button, "disabled")) return;
  const wasDisabled = button.disabled;
  button.disabled = false;
  Object.defineProperty(button, "disabled", {
    get: () => button.getAttribute("aria-disabled") === "true",
    set: (value) => button.setAttribute("aria-disabled", Boolean(value)),
  });
  button.disabled = wasDisabled;
  button.addEventListener("click", (e) => button.disabled && e.stopImmediatePropagation(), true);
}

// A readout would take 12.7 for 12, and 1,000 for 1. So what is typed there goes to `read`, and
// the readout, finding itself blank, shows the slider's value again.
function takeTyping(root, read, signal) {
  let typedIn;
  function finish({ target }) {
    if (target !== typedIn) return;
    read(settingOf(target), target.textContent);
    [target.textContent, typedIn] = ["", null];
  }
  const on = (type, listener) => root.addEventListener(type, listener, { capture: true, signal });
  on("input", ({ target }) => target.matches(".widget-readout") && (typedIn = target));
  on("keydown", (e) => e.key === "Enter" && finish(e));
  on("blur", finish);
}

// Mends the controls that are in `root` now, and any that come later.
function mendControls(root, signal) {
  function mend() {
    nameControls(root);
    root.querySelectorAll(".widget-button").forEach(disableSoftly);
  }
  // Each step of a slider changes the text of its readout, which needs no mending.
  const isNewControl = (change) => [...change.addedNodes].some((node) => node instanceof Element);
  const watcher = new MutationObserver((changes) => changes.some(isNewControl) && mend());
  watcher.observe(root.querySelector(".aw-controls") ?? root, { childList: true, subtree: true });
  signal.addEventListener("abort", () => watcher.disconnect());
  mend();
}

