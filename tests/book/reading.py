"""A tab of the book in Chromium, used as a student would use it."""

import re
from importlib.resources import files

from playwright.sync_api import expect

from tests.browser.harness import _STALL
from tests.browser.shown import Shown

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 375, "height": 700}
AXE = (files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8")
VIOLATIONS = """async () => {
    document.querySelectorAll("article details").forEach((fold) => (fold.open = true));
    scrollTo({ top: 0, behavior: "instant" });
    await new Promise((done) => setTimeout(done, 400));  // Colours fade between themes.
    // The theme shows this button only while a reader scrolls up.
    document.querySelector("#pst-back-to-top")?.style.setProperty("display", "block");
    // Preloading would look for a style sheet's imports beside the page, where they aren't.
    const { violations } = await axe.run({ preload: false, resultTypes: ["violations"] });
    return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`);
}"""
NO_PYTHON = "window.Worker = function () { throw new Error('This browser has no workers.'); };"
# Counts the requests that Python hasn't answered.
_WATCH = """
window.Worker = class extends Worker {
    constructor(...given) {
        super(...given);
        window.unanswered = 0;
        this.addEventListener("message", ({ data }) => {
            if (data.json.startsWith('{"type": "done"')) window.unanswered--;
        });
    }
    postMessage(message) {
        window.unanswered++;
        super.postMessage(message);
    }
};"""
_QUIET = """async () => {
    const signs = ".aw-busy progress, .aw-running, .aw-unseen";
    const isBusy = () => unanswered || document.querySelector(signs);
    for (let calm = 0; calm < 8; calm = isBusy() ? 0 : calm + 1) {
        await new Promise((done) => setTimeout(done, 20));
    }
}"""


class Reader:
    """A tab, with the `problems` that it has met, and the bytes that its page has needed."""

    def __init__(self, context, address):
        self.page, self.address = context.new_page(), address
        self.problems, self.loaded = [], {}
        expect.set_options(timeout=60_000)
        self.page.set_default_timeout(120_000)
        self.page.add_init_script(_WATCH)
        self.page.on("pageerror", lambda error: self.note(error.message))
        self.page.on("console", lambda said: said.type == "error" and self.note(said.text))
        self.page.on("request", self._check_host)
        self.page.on("response", self._count)

    def _check_host(self, request):
        if not request.url.startswith((self.address, "blob:", "data:")):
            self.note(f"asks for {request.url}")

    def _count(self, response):
        self.loaded[response.url] = int(response.headers.get("content-length", 0))

    def note(self, *problems):
        page = self.page.url.removeprefix(self.address)
        self.problems += [f"{page}: {x}" for x in problems if _STALL not in x]

    def open(self, name):
        self.loaded.clear()
        self.page.goto(self.address + name)
        self.wait()

    def wait(self):
        self.page.locator("html[data-ready]").wait_for(state="attached")

    def wake(self):
        """Wait until every widget is live."""
        self.page.locator("html[data-awake=true]").wait_for(state="attached")
        self.settle()

    def settle(self):
        """Wait until Python has answered everything, and all background work is drawn."""
        self.page.evaluate(_QUIET)

    def widget(self, number=0):
        return Shown(self, self.page.locator(".aw-widgets .aw-output .aw").nth(number))

    def cell(self, holding):
        """The code cell that has these words in it now."""
        found = self.page.locator("div.cell", has=self.page.locator(".cm-editor", has_text=holding))
        tag = re.search(r"tag_cell-\d+", found.first.get_attribute("class"))[0]
        return self.page.locator(f".{tag}")

    def write(self, cell, code):
        cell.locator(".cm-content").click()
        self.page.keyboard.press("ControlOrMeta+A")
        self.page.keyboard.insert_text(code)

    def run(self, cell):
        cell.get_by_role("button", name="Run").click()
        self.settle()

    def answer(self, name, text):
        """Returns the reply."""
        form = self.page.locator(f"form[data-exercise={name}]")
        form.get_by_label("Your answer").fill(text)
        form.get_by_role("button", name="Check").click()
        return form.get_by_role("status")

    def download(self, control):
        with self.page.expect_download() as started:
            control.click()
        return started.value.path()

    def run_axe(self):
        self.page.evaluate(AXE)
        self.note(*self.page.evaluate(VIOLATIONS))

    def weight(self):
        """Fonts, MathJax and Python aside."""
        aside = "mathjax/|woff|/_python/"
        return sum(n for url, n in self.loaded.items() if not re.search(aside, url))
