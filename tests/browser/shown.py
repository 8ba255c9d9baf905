"""A widget on the page, used as a student would use it."""

import json
import re
from pathlib import Path

_CUT_OFF = """(root) => [...root.querySelectorAll(".aw-view div:not([data-more])")]
  .filter((box) => getComputedStyle(box).overflowX !== "visible")
  .filter((box) => box.scrollWidth > box.clientWidth + 1 || box.scrollHeight > box.clientHeight + 2)
  .map((box) => box.textContent.slice(0, 60))"""


class Shown:
    """Controls are named by their labels. Each action waits until its answer is drawn."""

    def __init__(self, notebook, root):
        self.notebook, self.root = notebook, root

    @property
    def text(self):
        """The words on screen, the pictures' included, with single spaces."""
        words = self.root.inner_text()
        for menu in self.root.locator("select").all_inner_texts():
            words = words.replace(menu, "")  # A closed list's options aren't on screen.
        return " ".join(words.split())

    @property
    def message(self):
        return self.root.locator(".aw-message").inner_text().strip()

    @property
    def code(self):
        """The Python line under the picture, if that part is open."""
        return self.root.locator(".aw-footer code").inner_text()

    @property
    def picture(self):
        return self.root.locator(".aw-picture").inner_html()

    def handle(self, label):
        return self.root.get_by_role("slider", name=label, exact=True)

    def slide(self, label, value):
        """Set a slider, by typing in the number beside it."""
        self._enter(self.root.locator(f'[aria-label="{label}, typed"]:visible'), value)

    def press(self, label, key, times=1):
        """Press a key, such as "ArrowRight", on a slider's handle."""
        self.handle(label).focus()
        for _ in range(times):
            self.notebook.page.keyboard.press(key)
        self.notebook.settle()

    def drag(self, label, share, steps=20):
        """Drag a slider's handle to this share of the way along. This alone doesn't wait."""
        handle, mouse = self.handle(label), self.notebook.page.mouse
        handle.hover()
        track = handle.locator("xpath=ancestor::*[contains(@class, 'noUi-base')]").bounding_box()
        mouse.down()
        mouse.move(track["x"] + share * track["width"], track["y"], steps=steps)
        mouse.up()

    def type(self, label, text):
        self._enter(self.root.get_by_label(label, exact=True), text)

    def click(self, key):
        """Click the element with this data-key."""
        self._click(self.root.locator(f"[data-key={json.dumps(key, ensure_ascii=False)}]").first)

    def button(self, name):
        self._click(self.root.get_by_role("button", name=name, exact=True))

    def check(self, label):
        """Click a checkbox."""
        self._click(self.root.get_by_role("checkbox", name=label, exact=True))

    def choose(self, option):
        """Choose this option, in whichever list has it."""
        wanted = self.notebook.page.locator("option", has_text=re.compile(f"^{re.escape(option)}$"))
        self.root.locator("select", has=wanted).first.select_option(label=option)
        self.notebook.settle()

    def download(self, kind):
        """The name and the bytes of the file that the PNG, SVG or CSV button gives."""
        if not self.root.locator(f'[data-key="save:{kind}"]').count():
            self.button("Show all")
        with self.notebook.page.expect_download() as started:
            self.click(f"save:{kind}")
        return started.value.suggested_filename, Path(started.value.path()).read_bytes()

    def overflow(self):
        """How many pixels the widget's content sticks out to the right."""
        return self.root.evaluate("el => el.scrollWidth - el.clientWidth")

    def cut_off(self):
        """The start of the text of each box that hides a part of its content, with no cue."""
        return self.root.evaluate(_CUT_OFF)

    def screenshot(self, path):
        self.notebook.page.mouse.move(0, 0)
        self.root.screenshot(path=path)

    def screenshots(self, stem):
        """Write STEM-light.png, STEM-narrow.png and STEM-dark.png."""
        self.screenshot(f"{stem}-light.png")
        with self.notebook.narrow():
            self.screenshot(f"{stem}-narrow.png")
        self.notebook.theme("Dark")
        self.screenshot(f"{stem}-dark.png")
        self.notebook.theme("Light")

    def _enter(self, box, text):
        box.fill(str(text))
        box.press("Enter")
        self.notebook.settle()

    def _click(self, target):
        target.click()
        self.notebook.settle()
