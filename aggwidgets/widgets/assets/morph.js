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

function showHtml(el, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  morph(el, template.content);
}

// The element may grow but never shrinks, so that what is below it stays put. Returns a function
// that lets it shrink again. A size is only observed, as asking for it would lay the page out.
function holdHeight(el) {
  let width;
  const release = () => (el.style.minHeight = "");
  const observer = new ResizeObserver(([{ contentRect: box }]) => {
    const height = box.width === width ? `${box.height}px` : "";
    width = box.width;
    requestAnimationFrame(() => (el.style.minHeight = height));
  });
  observer.observe(el);
  return release;
}

