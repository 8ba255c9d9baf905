"""Drive a notebook in JupyterLab, from a test, a benchmark or a script.

with jupyterlab() as notebook:
    plot = notebook.show("aw.MomentPlot()")
    plot.slide("merges t", 90)
    plot.screenshots("moment-plot")
"""

import ast
import re
import tempfile
from contextlib import contextmanager
from pathlib import Path

import nbformat
from playwright.sync_api import expect

from .launch import chromium, lab_server
from .shown import Shown

SCRATCH = "scratch.ipynb"
_WINDOW = {"width": 1280, "height": 1400}
_WIDGETS = "list(__import__('ipywidgets').widgets.widget._instances.values())"
_STALL = "[anywidget] Failed to initialize model"  # On a busy machine. The widgets recover.
_WAIT = f"[w.wait(120) for w in {_WIDGETS} if hasattr(w, '_session')]"
_WIPE = f"[w.close() for w in {_WIDGETS}]\n%reset -f\nimport aggwidgets as aw"


@contextmanager
def jupyterlab(lesson=None, *, scale=1, program=None, options=(), files=None):
    """A Notebook: the named lesson, or else an empty one.

    `scale` is the screen's density, and `files` what the folder holds beforehand, by name.
    """
    with (
        tempfile.TemporaryDirectory(" zoë's café", ignore_cleanup_errors=True) as home,
        chromium() as browser,
        lab_server(Path(home), program, options, files) as address,
        browser.new_page(viewport=_WINDOW, device_scale_factor=scale) as page,
    ):
        notebook = Notebook(page, address, Path(home) / "lessons")
        if lesson is None:
            notebook.reset()
        else:
            notebook.open(lesson)
        yield notebook
        notebook.check()


class Notebook:
    """The notebook in front. `folder` is the one being served, and `landing` what opened first."""

    def __init__(self, page, address, folder):
        self.page, self.folder = page, folder
        self._problems = []
        page.set_default_timeout(60_000)
        expect.set_options(timeout=60_000)
        page.on("pageerror", lambda error: self._problems.append(error.stack or error.message))
        page.add_init_script(path=Path(__file__).with_name("page.js"))
        page.goto(address)
        page.wait_for_function("aw.panel?.context?.path")
        page.evaluate("jupyterapp.restored")
        self.landing = self._name = page.evaluate("aw.panel.context.path")
        page.evaluate("jupyterapp.shell.collapseLeft()")
        page.wait_for_function("name => aw.isReady(name)", arg=self._name)
        blank = nbformat.v4.new_notebook()
        blank.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(blank, folder / SCRATCH)

    def open(self, name):
        """Bring a notebook of the served folder to the front, with its own kernel."""
        self._command("docmanager:open", path=name)
        self.page.wait_for_function("name => aw.isReady(name)", arg=name)
        self._name = name

    def reset(self):
        """Go to the empty notebook, with no widgets and no names but `aw`."""
        self.open(SCRATCH)
        self.page.evaluate("aw.wipe()")
        self._evaluate(_WIPE)
        self.page.set_viewport_size(_WINDOW)
        self.theme("Light")

    def reload(self):
        """Reload the page. The kernels go on."""
        self.page.reload()
        self.page.wait_for_function("aw.panel?.context?.path")
        self.page.evaluate("jupyterapp.restored")
        self.open(self._name)

    def restart_kernel(self):
        self.page.evaluate("aw.panel.sessionContext.restartKernel()")
        self.page.evaluate("aw.pending.clear()")
        self.open(self._name)

    def run(self, code, *, settle=True):
        """Add a cell and run it. Returns the cell's Locator."""
        index = self.page.evaluate("code => aw.runCell(code)", code)
        self.settle() if settle else self.check()
        return self.root.locator(".jp-Cell").nth(index)

    def show(self, code, *, settle=True):
        """Run a cell that displays a widget."""
        return self._shown(self.run(code, settle=settle).locator(".aw").last)

    def run_all(self):
        self._command("notebook:run-all-cells")
        self.settle()

    def widgets(self):
        """The package's widgets in this notebook, from the top."""
        views = self.root.locator(".jp-OutputArea-output > .aw")
        views.first.wait_for(state="attached")
        return [self._shown(view) for view in views.all()]

    def value(self, expression):
        """The value of an expression in the kernel, whose repr must be a literal."""
        return ast.literal_eval(ast.literal_eval(self._evaluate("", f"repr({expression})")))

    def settle(self):
        """Wait until every control has been answered, and all background work is drawn."""
        self.page.evaluate("aw.quiet()")
        self._evaluate(_WAIT)
        self.page.evaluate("aw.quiet()")
        self.check()

    def check(self):
        """Fail on any page error, traceback or warning since the last check."""
        errors = [error for error in self._problems if _STALL not in error]
        problems = errors + self.page.evaluate("aw.problems.splice(0)")
        self._problems.clear()
        assert not problems, re.sub(r"\x1b\[[0-9;]*m", "", "\n\n".join(problems))

    def theme(self, name):
        """Switch to the "Light" or the "Dark" theme."""
        body = self.page.locator(f'body[data-jp-theme-name="JupyterLab {name}"]')
        if not body.count():
            self._command("apputils:change-theme", theme=f"JupyterLab {name}")
            body.wait_for(state="attached")
            self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    @contextmanager
    def narrow(self):
        """A window 700 px wide."""
        self.page.set_viewport_size({**_WINDOW, "width": 700})
        self.page.wait_for_function("aw.panel.node.offsetWidth < 700")
        self.page.evaluate("aw.quiet()")
        try:
            yield
        finally:
            self.page.set_viewport_size(_WINDOW)
            self.page.wait_for_function("aw.panel.node.offsetWidth > 700")

    @contextmanager
    def phone(self):
        """A touch screen 375 px wide. Yields touch(*points), which slides a finger along them."""
        browser = self.page.context.new_cdp_session(self.page)

        def touch(*points):
            for i, (x, y) in enumerate(points):
                kind, at = "touchMove" if i else "touchStart", [{"x": x, "y": y}]
                browser.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": at})
            browser.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
            self.settle()

        self.page.set_viewport_size({"width": 375, "height": 2600})
        browser.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
        self.page.wait_for_function("aw.panel.node.offsetWidth <= 375")
        try:
            yield touch
        finally:
            browser.send("Emulation.setTouchEmulationEnabled", {"enabled": False})
            browser.detach()
            self.page.set_viewport_size(_WINDOW)

    @property
    def root(self):
        return self.page.locator(f'[id="{self.page.evaluate("aw.panel.id")}"]')

    def _shown(self, view):
        view.scroll_into_view_if_needed()
        view.locator(".aw-scene").wait_for()
        self.page.evaluate("aw.quiet()")
        return Shown(self, view)

    def _command(self, name, **arguments):
        run = "async ([name, args]) => void (await jupyterapp.commands.execute(name, args))"
        self.page.evaluate(run, [name, arguments])

    def _evaluate(self, code, expression="None"):
        return self.page.evaluate("([c, e]) => aw.evaluate(c, e)", [code, expression])
