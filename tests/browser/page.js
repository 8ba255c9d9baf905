// Runs in JupyterLab's page, and gives the tests `window.aw`.
window.aw = {
  problems: [],
  pending: new Set(),
  watched: new WeakSet(),
  lastMessage: 0,

  get panel() { return window.jupyterapp?.shell.currentWidget; },
  get kernel() { return this.panel?.sessionContext?.session?.kernel; },

  isReady(name) {
    const kernel = this.kernel;
    if (this.panel?.context?.path !== name || kernel?.connectionStatus !== "connected") return false;
    if (!this.watched.has(kernel)) {
      this.watched.add(kernel);
      kernel.anyMessage.connect((_, { msg, direction }) => this.note(msg, direction));
    }
    return this.panel.sessionContext.isReady && this.panel.context.isReady;
  },

  // A callback's exception never reaches a cell, but it does pass through here.
  note({ header, parent_header, content }, direction) {
    this.lastMessage = performance.now();
    if (direction === "send" && header.msg_type === "comm_msg") this.pending.add(header.msg_id);
    if (content.execution_state === "idle") this.pending.delete(parent_header.msg_id);
    if (header.msg_type === "error") this.problems.push(content.traceback.join("\n"));
    if (header.msg_type === "stream" && content.name === "stderr") {
      // JupyterLab asks each new kernel for its widgets, before ipywidgets is there to answer.
      const text = content.text.replace(/^No such comm.*$/gm, "").trim();
      if (text) this.problems.push(text);
    }
  },

  async quiet() {
    const deadline = performance.now() + 60_000;
    do {
      if (performance.now() > deadline) throw new Error("The kernel didn't answer a control.");
      await new Promise((done) => setTimeout(done, 20));
    } while (this.pending.size || performance.now() - this.lastMessage < 40);
    await new Promise(requestAnimationFrame);
  },

  async evaluate(code, expression) {
    const request = { code, silent: true, user_expressions: { value: expression } };
    const { content } = await this.kernel.requestExecute(request).done;
    const answer = content.user_expressions?.value ?? content;
    if (answer.status !== "ok") throw new Error(`${answer.ename}: ${answer.evalue}`);
    return answer.data["text/plain"];
  },

  async runCell(source) {
    const notebook = this.panel.content;
    const index = notebook.widgets.length;
    notebook.model.sharedModel.insertCell(index, { cell_type: "code", source, metadata: { trusted: true } });
    notebook.activeCellIndex = index;
    notebook.deselectAll();
    await notebook.widgets[index].ready;
    await jupyterapp.commands.execute("notebook:run-cell");
    return index;
  },

  wipe() {
    const cells = this.panel.content.model.sharedModel;
    cells.deleteCellRange(0, cells.cells.length);
  },
};
