// The frames that the kernel has drawn ahead (see _ahead.py), and when to show one.

// The setting of the slider that holds this element, if frames can be drawn along it.
const settingOf = (el) => el.closest?.(".widget-slider")?.className.match(/aw-along-(\w+)/)?.[1];

// Keeps the frames along one slider, and calls put(html) with what should be on show. It calls
// used() whenever any control is used.
function keepFrames(model, el, { put, expect }, used) {
  let name, ticket, epoch, timer, lull, frames = new Map();
  let wanted = null; // The value that the student has slid to, until the kernel gets there.
  let shown = model.get("at"); // What the picture on show is of.
  let unpacking = Promise.resolve();
  let held = null; // Passes on the key that is being kept from the slider.
  const hooked = new WeakSet();

  // A drag passes more values than have frames. So show the picture that is nearest to the slider,
  // of those on the way there: the kernel's answer to an earlier step would go backwards.
  function show() {
    const at = model.get("at");
    if (wanted === at.values[name]) wanted = null;
    const pictures = new Map(wanted !== null && epoch === at.epoch ? frames : []);
    pictures.set(at.values[name], model.get("html"));
    const from = wanted !== null && shown.epoch === at.epoch ? shown.values[name] : null;
    const isOnTheWay = (value) => from == null || (value - from) * (wanted - value) >= 0;
    const [best] = [...pictures.keys()]
      .filter((value) => pictures.get(value) && isOnTheWay(value))
      .sort((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted));
    if (pictures.get(best)) {
      put(pictures.get(best));
      shown = { epoch: at.epoch, values: { ...at.values, [name]: best } };
    }
    el.classList.toggle("aw-framed", wanted !== null && best === wanted);
    awaitLull();
  }

  // Between two steps, work out what a step to either side would change on the page.
  function awaitLull() {
    clearTimeout(lull);
    lull = setTimeout(() => {
      const now = wanted ?? model.get("at").values[name];
      const values = [...frames.keys()];
      const above = Math.min(...values.filter((value) => value > now));
      const below = Math.max(...values.filter((value) => value < now));
      for (const value of [above, below]) if (frames.get(value)) expect(frames.get(value));
    }, 30);
  }

  function ask(setting = name ?? model.get("at").main) {
    if (!setting || (setting === name && ticket)) return;
    if (setting !== name) drop();
    clearTimeout(timer);
    [name, ticket] = [setting, String(Math.random())];
    model.send({ ahead: name, ticket });
  }

  function drop() {
    [ticket, wanted, frames] = [null, null, new Map()];
    el.classList.remove("aw-framed");
  }

  // Another control was used, and the kernel may not know yet. It has by the next ticket.
  function doubt() {
    used();
    drop();
    clearTimeout(timer);
    timer = setTimeout(ask, 250);
  }

  function receive(batch, packed) {
    unpacking = unpacking.then(async () => {
      if (batch.ticket !== ticket) return void (ticket = null); // Another copy on screen asked.
      const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
      const fresh = await new Response(stream).json();
      if (batch.ticket !== ticket) return;
      const old = batch.epoch === epoch ? frames : new Map();
      frames = new Map(batch.kept.map((value) => [value, fresh[value] ?? old.get(value)]));
      epoch = batch.epoch;
      if (wanted !== null) show();
      else awaitLull();
    });
  }

  function approach({ target }) {
    const slider = target.closest?.(".widget-slider")?.querySelector(".noUi-target")?.noUiSlider;
    const setting = settingOf(target);
    if (!slider) return;
    // Passing over a slider mustn't take the frames from the one that has the keys.
    const busy = settingOf(document.activeElement);
    if (setting && (!busy || busy === setting)) ask(setting);
    if (hooked.has(slider)) return;
    hooked.add(slider);
    slider.on("slide.aw", (_texts, _handle, [value]) => {
      if (!setting) return doubt();
      used();
      ask(setting);
      wanted = Math.round(value);
      show();
    });
    slider.on("update.aw", (_texts, _handle, [value]) => {
      if (held || setting !== name || wanted === null || wanted === Math.round(value)) return;
      // A drag's "slide" follows at once. Any other move is the kernel's.
      const stale = wanted;
      queueMicrotask(() => wanted === stale && ((wanted = null), show()));
    });
  }

  // The slider tells the kernel of a key at once, and on a small machine the server and the kernel
  // would then take the processors from the browser. So the frame is painted first.
  function paintFirst(e) {
    const { target, key } = e;
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!e.isTrusted || !direction || e.shiftKey || e.ctrlKey || e.metaKey || e.altKey) return;
    const slider = target.matches(".noUi-handle") && target.closest(".noUi-target").noUiSlider;
    if (!slider || settingOf(target) !== name || epoch !== model.get("at").epoch) return;
    const value = Math.round(slider.get(true)) + direction * slider.options.step;
    if (!frames.get(value)) return;
    e.preventDefault();
    e.stopPropagation();
    wanted = value;
    show();
    held = () => target.dispatchEvent(new KeyboardEvent("keydown", { key, cancelable: true }));
    requestAnimationFrame(() => setTimeout(passOn));
  }

  function passOn() {
    const pass = held;
    held = null;
    pass?.();
  }

  function watch(root, signal) {
    const on = (type, listener) => root.addEventListener(type, listener, { capture: true, signal });
    for (const type of ["keydown", "pointerdown", "focusout"]) on(type, passOn);
    on("keydown", paintFirst);
    on("focusin", approach);
    on("pointerover", approach);
    on("aw-report", doubt);
    on("change", doubt);
    on("click", (e) => e.target.closest(".widget-button") && doubt());
    on("keydown", (e) => e.key === "Enter" && doubt());
    signal.addEventListener("abort", () => [timer, lull].forEach(clearTimeout));
  }

  return { show, ask, doubt, receive, watch, isAhead: () => wanted !== null };
}
