// Brings the HTML of _card.py to life. It needs no kernel, so the book uses it too.

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const snap = (value, step) => Number((Math.round(value / step) * step).toPrecision(12));
const percent = (share) => `${100 * share}%`;

function written(value, digits = 4) {
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-4 && size < 1e12)) {
    const most = Math.max(digits, Math.floor(Math.log10(size || 1)) + 1);
    return value.toLocaleString("en", { maximumSignificantDigits: most }).replace("-", "−");
  }
  const [front, power] = value.toExponential(digits - 1).split("e");
  const raised = [...String(+power)].map((letter) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[letter] ?? "⁻").join("");
  return `${+front} × 10${raised}`.replace("-", "−");
}

// 0.25, 0,25, 1/4, 1,000, 2e6 or 2 × 10^6.
function typedNumber(text) {
  const parts = text
    .replace(/\s/g, "")
    .replaceAll("−", "-")
    .replace(/(?<!^-?0),(?=\d{3}(?!\d))/g, "")
    .replaceAll(",", ".")
    .replace(/^10\^/, "1e")
    .replace(/[×x*]10\^/, "e")
    .split("/")
    .map((part) => (/^[-+.\de]+$/i.test(part) ? Number(part) : NaN));
  return parts.length > 2 ? NaN : parts[0] / (parts[1] ?? 1);
}

// Calls move(x, y, isFirst) with shares of the element's width and height, from its bottom left.
function onDrag(element, move) {
  const report = (e, isFirst) => {
    const box = element.getBoundingClientRect();
    const [x, y] = [(e.clientX - box.left) / box.width, (box.bottom - e.clientY) / box.height];
    move(clamp(x, 0, 1), clamp(y, 0, 1), isFirst);
  };
  element.addEventListener("pointerdown", (e) => {
    if (e.button !== 0) return;
    element.setPointerCapture(e.pointerId);
    element.focus({ preventScroll: true });
    report(e, true);
  });
  element.addEventListener("pointermove", (e) => element.hasPointerCapture(e.pointerId) && report(e));
  // JupyterLab would take a drag for selecting text, or for moving the cell.
  element.addEventListener("mousedown", (e) => (e.preventDefault(), e.stopPropagation()));
}

function onKeys(element, actions) {
  element.addEventListener("keydown", (e) => {
    if (!(e.key in actions) || e.shiftKey || e.ctrlKey || e.metaKey || e.altKey) return;
    e.preventDefault();
    e.stopPropagation();
    actions[e.key]();
  });
}

// Each kind takes the card, its facts, and its `state`; change(guess) proposes a new guess. It
// gives draw(), which shows the state, and outcome(), which compares a guess with the truth.

function choice(card, { truth }, state, change) {
  const radios = [...card.querySelectorAll("input")];
  const name = `aw-guess-${Math.random()}`;
  for (const radio of radios) {
    radio.name = name;
    radio.addEventListener("change", () => change(radio.value));
  }
  function draw() {
    for (const radio of radios) {
      const [mine, right] = [radio.value === state.guess, radio.value === truth];
      Object.assign(radio, { checked: mine, disabled: state.revealed });
      radio.parentElement.classList.toggle("aw-right", right && state.revealed);
      const words = right ? "✓ the answer" : mine ? "your guess" : "";
      radio.parentElement.querySelector(".aw-tag").textContent = state.revealed ? words : "";
    }
  }
  function outcome() {
    if (state.guess === null) return "";
    return state.guess === truth ? "You guessed right." : "Not this time.";
  }
  return { draw, outcome };
}

function number(card, { low, high, log, step, truth }, state, change) {
  const [line, box] = [card.querySelector(".aw-line"), card.querySelector("input")];
  const [mine, right] = line.querySelectorAll(".aw-pin");
  const share = (v) => (log ? Math.log(v / low) / Math.log(high / low) : (v - low) / (high - low));
  const at = (part) => (log ? low * (high / low) ** part : low + part * (high - low));
  const set = (v) => change(clamp(log ? Number(v.toPrecision(2)) : snap(v, step), low, high));
  const nudge = (steps) => () => {
    const now = state.guess ?? at(0.5);
    set(log ? now * Math.max(1.1, (high / low) ** 0.01) ** steps : now + steps * step);
  };
  onDrag(line, (x) => set(at(x)));
  onKeys(line, {
    ArrowLeft: nudge(-1), ArrowDown: nudge(-1), ArrowRight: nudge(1), ArrowUp: nudge(1),
    PageDown: nudge(-10), PageUp: nudge(10), Home: () => change(low), End: () => change(high),
  });
  box.addEventListener("input", () => {
    const value = typedNumber(box.value);
    const fits = value >= low && value <= high;
    const advice = `Type a number from ${written(low)} to ${written(high)}.`;
    change(fits ? value : null, fits || !box.value ? "" : advice);
  });

  function draw() {
    const { guess, revealed } = state;
    const words = guess === null ? "?" : written(guess);
    mine.style.left = percent(guess === null ? 0.5 : share(guess));
    mine.dataset.words = revealed ? `you: ${words}` : words;
    mine.hidden = revealed && guess === null;
    right.style.left = percent(share(truth));
    right.dataset.words = revealed ? `truth: ${written(truth)}` : "";
    line.ariaValueNow = guess ?? at(0.5);
    line.ariaValueText = guess === null ? "no guess yet" : words;
    line.ariaReadOnly = box.readOnly = revealed;
    if (card.ownerDocument.activeElement !== box) {
      box.value = guess === null ? "" : Math.abs(guess) < 1e7 ? guess : guess.toExponential();
    }
  }
  function outcome() {
    const { guess } = state;
    const answer = `The answer is ${written(truth)}.`;
    if (guess === null) return answer;
    if (written(guess) === written(truth)) return `${answer} Spot on.`;
    const [side, ratio] = [guess < truth ? "low" : "high", Math.max(guess / truth, truth / guess)];
    let verdict = `too ${side}`;
    if (Math.abs(guess - truth) <= 0.05 * Math.abs(truth)) verdict = "very close";
    else if (ratio >= 2 && ratio < Infinity) verdict += ` by a factor of ${written(Number(ratio.toPrecision(2)))}`;
    return `${answer} Your ${written(guess)} was ${verdict}.`;
  }
  return { draw, outcome };
}

function sketch(card, { curve, high, step, places, names, across, truth }, state, change) {
  const plot = card.querySelector(".aw-plot");
  const [picture, cursor] = [plot.querySelector("svg"), plot.querySelector(".aw-cursor")];
  const last = places.length - 1;
  // By keyboard, a curve is moved at a few knots, and the points between them follow.
  const spans = curve ? Math.min(last, 10) : last;
  const knots = Array.from({ length: spans + 1 }, (_, i) => Math.round((i * last) / spans));
  let current = 0, before;
  const heights = () => state.guess ?? places.map(() => 0);
  const nearest = (list, distance) => list.reduce((a, b) => (distance(b) < distance(a) ? b : a));
  const tidy = (value) => clamp(snap(value, curve ? step / 10 : step), 0, high);

  onDrag(plot, (x, y, isFirst) => {
    const [i, value] = [nearest([...places.keys()], (j) => Math.abs(places[j] - x)), y * high];
    const [from, start] = isFirst ? [i, value] : before;
    const passed = (j) => (j - from) * (j - i) < 0;
    const between = (j) => start + ((value - start) * (j - from)) / (i - from);
    [before, current] = [[i, value], i];
    change(heights().map((old, j) => (j === i ? tidy(value) : passed(j) ? tidy(between(j)) : old)));
  });

  const knot = () => nearest([...knots.keys()], (k) => Math.abs(knots[k] - current));
  const go = (by) => () => ((current = knots[clamp(knot() + by, 0, spans)]), draw());
  const lift = (steps) => () => {
    const k = knot();
    current = knots[k];
    const old = heights();
    const rise = clamp(old[current] + steps * snap(high / 40, step), 0, high) - old[current];
    const weight = (j) => {
      const end = knots[j < current ? k - 1 : k + 1];
      return j === current ? 1 : Math.max(0, (end - j) / (end - current));
    };
    change(old.map((value, j) => tidy(value + rise * weight(j))));
  };
  onKeys(plot, {
    ArrowLeft: go(-1), ArrowRight: go(1), Home: go(-spans), End: go(spans),
    ArrowUp: lift(1), ArrowDown: lift(-1), PageUp: lift(8), PageDown: lift(-8),
  });

  function shape(values, name) {
    const points = values.map((value, i) => [100 * places[i], 100 - (100 * value) / high]);
    const half = 38 / places.length;
    const bar = ([x, y]) => `M${x - half} 100V${y}H${x + half}V100`;
    const cap = ([x, y]) => `M${x - half} ${y}H${x + half}`;
    const path = (d, part) => `<path class="${name} ${part}" d="${d}"/>`;
    if (curve) return path(`M${points.join(" ")}`, "aw-top");
    return path(points.map(bar).join(""), "aw-bars") + path(points.map(cap).join(""), "aw-top");
  }
  function draw() {
    const { guess, revealed } = state;
    const value = heights()[current];
    const drawn = revealed && guess === null ? "" : shape(heights(), "aw-mine");
    picture.innerHTML = drawn + (revealed ? shape(truth, "aw-true") : "");
    Object.assign(cursor.style, { left: percent(places[current]), bottom: percent(value / high) });
    cursor.dataset.words = written(value, 3);
    plot.ariaValueNow = value;
    plot.ariaReadOnly = revealed;
    const told = revealed ? `; the truth is ${written(truth[current], 3)}` : "";
    plot.ariaValueText = `${written(value, 3)} at ${across} = ${names[current]}${told}`;
  }
  function outcome() {
    const { guess } = state;
    if (guess === null) return "";
    const i = nearest([...truth.keys()], (j) => -Math.abs(guess[j] - truth[j]));
    if (Math.abs(guess[i] - truth[i]) <= 0.08 * Math.max(...truth)) return "Very close, all along.";
    const sides = `you drew ${written(guess[i], 3)}, and the truth is ${written(truth[i], 3)}`;
    return `The widest gap is at ${across} = ${names[i]}: ${sides}.`;
  }
  return { draw, outcome };
}

/**
 * A state is {guess, revealed}, where guess is null if none was made. `report(state)` is called
 * when the student shows or hides the answer, and `reportDraft(state)`, if given, at each change
 * of the guess before that. The function that is returned shows another state.
 */
export function enliven(card, report, reportDraft) {
  const facts = JSON.parse(card.dataset.facts);
  const state = { guess: null, revealed: false };
  const [how, why] = [card.querySelector(".aw-how"), card.querySelector(".aw-why")];
  const control = () => card.querySelector("[role=slider], input");
  const instructions = how.textContent;
  const kind = { choice, number, sketch }[facts.kind](card, facts, state, (guess, advice) => {
    if (state.revealed) return;
    show({ guess }, advice);
    reportDraft?.({ ...state });
  });

  function show(changes, advice) {
    Object.assign(state, changes);
    card.classList.toggle("aw-revealed", state.revealed);
    card.classList.toggle("aw-blank", state.guess === null);
    card.querySelector(".aw-outcome").textContent = state.revealed ? kind.outcome() : "";
    if (how.textContent !== (advice || instructions)) how.textContent = advice || instructions;
    how.classList.toggle("aw-advice", Boolean(advice));
    kind.draw();
  }
  function settle(changes) {
    (changes.revealed ? card : control()).focus({ preventScroll: true });
    show(changes);
    (state.revealed ? why : control()).focus({ preventScroll: true });
    if (state.revealed) why.scrollIntoView({ block: "nearest" });
    report({ ...state });
  }
  function commit() {
    if (state.revealed) return;
    if (state.guess !== null) settle({ revealed: true });
    else if (!how.matches(".aw-advice")) show({}, `Make a guess first. ${instructions}`);
  }
  const actions = {
    commit,
    show: () => settle({ guess: null, revealed: true }),
    again: () => settle({ revealed: false }),
  };
  for (const button of card.querySelectorAll("[data-action]")) {
    button.addEventListener("click", actions[button.dataset.action]);
  }
  for (const part of card.querySelectorAll("[role=slider], input")) onKeys(part, { Enter: commit });
  card.tabIndex = -1;
  show({});
  return show;
}

function render({ model, el }) {
  el.innerHTML = model.get("_html");
  el.classList.add("tex2jax_ignore", "mathjax_ignore");
  const show = enliven(el.firstElementChild, (state) => {
    try {
      model.set("_state", state);
      model.save_changes();
    } catch {} // The kernel has gone, and the guess works without it.
  });
  const follow = () => show(model.get("_state"));
  follow();
  model.on("change:_state", follow);
  return () => model.off("change:_state", follow);
}
