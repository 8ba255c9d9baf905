// The page's side of the worker. It tells of each change of `state` with the event "change".

const PATIENCE_MS = 45_000;

export class Python extends EventTarget {
  state = "unstarted"; // Then "starting", "slow" if that takes long, and "ready" or "failed".
  onComm = () => {}; // Takes the widgets' messages.
  #worker; #timer; #record; #count = 0;
  #pending = new Map(); // By id, the requests that haven't been answered.
  #unsent = [];

  constructor(record) {
    super();
    this.#record = record;
  }

  get isIdle() {
    return this.state === "ready" && ![...this.#pending.values()].some(({ type }) => type === "run");
  }

  start() {
    if (this.#worker) return;
    try {
      this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    } catch {
      return this.#end("failed", "failed");
    }
    this.#become("starting");
    this.#worker.onmessage = ({ data }) => this.#receive(JSON.parse(data.json), data.buffers);
    this.#worker.onerror = () => this.#receive({ type: "failed" });
    this.#timer = setTimeout(() => this.#become("slow"), PATIENCE_MS);
    for (const message of this.#unsent.splice(0)) this.#worker.postMessage(message);
  }

  // A true interrupt needs headers that a static host can't send.
  stop() {
    this.#end("stopped", "unstarted");
    this.start();
  }

  // Promises the kernel's reply (see _kernel.py), or {interrupted: "stopped" | "crashed" | "failed"}.
  ask(request, onOutput) {
    if (this.state === "failed") return Promise.resolve({ interrupted: "failed" });
    return new Promise((resolve) => this.send({ ...request, record: this.#record.text() }, [], resolve, onOutput));
  }

  // Returns the request's id.
  send(request, buffers, onReply, onOutput) {
    const id = String(++this.#count);
    const message = { json: JSON.stringify({ ...request, id }), buffers };
    this.#pending.set(id, { type: request.type, onReply, onOutput });
    this.#worker ? this.#worker.postMessage(message) : this.#unsent.push(message);
    return id;
  }

  #receive(message, buffers) {
    const request = this.#pending.get(message.id);
    if (message.type === "ready") {
      this.#become("ready");
    } else if (message.type === "failed") {
      const hasRun = this.state === "ready";
      this.#end(hasRun ? "crashed" : "failed", "failed");
    } else if (message.type === "output") {
      request?.onOutput?.(message);
    } else if (message.type === "done") {
      this.#pending.delete(message.id);
      if (message.noted) this.#record.add(message.noted);
      request?.onReply(message);
    } else {
      this.onComm(message, buffers);
    }
  }

  #end(interrupted, state) {
    this.#worker?.terminate();
    [this.#worker, this.#unsent] = [null, []];
    const requests = [...this.#pending.values()];
    this.#pending.clear();
    this.#become(state);
    for (const { onReply } of requests) onReply({ interrupted });
  }

  #become(state) {
    clearTimeout(this.#timer);
    this.state = state;
    this.dispatchEvent(new Event("change"));
  }
}
