// The guesses and the answer boxes. Python judges an answer if it is there, and answers.js if not.

import { judge } from "./answers.js";
import { enliven } from "./guess.js";
import { typeset } from "./layout.js";
import { everyKept, keep, kept, record } from "./storage.js";

const VERDICTS = {
  right: "✓ Right.",
  wrong: "✗ Not yet.",
  unreadable: "Couldn't read that.",
  unanswered: "Not answered yet.",
  waiting: "Your answer is kept.",
};
const SOLUTION = "aw-solution-of-";
const texts = (value) => (Array.isArray(value) ? value.map(String) : null);
const noteVerdict = (name, verdict) => verdict !== "unanswered" && record.note(verdict === "right" ? "solved" : "tried", name);

// The question may have changed since the guess was made.
function suits(card, guess) {
  const { kind, low, high, places } = JSON.parse(card.dataset.facts);
  if (kind === "choice") return [...card.querySelectorAll("input")].some((radio) => radio.value === guess);
  if (kind === "number") return typeof guess === "number" && guess >= low && guess <= high;
  return Array.isArray(guess) && guess.length === places.length && guess.every(Number.isFinite);
}

function noteGuess(name, state) {
  if (state?.revealed && state.guess !== null) record.note("guessed", name, state.guess);
}

export function enlivenGuesses() {
  for (const [name, stored] of everyKept("guess")) noteGuess(name, stored.state); // 0.2.0 kept no record.
  for (const holder of document.querySelectorAll("[data-guess]")) {
    const [card, name] = [holder.firstElementChild, holder.dataset.guess];
    const store = (state) => keep(`guess/${name}`, { state });
    const show = enliven(card, (state) => (store(state), noteGuess(name, state), typeset()), store);
    const recorded = record.entry("guessed", name);
    const state = kept(`guess/${name}`)?.state ?? (recorded && { guess: recorded.guess, revealed: true });
    if (state && (state.guess === null || suits(card, state.guess))) show(state);
  }
}

// What is in an exercise's box, checked or not, as a list of texts.
export const latestAnswer = (name) => texts(kept(`draft/${name}`)) ?? texts(kept(`answer/${name}`));

const asPythonTakesIt = (given) => (given.length === 1 ? given[0] : given.length ? given : "");

// 0.2.0 stored answers, and no record of them. An answer may also have waited for Python in vain.
export async function recordEarlierAnswers(python) {
  for (const [name, given] of everyKept("answer")) {
    if (texts(given)?.[0] && !record.entry("solved", name)) {
      await python.ask({ type: "check", name, given: asPythonTakesIt(texts(given)) });
    }
  }
}

// `python` is a promise of Python's client (see python.js), or of null in a book that has none.
export function enlivenExercises(python) {
  for (const form of document.querySelectorAll("form[data-exercise]")) enlivenForm(form, python);
  document.addEventListener("toggle", ({ target }) => {
    const name = [...target.classList].find((x) => x.startsWith(SOLUTION))?.slice(SOLUTION.length);
    if (name && target.open) record.note("saw-solution", name);
  }, true);
}

function enlivenForm(form, python) {
  const [facts, name] = [JSON.parse(form.dataset.facts), form.dataset.exercise];
  const reply = form.querySelector(".aw-reply");
  const typed = () => new FormData(form).getAll("answer");
  let turn = 0; // A reply to an answer that has since been changed is dropped.

  function say(verdict, html, words = "") {
    reply.innerHTML = html;
    reply.firstChild.append(words);
    reply.dataset.verdict = verdict;
    typeset(reply);
  }
  const sayOurs = ({ verdict, words, html = "" }) => say(verdict, `<p><strong>${VERDICTS[verdict]}</strong> </p>${html}`, words);

  async function check() {
    const [given, mine, client] = [typed(), ++turn, await python];
    if (!client?.isIdle) {
      const found = facts ? judge(facts, given) : { verdict: "unreadable", needsPython: true };
      const isComing = document.documentElement.dataset.python !== "absent";
      if (!found.needsPython) return noteVerdict(name, found.verdict), sayOurs(found);
      if (isComing) sayOurs({ verdict: "waiting", words: "Python will check it as soon as it is free." });
      else sayOurs(facts ? found : { verdict: "waiting", words: "It will be in the notebook that you download." });
    }
    const found = await client?.ask({ type: "check", name, given: asPythonTakesIt(given) });
    if (mine !== turn || !found) return;
    if (found.verdict) say(found.verdict, found.html);
    else if (found.interrupted === "stopped") check();
    else sayOurs({ verdict: "waiting", words: "Python couldn't check it here. It will be in the notebook that you download." });
  }

  form.addEventListener("submit", (e) => {
    e.preventDefault();
    keep(`answer/${name}`, typed());
    keep(`draft/${name}`, null);
    check();
  });
  form.addEventListener("input", () => {
    turn++;
    keep(`draft/${name}`, typed());
    reply.replaceChildren();
    delete reply.dataset.verdict;
  });

  const earlier = latestAnswer(name) ?? [];
  for (const box of form.querySelectorAll("input")) {
    if (box.type === "text") box.value = earlier[0] ?? "";
    else box.checked = earlier.includes(box.value);
  }
  if (earlier[0] && kept(`draft/${name}`) === null) check();
}
