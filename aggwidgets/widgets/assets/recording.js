// Makes the slider of each recording on the page work (see _recording.py).

async function fetchFrames(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(response.statusText);
  const blob = await response.blob();
  const [a, b] = new Uint8Array(await blob.slice(0, 2).arrayBuffer());
  const isPacked = a === 0x1f && b === 0x8b;
  const body = isPacked ? blob.stream().pipeThrough(new DecompressionStream("gzip")) : blob;
  return new Response(body).json();
}

function playRecording(root) {
  const [slider, readout, play] = ["input", "output", "button"].map((name) =>
    root.querySelector(`.aw-film ${name}`));
  const [frame, note] = [root.querySelector(".aw-frame"), root.lastElementChild];
  const changed = markPanning(frame);
  if (!slider) return;
  const usualNote = note.textContent;
  let loading, timer;
  holdHeight(frame);

  function load() {
    return (loading ??= fetchFrames(root.dataset.frames).catch(() => {
      loading = null;
      note.textContent = "The slider's pictures couldn't be loaded. Move it to try again.";
    }));
  }

  async function show() {
    const data = await load();
    if (!data) return stop();
    planFor(frame, data.frames[slider.value])();
    changed();
    slider.setAttribute("aria-valuetext", (readout.textContent = data.readouts[slider.value]));
    if (note.textContent !== usualNote) note.textContent = usualNote;
  }

  function stop() {
    timer = clearInterval(timer);
    play.textContent = "Play";
  }

  function step() {
    slider.value = slider.value === slider.max ? 0 : Number(slider.value) + 1;
    if (slider.value === slider.max) stop();
    show();
  }

  play.addEventListener("click", () => {
    if (timer) return stop();
    play.textContent = "Pause";
    timer = setInterval(step, Math.min(700, Math.max(200, 14_000 / slider.max)));
    step();
  });
  slider.addEventListener("input", () => (stop(), show()));
  for (const type of ["pointerenter", "focusin"]) slider.parentElement.addEventListener(type, load);
}

document.querySelectorAll(".aw-recording").forEach(playRecording);
