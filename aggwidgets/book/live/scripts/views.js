// Shows Python's widgets, with Jupyter's own manager, and carries their messages.

import { libraries } from "./settings.js";

function load(name) {
  return new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), { src: new URL(name, libraries), async: false, onload, onerror }));
  });
}

async function newManager() {
  await Promise.all([load("require.js"), load("html-manager.js")]);
  requirejs.config({ baseUrl: libraries.href, paths: { "@jupyter-widgets/html-manager": "html-manager" }, waitSeconds: 0 });
  const loader = (name) => new Promise((resolve, reject) => requirejs([name], resolve, reject));
  const [{ HTMLManager }] = await Promise.all([loader("@jupyter-widgets/html-manager"), loader("anywidget")]);
  return new HTMLManager({ loader });
}

// The manager's end of one widget's channel. Messages wait until its model listens.
class Channel {
  target_name = "jupyter.widget";
  #python; #listener; #early = []; #onClose;

  constructor(python, id) {
    [this.#python, this.comm_id] = [python, id];
  }

  send(data, callbacks, _metadata, buffers = []) {
    const bytes = buffers.map((x) => (ArrayBuffer.isView(x) ? new Uint8Array(x.buffer, x.byteOffset, x.byteLength) : new Uint8Array(x)));
    // A model holds back further changes until it hears that the kernel is idle.
    const idle = () => callbacks?.iopub?.status?.({ content: { execution_state: "idle" } });
    return this.#python.send({ type: "comm", comm: this.comm_id, data }, bytes, idle);
  }

  receive(message) {
    this.#listener ? this.#listener(message) : this.#early.push(message);
  }

  on_msg(listener) {
    this.#listener = listener;
    this.#early.splice(0).forEach(listener);
  }

  on_close(listener) {
    this.#onClose = listener;
  }

  closed(message) {
    this.#onClose?.(message);
  }

  close() {}
}

// Returns show(model, element), whose promise is kept once the widget's view is in the element.
export function connectViews(python) {
  const channels = new Map();
  let manager;
  const prepare = () => (manager ??= newManager().catch((error) => ((manager = null), Promise.reject(error))));
  python.addEventListener("change", () => python.state === "starting" && prepare().catch(console.warn));

  python.onComm = async ({ type, comm, data, metadata, cause }, bytes = []) => {
    const buffers = bytes.map((x) => new DataView(x.buffer, x.byteOffset, x.byteLength));
    const message = { content: { comm_id: comm, data }, metadata, buffers, parent_header: { msg_id: cause } };
    const ready = await prepare();
    if (type === "comm_open") {
      channels.set(comm, new Channel(python, comm));
      ready.handle_comm_open(channels.get(comm), message);
    } else if (type === "comm_msg") {
      channels.get(comm)?.receive(message);
    } else {
      channels.get(comm)?.closed(message);
      channels.delete(comm);
    }
  };

  return async (model, element) => {
    const ready = await prepare();
    MathJax.Hub ??= { Queue() {} }; // The controls take any MathJax for version 2. Our labels need none.
    await ready.display_view(ready.create_view(await ready.get_model(model)), element);
  };
}
