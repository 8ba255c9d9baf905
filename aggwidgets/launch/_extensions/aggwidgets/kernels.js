// A notebook whose kernel has gone.

const ASKING_MS = 2000;

/** A new kernel knows nothing of the cells that were run. On opening, _reopening.py sees to that. */
export function dropPromptsWithKernel({ sessionContext, content }, change) {
  function drop() {
    for (const { model } of content.widgets) if (model.executionCount) model.executionCount = null;
  }
  const onLoss = () => content.model && change(drop);
  sessionContext.statusChanged.connect((_, status) => /restarting|dead/.test(status) && onLoss());
  sessionContext.kernelChanged.connect((_, { oldValue }) => oldValue && onLoss());
}

/** In a page that outlives its server, Shift+Enter would do nothing once there is another. */
export function restartWithServer({ serviceManager }, { sessionContext, context }) {
  const answers = () =>
    serviceManager.contents.get(context.path, { content: false }).then(Boolean, () => false);
  let isWaiting = false;
  sessionContext.connectionStatusChanged.connect(async (_, status) => {
    const kernel = sessionContext.session?.kernel;
    if (status === "connected" || !kernel || isWaiting) return;
    isWaiting = true;
    let wasDown = false;
    while (true) {
      await new Promise((done) => setTimeout(done, ASKING_MS));
      if (context.isDisposed) return;
      if (await answers()) break;
      wasDown = true;
    }
    isWaiting = false;
    if (!wasDown) return; // The kernel was just starting, or was shut down on purpose.
    await serviceManager.sessions.refreshRunning();
    if (!sessionContext.session) await sessionContext.changeKernel({ name: kernel.name });
  });
}
