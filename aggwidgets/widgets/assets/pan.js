// A picture or a table that is too wide is never shrunk past reading, nor cut off: it slides
// sideways. Its box says in `data-more` which sides hide something, and the style sheet shows that.
// Returns the function to call when the content of `el` has changed.
function markPanning(el) {
  function mark() {
    for (const box of el.querySelectorAll(".aw-picture, .aw-formula, .aw-panel, .aw-pans")) {
      const left = box.scrollLeft;
      const hidden = { left, right: box.scrollWidth - box.clientWidth - left };
      const sides = Object.keys(hidden).filter((side) => hidden[side] > 1).join(" ");
      if (sides === (box.dataset.more ?? "")) continue;
      if (sides) [box.tabIndex, box.dataset.more] = [0, sides];
      else for (const name of ["tabindex", "data-more"]) box.removeAttribute(name);
    }
  }
  const markSoon = () => requestAnimationFrame(mark); // When the page is to be laid out anyway.
  new ResizeObserver(markSoon).observe(el);
  el.addEventListener("scroll", mark, true);
  // The shape of a curve needs the whole picture, however small. The cue switches to that, and back.
  el.addEventListener("click", ({ target }) => {
    if (!target.matches(".aw-picture[data-more], .aw-whole .aw-picture")) return;
    el.classList.toggle("aw-whole");
    el.style.minHeight = "";
    mark();
  });
  return markSoon;
}

