// Judges a typed number or a choice, by the rules of course/checking. It reads arithmetic only,
// and never evaluates text as code. The `facts` are those of an exercise's _as_json.

class Unreadable extends Error {}

const LONGEST = 500;
const TOKEN = /\s*(?:((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)|([a-z]+)|(\S))/giy;
const SIGNS = { "−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", ";": ",", "π": " pi ", "√": " sqrt " };
const CLOSERS = { "(": ")", "[": "]", "{": "}" };

const isCount = (n) => Number.isInteger(n) && n >= 0;
const factorial = (n) => (isCount(n) && n <= 170 ? (n ? n * factorial(n - 1) : 1) : NaN);
function binomial(n, k) {
  if (!isCount(n) || !isCount(k) || k > 10_000) return NaN;
  let ways = 1;
  for (let i = 1; i <= k; i++) ways = Math.round((ways * (n - i + 1)) / i);
  return Math.abs(ways);
}
const quotient = (a, b) => a / b;
const CONSTANTS = new Map([["e", Math.E], ["pi", Math.PI]]);
const FUNCTIONS = new Map(Object.entries({
  sqrt: Math.sqrt, exp: Math.exp, ln: Math.log, log: Math.log, factorial,
  c: binomial, binom: binomial, binomial, comb: binomial, frac: quotient, fraction: quotient,
}));

function tokensOf(text) {
  const raised = (run) => `^(${run.normalize("NFKC")})`;
  const plain = text
    .replace(/[⁰¹²³⁴-⁹⁻]+/g, raised)
    .replace(/[¼-¾⅐-⅞]/g, (part) => `(${part.normalize("NFKC").replace("⁄", "/")})`)
    .replace(/./g, (letter) => SIGNS[letter] ?? letter)
    .replace(/\*\*/g, "^")
    .replace(/\\(times|cdot)|(?<=[\d)!]\s*)x(?=\s*[\d(])/g, "*")
    .replace(/\\[dt]?(?=frac|binom)|\\(left|right|,)?|["'$]/g, " ");
  return [...plain.matchAll(TOKEN)].map(([, digits, word, sign]) => digits ?? word?.toLowerCase() ?? sign);
}

// A number is {value, place}, where `place` is the last decimal place if it may have been rounded.
// Several are {items}, with `keys` too if they are a dict.
function parse(text) {
  const tokens = tokensOf(text);
  let at = 0;
  const take = (...wanted) => (wanted.includes(tokens[at]) ? tokens[at++] : null);
  const stuck = () => {
    throw new Unreadable(at < tokens.length ? `It didn't expect “${tokens[at]}”.` : "It ends too soon.");
  };
  const valueOf = (node) => {
    if (node.items) throw new Unreadable("It can't do arithmetic on a list.");
    return node.value;
  };
  const apply = (f, ...nodes) => ({ value: f(...nodes.map(valueOf)) });

  function several(closer) {
    const [keys, items] = [[], []];
    do {
      if (tokens[at] === closer && items.length) break;
      items.push(sum());
      if (take(":")) keys.push(items.pop()), items.push(sum());
    } while (take(","));
    if (tokens[at] !== closer || (keys.length && keys.length !== items.length)) stuck();
    at++;
    if (keys.length) return { keys, items };
    return items.length === 1 && closer !== "]" ? items[0] : { items };
  }
  function sum() {
    let left = product();
    for (let sign; (sign = take("+", "-")); ) {
      left = apply((a, b) => (sign === "+" ? a + b : a - b), left, product());
    }
    return left;
  }
  function product() {
    let [left, last] = [signed(), null];
    for (;;) {
      const sign = take("*", "/", "choose");
      if (!sign && !/^[\w.({]/.test(tokens[at] ?? "")) return left;
      if (!sign && (last === "/" || (/^[\d.]/.test(tokens[at - 1]) && /^[\d.]/.test(tokens[at])))) {
        throw new Unreadable("That can be read in two ways: add brackets or a *.");
      }
      left = apply({ "/": quotient, choose: binomial }[sign] ?? ((a, b) => a * b), left, signed());
      last = sign;
    }
  }
  function signed() {
    const sign = take("+", "-");
    if (sign) {
      const node = signed();
      return { ...node, value: sign === "-" ? -valueOf(node) : valueOf(node) };
    }
    let node = atom();
    if (take("!")) node = apply(factorial, node);
    if (take("%")) node = { value: valueOf(node) / 100, place: node.place / 100 };
    return take("^") ? apply(Math.pow, node, signed()) : node;
  }
  function atom() {
    const token = tokens[at++] ?? "";
    if (/^\.?\d/.test(token)) {
      const [, decimals, power] = /^\d*\.?(\d*)(?:e(.*))?$/i.exec(token);
      return { value: Number(token), place: 10 ** (Number(power ?? 0) - decimals.length) };
    }
    if (token in CLOSERS && token.length === 1) return several(CLOSERS[token]);
    if (CONSTANTS.has(token)) return { value: CONSTANTS.get(token) };
    const f = FUNCTIONS.get(token);
    if (!f) at--, stuck();
    const first = atom();
    const given = first.items ?? (f.length === 2 && tokens[at] === "{" ? [first, atom()] : [first]);
    if (given.length !== f.length) throw new Unreadable(`“${token}” takes ${f.length} in its brackets.`);
    return apply(f, ...given);
  }

  const whole = several(undefined);
  const finite = (node) => (node.items ? node.items.every(finite) : Number.isFinite(node.value));
  if (!finite(whole)) throw new Unreadable("That has no value, or one too large for this page.");
  return whole;
}

// The ways to read the text, with the usual one first. A comma may be part of a number.
function readings(text, right) {
  if (text.length > LONGEST) throw new Unreadable("It is too long.");
  if (typeof right !== "number") {
    const spaced = /^[\s[({]*-?[\d./]+(\s+-?[\d./]+)+[\s\])}]*$/.test(text);
    const node = parse(spaced ? text.replace(/(?<=[\d.])\s+(?=[-\d.])/g, ",") : text);
    if (Boolean(node.keys) !== "dict" in right) {
      throw new Unreadable(`This needs ${"dict" in right ? "a dict, as in {1: 5, 2: 3}" : "a list"}.`);
    }
    return [node.items ? node : { items: [node] }];
  }
  const texts = [];
  if (/^-?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?$/.test(text)) texts.push(text.replace(/[, ]/g, ""));
  if (/^-?\d+,\d+ ?%?$/.test(text)) texts.push(text.replace(",", "."));
  const nodes = (texts.length ? texts : [text]).map(parse);
  if (nodes[0].items) throw new Unreadable("This needs one number.");
  return nodes;
}

function isNear({ value, place }, right, { relative, absolute, digits }, rounded) {
  const gap = Math.abs(value - right);
  const size = Math.abs(right);
  const isWhole = Math.abs(right - Math.round(right)) <= 1e-9 * Math.min(size, 1e6);
  // A count that is out by one is wrong, however large it is.
  const slack = Math.min(1e-9 * size || 1e-12, isWhole ? Math.max(0.25, 1e-14 * size) : Infinity);
  if (gap <= Math.max(relative * size * (1 + 1e-12), absolute * (1 + 1e-12), slack)) return true;
  if (!rounded || relative || absolute || isWhole || !(place < 1) || !value) return false;
  const needed = 10 ** (Math.floor(Math.log10(Math.abs(value))) + 1 - digits);
  const isCutShort = place <= needed * (1 + 1e-9) && right / value > 1 && gap < place * (1 - 1e-9);
  return isCutShort || gap <= (Math.min(place, needed) / 2) * (1 + 1e-9);
}

// Where they differ, without giving the answer away, or null if they don't.
function difference(node, model, facts, rounded) {
  const same = (a, b) => difference(a, b, facts, rounded) === null;
  if (typeof model === "number") return !node.items && isNear(node, model, facts, rounded) ? null : "";
  const items = node.items ?? [node];
  if (model.dict) {
    const keys = node.keys ?? [];
    const entry = (key) => model.dict.find(([other]) => same(key, other))?.[1] ?? 0;
    const wrong = keys.find((key, i) => !same(items[i], entry(key)));
    if (wrong) return `Look again at the entry for ${written(wrong)}.`;
    const isMissing = ([key, value]) => value !== 0 && !keys.some((given) => same(given, key));
    return model.dict.some(isMissing) ? "An entry is missing." : null;
  }
  const left = [...(model.list ?? model.set)];
  if (items.length !== left.length) return `There are too ${items.length < left.length ? "few" : "many"} entries.`;
  for (const [i, item] of items.entries()) {
    const match = model.list ? (same(item, left[0]) ? 0 : -1) : left.findIndex((x) => same(item, x));
    if (match < 0) return `Look again at entry ${i + 1} of ${items.length}, ${written(item)}.`;
    left.splice(match, 1);
  }
  return null;
}

function written({ value, items, keys }) {
  if (keys) return `{${items.map((item, i) => `${written(keys[i])}: ${written(item)}`).join(", ")}}`;
  if (items) return `[${items.map(written).join(", ")}]`;
  return String(Number(value.toPrecision(Number.isInteger(value) ? 15 : 7)));
}

function judgeNumber(facts, text) {
  const all = readings(text, facts.right);
  const fits = (node, model, rounded) => difference(node, model, facts, rounded) === null;
  const given = all.find((node) => fits(node, facts.right, true)) ?? all[0];
  const reading = `Read as ${written(given)}.`;
  const right = { verdict: "right", words: reading, html: facts.remark };
  if (fits(given, facts.right, false)) return right;
  const mistake = facts.mistakes.find(({ answer }) => fits(given, answer, true));
  const wrong = (words, html) => ({ verdict: "wrong", words: `${reading} ${words}`.trim(), html });
  if (fits(given, facts.right, true)) {
    return mistake ? wrong("A likely mistake rounds to that too. Give more digits, or a fraction.") : right;
  }
  if (mistake) return wrong("", mistake.feedback);
  const where = difference(given, facts.right, facts, true) || "That isn't the answer.";
  const bounds = [facts.relative && `${+(100 * facts.relative).toPrecision(6)}%`, facts.absolute && `±${facts.absolute}`];
  const within = bounds.filter(Boolean).join(" or ");
  if (within) return wrong(`${where} It needs to be within ${within} of the true value.`);
  const isClose = /\d[.,]\d/.test(text) && difference(given, facts.right, { ...facts, relative: 0.02 }) === null;
  return wrong(isClose ? "It is close. Give more digits, or the exact value." : where);
}

function judgeChoice(facts, chosen) {
  const is = (options) => options.length === chosen.length && chosen.every((x) => options.includes(x));
  if (is(facts.right)) return { verdict: "right", html: facts.remark };
  const mistake = facts.mistakes.find(({ answer }) => is(answer));
  if (mistake) return { verdict: "wrong", html: mistake.feedback };
  if (chosen.every((x) => facts.right.includes(x))) {
    return { verdict: "wrong", words: "Nothing that you chose is wrong, but something is missing." };
  }
  return { verdict: "wrong", words: chosen.length === 1 ? "That isn't the one." : "Not all of those belong." };
}

/** `given` has the typed text, or the chosen options. `words` is plain text; `html` is the course's. */
export function judge(facts, given) {
  if (!given.join("").trim()) return { verdict: "unanswered" };
  try {
    return facts.kind === "choice" ? judgeChoice(facts, given) : judgeNumber(facts, given[0].trim());
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    const advice = "This page reads arithmetic such as 0.25, 3/7, 5!/(2! 3!), 2^10 and C(6, 2).";
    return { verdict: "unreadable", words: `${error.message} ${advice}` };
  }
}
