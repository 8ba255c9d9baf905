// Judges a choice, or plain arithmetic, before Python is up. It follows the rules of
// course/checking, and leaves to Python whatever it might read or round in another way.
// The `facts` are those of an exercise's _as_json.

class NeedsPython extends Error {}

const LONGEST = 500;
const DECIMAL = /^(-?(?:0|[1-9]\d{0,8})(?:\.\d{1,17})?)(?:e([-+]?\d{1,2})| ?(%))?$/;

function refuse() {
  throw new NeedsPython();
}

// Exact fractions, as pairs of BigInts.
const gcd = (a, b) => (b ? gcd(b, a % b) : a);
function fraction(top, bottom) {
  if (!bottom || String(top).length + String(bottom).length > 400) refuse();
  const common = gcd(top, bottom) * (gcd(top, bottom) < 0n === bottom < 0n ? 1n : -1n);
  return [top / common, bottom / common];
}
const count = ([top, bottom]) => (bottom === 1n && top >= 0n && top <= 99n ? top : refuse());
const factorial = (n) => (n ? n * factorial(n - 1n) : 1n);
const OPERATIONS = {
  "+": ([a, b], [c, d]) => fraction(a * d + c * b, b * d),
  "-": ([a, b], [c, d]) => fraction(a * d - c * b, b * d),
  "*": ([a, b], [c, d]) => fraction(a * c, b * d),
  "/": ([a, b], [c, d]) => fraction(a * d, b * c),
};

// Whole numbers with + - * / ^ ! and brackets. Whatever has two readings, such as 8^1/3 or
// 7!/2! 3!, is refused. So is a power of 10, with which Python may see a rounded decimal.
function arithmetic(text) {
  const tokens = text.match(/\d+|\S/g) ?? [];
  let at = 0;
  const take = (...signs) => (signs.includes(tokens[at]) ? tokens[at++] : null);
  function sum() {
    let value = product();
    for (let sign; (sign = take("+", "-")); ) value = OPERATIONS[sign](value, product());
    return value;
  }
  function product() {
    let [value, sign] = [power(), "*"];
    for (;;) {
      const isBeside = sign === "*" && tokens[at - 1] === "!" && tokens[at + 1] === "!";
      if (!(sign = take("*", "/") ?? (isBeside && "*"))) return value;
      value = OPERATIONS[sign](value, power());
    }
  }
  function power() {
    if (take("-")) return OPERATIONS["-"]([0n, 1n], power());
    const [top, bottom] = atom();
    if (!take("^")) return [top, bottom];
    const n = count(atom());
    if (top === 10n || tokens[at] === "/" || tokens[at - 1] === "!") refuse();
    return fraction(top ** n, bottom ** n);
  }
  function atom() {
    let value;
    if (take("(")) (value = sum()), take(")") || refuse();
    else value = /^(0|[1-9]\d{0,11})$/.test(tokens[at]) ? [BigInt(tokens[at++]), 1n] : refuse();
    return take("!") ? [factorial(count(value)), 1n] : value;
  }
  const [top, bottom] = sum();
  if (at < tokens.length || bottom > 1e9 || Math.abs(Number(top)) > 1e12) refuse();
  return Number(top) / Number(bottom);
}

// `place` is that of a decimal's last digit, apart from zeros. Only a decimal may be rounded.
function number(text) {
  const decimal = DECIMAL.exec(text);
  if (!decimal) return { text, value: arithmetic(text) };
  const value = Number(`${decimal[1]}e${decimal[3] ? -2 : (decimal[2] ?? 0)}`);
  const [mantissa, power] = value.toExponential().split("e");
  const place = 10 ** (power - (mantissa.split(".")[1] ?? "").length);
  const isBlurred = Number.isInteger(value) && decimal[1].length > 15; // As 3.0000000000000001 is.
  if (isBlurred || Math.abs(value) > 1e12) refuse();
  return { text, value, place: Number.isInteger(value) ? null : place };
}

// The entries of the text. One number is a list of one.
function entries(text, right) {
  if (text.length > LONGEST) refuse();
  const plain = text.replaceAll("−", "-").replace(/[×·]/g, "*");
  if (typeof right === "number") return [number(plain)];
  const inside = /^\[(.*)\]$|^\((.*)\)$/.exec(plain)?.slice(1).join("") ?? plain;
  const items = inside.split(/, +/).map((item) => number(item.trim()));
  if (!right.list?.every((x) => typeof x === "number") || items.length !== right.list.length) {
    refuse();
  }
  return items;
}

// Python compares exact fractions, so it alone can settle a case that is on the edge.
function isWithin(gap, bound) {
  if (Math.abs(gap - bound) <= 1e-6 * bound) refuse();
  return gap < bound;
}

function isNear({ value, place }, right, { relative, absolute, digits }, rounded) {
  const [gap, size] = [Math.abs(value - right), Math.abs(right)];
  if (gap <= 1e-15 * size && place == null) return true;
  if (relative || absolute) return isWithin(gap, Math.max(relative * size, absolute));
  const isWhole = Math.abs(right - Math.round(right)) < 1e-8;
  // Whether a decimal that is this near is exact or rounded makes no difference to a verdict.
  if (gap <= 1e-10 * size && place && !isWhole) return true;
  if (gap <= 1e-5 * size + 1e-11 && (isWhole || !place || gap > 9e-7 * size || gap < 1e-8 * size)) {
    refuse();
  }
  if (!rounded || isWhole || !place) return false;
  const needed = 10 ** (Math.floor(Math.log10(Math.abs(value))) + 1 - digits);
  const isCutShort = place < 1.5 * needed && right / value > 1 && isWithin(gap, place);
  return gap < 1e-6 * size || isCutShort || isWithin(gap, Math.min(place, needed) / 2);
}

function judgeNumber(facts, text) {
  const given = entries(text, facts.right);
  const listed = (model) => (typeof model === "number" ? [model] : (model.list ?? []));
  const firstOff = (model, rounded, bounds = facts) =>
    given.findIndex((entry, i) => !isNear(entry, listed(model)[i], bounds, rounded));
  const fits = (model, rounded) => listed(model).length === given.length && firstOff(model, rounded) < 0;
  const mistake = (rounded) => facts.mistakes.find(({ answer }) => fits(answer, rounded));

  const shown = given.map((entry) => entry.text).join(", ");
  const reading = `Read as ${facts.right.list ? `[${shown}]` : shown}.`;
  const right = { verdict: "right", words: reading, html: facts.remark };
  const wrong = (words, html) => ({ verdict: "wrong", words: `${reading} ${words}`.trim(), html });
  if (fits(facts.right, false)) return right;
  const mayBeRight = fits(facts.right, true);
  if (mayBeRight && !mistake(true)) return right;
  const slip = mistake(!mayBeRight);
  if (slip) return wrong("", slip.feedback);
  if (mayBeRight) return wrong("A likely mistake rounds to that too. Give more digits, or a fraction.");

  const off = firstOff(facts.right, true);
  const where = facts.right.list ? `Look again at entry ${off + 1} of ${given.length}.` : "That isn't the answer.";
  const bounds = [facts.relative && `${+(100 * facts.relative).toPrecision(6)}%`, facts.absolute && `±${facts.absolute}`];
  const within = bounds.filter(Boolean).join(" or ");
  if (within) return wrong(`${where} It needs to be within ${within} of the true value.`);
  const target = listed(facts.right)[off];
  if (!given[off].place || Math.abs(given[off].value - target) > 0.02 * Math.abs(target)) return wrong(where);
  const isWhole = Math.abs(target - Math.round(target)) < 1e-8;
  const advice = isWhole ? ", but it is a whole number" : `: give at least ${facts.digits} right digits, or a fraction`;
  return wrong(`${where} It is close${advice}.`);
}

function judgeChoice(facts, chosen) {
  if (!chosen.every((x) => facts.options.includes(x))) refuse();
  const is = (options) => options.length === chosen.length && chosen.every((x) => options.includes(x));
  if (is(facts.right)) return { verdict: "right", html: facts.remark };
  const mistake = facts.mistakes.find(({ answer }) => is(answer));
  if (mistake) return { verdict: "wrong", html: mistake.feedback };
  if (chosen.every((x) => facts.right.includes(x))) {
    return { verdict: "wrong", words: "Nothing that you chose is wrong, but something is missing." };
  }
  return { verdict: "wrong", words: chosen.length === 1 ? "That isn't the one." : "Not all of those belong." };
}

/**
 * `given` has the typed text, or the chosen options. `words` is plain text; `html` is the course's.
 * A reply with `needsPython` is no verdict on the answer.
 */
export function judge(facts, given) {
  if (!given.join("").trim()) return { verdict: "unanswered" };
  try {
    return facts.kind === "choice" ? judgeChoice(facts, given) : judgeNumber(facts, given[0].trim());
  } catch (error) {
    if (!(error instanceof NeedsPython)) throw error;
    const length = facts.right.list?.length;
    const wanted = length ? `a list of ${length}, with a comma and a space between them, of ` : "";
    const words = `Judging that needs Python. By itself, this page reads only ${wanted}numbers such as 0.25, 3/7 or 5!/(2! 3!).`;
    return { verdict: "unreadable", needsPython: true, words };
  }
}
