// Keys that are pressed in a widget, a guess or a fold stay there. The notebook would take them as
// commands: A adds a cell, R makes it raw, and D D deletes it.
function keepKeys() {
  const installed = Symbol.for("aggwidgets keys");
  if (window[installed]) return;
  window[installed] = true;

  const keep = (e) => e.stopPropagation();
  const passOn = (e, to) => to.dispatchEvent(new KeyboardEvent(e.type, e)) || e.preventDefault();

  function pressed(e) {
    const owner = e.target.closest?.(".aw, .jp-Cell summary");
    if (!owner) return;
    // The control still gets the key on its way down. The notebook listens on the way back up.
    owner.addEventListener("keydown", keep);
    const cell = owner.closest(".jp-Cell, .cell[tabindex]");
    const hasCommandKey = (e.ctrlKey || e.metaKey) && !e.altKey;
    const runsTheCell = e.key === "Enter" && (e.shiftKey || hasCommandKey);
    if (cell && (runsTheCell || e.key === "Escape")) {
      e.preventDefault();
      e.stopPropagation();
      cell.focus({ preventScroll: true });
      passOn(e, cell);
    } else if (hasCommandKey) passOn(e, document.body); // Such as Ctrl+S, which is no cell's.
  }

  // A click on a picture must give the keys to its widget, and not to the cell.
  const clicked = (e) => e.target.closest?.(".aw")?.setAttribute("tabindex", "-1");

  document.addEventListener("keydown", pressed, true);
  document.addEventListener("pointerdown", clicked, true);
}

