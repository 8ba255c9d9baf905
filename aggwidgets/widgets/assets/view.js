// Shows the kernel's HTML or SVG, and reports the data-key of whatever is clicked or activated.
// Returns put(html), which shows some HTML, and expect(html), which makes that quicker.
function mount(model, el) {
  const stops = () => [...el.querySelectorAll("[data-key]:not(option)")];
  const plans = new Map(); // From what is shown, by the HTML that each leads to.
  const changed = markPanning(el);
  let shown;
  el.classList.add("aw-view", "tex2jax_ignore", "mathjax_ignore");

  function report(target) {
    if (!target || target.getAttribute("aria-disabled") === "true") return;
    el.dispatchEvent(new CustomEvent("aw-report", { bubbles: true }));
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
  });

  function put(html) {
    if (html === shown) return;
    const focused = el.contains(document.activeElement) ? document.activeElement : null;
    const [key, place] = [focused?.dataset.key, focused ? stops().indexOf(focused) : -1];
    (plans.get(html) ?? planFor(el, html))();
    plans.clear();
    shown = html;
    changed();
    if (place >= 0) {
      const all = stops();
      const next = all.find((stop) => stop.dataset.key === key);
      const heir = next ?? all[Math.min(place, all.length - 1)] ?? el.closest(".aw");
      if (heir?.matches(".aw")) heir.tabIndex = -1;
      heir?.focus({ preventScroll: true });
    }
  }

  const expect = (html) => plans.has(html) || plans.set(html, planFor(el, html));
  return { put, expect };
}

function renderView({ model, el }) {
  const { put } = mount(model, el);
  const show = () => put(model.get("html"));
  if (model.get("role") === "status") {
    el.setAttribute("role", "status");
    el.setAttribute("aria-live", "polite");
  }
  model.on("change:html", show);
  show();
  return () => model.off("change:html", show);
}

