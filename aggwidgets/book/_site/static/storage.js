// A reader's work, which is kept in this browser and nowhere else. docs/book.md has the format.

const PREFIX = "aggwidgets/1/";
const WORK = /^(answer|draft|guess|code)\//;
const unsaved = new Map(); // A browser may refuse storage. Then the work lasts as long as the page.

export function kept(key) {
  if (unsaved.has(key)) return unsaved.get(key);
  try {
    return JSON.parse(localStorage.getItem(PREFIX + key));
  } catch {
    return null;
  }
}

// With a value of null, it forgets.
export function keep(key, value) {
  try {
    if (value === null) localStorage.removeItem(PREFIX + key);
    else localStorage.setItem(PREFIX + key, JSON.stringify(value));
    unsaved.delete(key);
  } catch {
    unsaved.set(key, value);
    document.documentElement.dataset.unsaved = "true";
  }
}

// The names and values of all that is kept under a kind, such as "answer".
export function everyKept(kind) {
  let stored = [];
  try {
    stored = Object.keys(localStorage).filter((x) => x.startsWith(PREFIX)).map((x) => x.slice(PREFIX.length));
  } catch {}
  const keys = [...new Set([...stored, ...unsaved.keys()])].filter((key) => key.startsWith(`${kind}/`));
  return keys.map((key) => [key.slice(kind.length + 1), kept(key)]).filter(([, value]) => value !== null);
}

function entriesOf(text) {
  return text.split("\n").flatMap((line) => {
    try {
      const entry = JSON.parse(line);
      return entry.version === 1 && typeof entry.event === "string" && typeof entry.name === "string" ? [entry] : [];
    } catch {
      return [];
    }
  });
}

const lines = (entries) => entries.map((entry) => `${JSON.stringify(entry)}\n`).join("");

// The record of progress, in the lines of my-progress.jsonl (see course/record/_log.py).
export const record = {
  text: () => String(kept("record") ?? ""),

  entry: (event, name) => entriesOf(record.text()).find((x) => x.event === event && x.name === name),

  // Only the first time that something is done counts. Returns how many lines were new.
  add(text) {
    const known = new Set(entriesOf(record.text()).map((x) => `${x.event} ${x.name}`));
    const isNew = ({ event, name }) => !known.has(`${event} ${name}`) && known.add(`${event} ${name}`);
    const fresh = entriesOf(text).filter((entry) => entry.event !== "kept" && isNew(entry));
    if (fresh.length) {
      keep("record", record.text() + lines(fresh));
      document.dispatchEvent(new Event("aw-record-changed"));
    }
    return fresh.length;
  },

  note(event, name, guess) {
    const time = new Date().toISOString().replace(/\.\d+/, "");
    record.add(lines([{ version: 1, time, event, name, guess }]));
  },

  // With the work itself, in lines that Python passes over.
  withWork() {
    const work = ["answer", "draft", "guess", "code"].flatMap((kind) =>
      everyKept(kind).map(([name, value]) => ({ version: 1, event: "kept", name: `${kind}/${name}`, value })));
    return record.text() + lines(work);
  },

  // Returns how many things were new here, or null if the text is no record. It replaces nothing.
  load(text) {
    const entries = entriesOf(text.replace(/^\uFEFF/, ""));
    const work = entries.filter((x) => x.event === "kept" && WORK.test(x.name) && kept(x.name) === null);
    for (const { name, value } of work) keep(name, value ?? null);
    return entries.length ? record.add(lines(entries)) + work.length : null;
  },
};
