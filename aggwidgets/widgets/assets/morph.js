// The attributes that the page itself sets, and the new HTML knows nothing of.
const isThePages = (el, name) =>
  name === "data-more" || (name === "tabindex" && el.hasAttribute("data-more"));

// Changing only what differs keeps focus, scroll positions and a click that is half done.
function* differences(shown, wanted) {
  const [olds, news] = [[...shown.childNodes], [...wanted.childNodes]];
  for (const [i, next] of news.entries()) {
    const old = olds[i];
    if (!old) yield () => shown.append(next);
    else if (old.isEqualNode(next)) continue;
    else if (old.nodeName !== next.nodeName || ["math", "SELECT"].includes(old.nodeName)) {
      yield () => old.replaceWith(next);
    } else if (old.nodeType !== Node.ELEMENT_NODE) yield () => (old.nodeValue = next.nodeValue);
    else {
      for (const name of old.getAttributeNames()) {
        if (!next.hasAttribute(name) && !isThePages(old, name)) yield () => old.removeAttribute(name);
      }
      for (const name of next.getAttributeNames()) {
        const value = next.getAttribute(name);
        if (old.getAttribute(name) !== value) yield () => old.setAttribute(name, value);
      }
      yield* differences(old, next);
    }
  }
  for (const old of olds.slice(news.length)) yield () => old.remove();
}

// Returns the function that makes `el` show this HTML. It holds until `el` is changed.
function planFor(el, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  const changes = [...differences(el, template.content)];
  return () => changes.forEach((change) => change());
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

