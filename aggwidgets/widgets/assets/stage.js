// The main picture: the kernel's, or a frame that was drawn ahead.

// A kernel that is running a cell answers no control, and can't say so. So soon after a control is
// used, the page sends a ping, and the picture is marked as waiting until that comes back.
function watchForSilence(model, el) {
  let timer, isOwed = false;
  function used() {
    isOwed = true;
    if (el.classList.contains("aw-waiting")) return;
    timer ??= setTimeout(() => {
      timer = null;
      if (!isOwed) return;
      isOwed = false;
      el.classList.add("aw-waiting");
      model.send({ ping: true });
    }, 100);
  }
  function pinged() {
    el.classList.remove("aw-waiting");
    if (isOwed) used();
  }
  return { used, pinged, answered: () => (isOwed = false) };
}

function renderStage({ model, el }) {
  const silence = watchForSilence(model, el);
  const frames = keepFrames(model, el, mount(model, el), silence.used);
  const [release, ending] = [holdHeight(el), new AbortController()];
  let clicked, root, parts = model.get("at").parts;

  // A widget can be on screen twice, and only the copy that was clicked downloads.
  el.addEventListener("aw-report", () => (clicked = true));
  function receive(message, buffers) {
    if ("ping" in message) return silence.pinged();
    if ("ticket" in message) return frames.receive(message, buffers[0]);
    if (clicked) download(message, buffers[0]);
    clicked = false;
  }

  function show() {
    frames.show();
    if (!frames.isAhead()) silence.answered();
    if (parts !== (parts = model.get("at").parts)) release();
  }

  function readTyped(setting, typed) {
    frames.doubt();
    model.send({ setting, typed });
  }

  function arrive() {
    if (root || !(root = el.closest(".aw"))) return;
    mendControls(root, ending.signal);
    takeTyping(root, readTyped, ending.signal);
    frames.watch(root, ending.signal);
  }

  // The view joins the page some time after it is rendered. Frames wait until it is looked at.
  const arrival = new ResizeObserver(arrive);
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
    for (const observer of [arrival, sight]) observer.disconnect();
    ending.abort();
  };
}

