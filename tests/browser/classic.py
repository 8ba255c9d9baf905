"""Drive the classic Notebook 6, which is the front end for ipywidgets 7 that runs anywhere."""

import ast
import re
from contextlib import contextmanager

from playwright.sync_api import expect

from .launch import chromium, jupyter_server
from .shown import Shown

_PATIENCE = 300_000  # Milliseconds. A first cell may install the package.
_READY = "window.Jupyter?.notebook?._fully_loaded && Jupyter.notebook.kernel?.widget_manager"
# ipywidgets 7 raises this on closing any widget that is on screen, once it has taken it away.
_ON_CLOSING = re.compile(r"TypeError: Cannot convert undefined or null .*\n.*jupyter-js-widgets/")
_EVALUATE = """(expression) => new Promise((done) => {
  const callbacks = { shell: { reply: ({ content }) => done(content.user_expressions.value) } };
  Jupyter.notebook.kernel.execute("", callbacks, { user_expressions: { value: expression } });
})"""
_RUN = """(code) => {
  const cell = Jupyter.notebook.insert_cell_at_bottom("code");
  cell.set_text(code);
  cell.execute();
  return Jupyter.notebook.ncells() - 1;
}"""
# A callback's exception never reaches a cell, but it does pass through here.
_LISTEN = """() => {
  window.problems = [];
  Jupyter.notebook.set_autosave_interval(0);
  Jupyter.notebook.kernel.ws.addEventListener("message", ({ data }) => {
    const { header, content } = typeof data === "string" ? JSON.parse(data) : {};
    if (header?.msg_type === "error") problems.push(content.traceback.join("\\n"));
    if (header?.msg_type === "stream" && content.name === "stderr") problems.push(content.text);
  });
}"""


@contextmanager
def classic_notebook(python, home, name):
    """The notebook `name` of the folder home/lessons, served and run by this Python."""
    command = [python, "-m", "notebook", home / "lessons", "--allow-root"]
    with (
        chromium() as browser,
        jupyter_server(home, command) as address,
        browser.new_page(viewport={"width": 1280, "height": 1400}) as page,
    ):
        notebook = Classic(page, address.replace("/?", f"/notebooks/{name}?"))
        yield notebook
        notebook.settle()


class Classic:
    """What `Notebook` in harness.py does in JupyterLab, as far as `Shown` needs it."""

    def __init__(self, page, address):
        self.page, self._problems = page, []
        page.set_default_timeout(_PATIENCE)
        expect.set_options(timeout=60_000)
        page.on("pageerror", lambda error: self._problems.append(error.stack or error.message))
        page.goto(address)
        page.wait_for_function(f"Boolean({_READY}) && Jupyter.notebook.kernel.is_connected()")
        page.evaluate(_LISTEN)

    def run(self, code):
        """Add a cell and run it. Returns the cell's Locator."""
        index = self.page.evaluate(_RUN, code)
        self.settle()
        return self.page.locator("#notebook .cell").nth(index)

    def show(self, code):
        view = self.run(code).locator(".aw").last
        view.locator(".aw-scene").scroll_into_view_if_needed()
        return Shown(self, view)

    def run_all(self):
        self.page.evaluate("Jupyter.notebook.execute_all_cells()")
        self.settle()

    def value(self, expression):
        """The value of an expression in the kernel, whose repr must be a literal."""
        answer = self.page.evaluate(_EVALUATE, f"repr({expression})")
        assert answer["status"] == "ok", answer
        return ast.literal_eval(ast.literal_eval(answer["data"]["text/plain"]))

    def settle(self):
        """Wait for the kernel to answer all that was sent. Fail on any error or warning."""
        for _ in range(2):  # A control holds its next value back until the last is answered.
            self.page.wait_for_timeout(100)
            self.page.evaluate(_EVALUATE, "None")
        problems = [problem for problem in self._problems if not _ON_CLOSING.match(problem)]
        problems += self.page.evaluate("problems.splice(0)")
        self._problems.clear()
        assert not problems, re.sub(r"\x1b\[[0-9;]*m", "", "\n\n".join(problems))
