// A picture or a table that is too wide is never shrunk past reading, nor cut off: it slides
// sideways. Its box says in `data-more` which sides hide something, and the style sheet shows that.
// Returns the function to call when the content of `el` has changed.
function markPanning(el) {
  function mark() {
    for (const box of el.querySelectorAll(".aw-picture, .aw-formula, .aw-panel, .aw-pans")) {
      const hidden = { left: box.scrollLeft, right: box.scrollWidth - box.clientWidth - box.scrollLeft };
      const sides = Object.keys(hidden).filter((side) => hidden[side] > 1).join(" ");
      if (sides === (box.dataset.more ?? "")) continue;
      if (sides) Object.assign(box, { tabIndex: 0 }).dataset.more = sides;
      else for (const name of ["tabindex", "data-more"]) box.removeAttribute(name);
    }
  }
  const markSoon = () => requestAnimationFrame(mark); // When the page is to be laid out anyway.
  new ResizeObserver(markSoon).observe(el);
  el.addEventListener("scroll", mark, true);
  return markSoon;
}

