// A JupyterLab extension that needs no build. JupyterLab asks only for a "container" with init()
// and get(), and all that we use is reached through the `app` that it gives to a plugin.
// These files aren't in a folder named "static", which browsers would be told to cache for good.
(() => {
  const here = document.currentScript.src;
  const load = (name) => import(new URL(`${name}.js`, here));

  async function get() {
    const [saving, reading, kernels] = await Promise.all(["saving", "reading", "kernels"].map(load));
    function activate(app) {
      const forEach = (factory, extend) =>
        app.docRegistry.addWidgetExtension(factory, {
          createNew: (widget, context) => void extend(widget, context),
        });
      forEach("Editor", (widget, context) => saving.keepSaved(app, widget, context));
      forEach("Notebook", (panel, context) => {
        saving.keepSaved(app, panel, context, {
          beforeSave: (saved) => reading.markPlace(context, saved),
          aroundRevert: (revert) => reading.stayInPlace(panel.content, revert),
        });
        reading.openAtPlace(panel);
        kernels.restartWithServer(app, panel);
        kernels.dropPromptsWithKernel(panel, (drop) => saving.changeQuietly(context, drop));
      });
      reading.keepOutputsInSight(app);
    }
    return () => ({ __esModule: true, default: { id: "aggwidgets:lessons", autoStart: true, activate } });
  }

  (window._JUPYTERLAB ??= {}).aggwidgets = { init() {}, get };
})();
