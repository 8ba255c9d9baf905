"""What a student leaves behind: in their folder of lessons, and in their browser."""

import contextlib
import os
import tempfile
from pathlib import Path
from unittest.mock import patch

from aggwidgets.cli import main
from aggwidgets.course import check, guess, progress, solution
from tests.book.serving import serving
from tests.browser.launch import chromium

OWN_FILES = ["my-progress.jsonl", ".aggwidgets-lessons.json"]
GUESSES = {
    "singles-left": 12.0,
    "last-merge": "60 and 40",
    "sketch-the-means": [16.0, 9.5, 6.0, 3.5, 2.0, 1.0, 0.5, 0.0],
}


def folder_after_an_evening():
    """The record and the manifest as text, and what `progress` makes of them."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        assert main(["lessons", "."]) == 0
        with patch.dict(os.environ, AGGWIDGETS_PROGRESS="on"):
            check("two-dimers", 4)
            check("two-dimers", "1/3")
            solution("max-kernel-histories")
            check("max-kernel-histories", 84)
            check("hooks-and-eyes", "s + g")
            guessed = {name: _commit(name, value) for name, value in GUESSES.items()}
        files = {name: Path(name).read_text(encoding="utf-8") for name in OWN_FILES}
        return {"files": files, "summary": repr(progress()).partition("\n")[0], "guessed": guessed}


def _commit(name, value):
    card = guess(name)
    card._state = {"guess": value, "revealed": True}
    return card.guessed


def storage_after_reading_the_book():
    """By page, the browser's storage after each kind of guess and answer, and what was on show."""
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        assert main(["book", scratch, "--only", "0,1,5,6"]) == 0
        with serving(scratch) as address:
            pages = sorted(Path(scratch).glob("lessons/*.html"))
            return {path.name: _use(browser, f"{address}lessons/{path.name}") for path in pages}


def _use(browser, address):
    page = browser.new_page()
    page.goto(address)
    page.locator("html[data-ready]").wait_for(state="attached")
    for card in page.locator(".aw-guess").all():
        control = card.locator("[role=slider], input").first
        control.check() if control.get_attribute("type") == "radio" else control.press("ArrowUp")
        card.get_by_role("button", name="That's my guess").click()
    for form in page.locator("form[data-exercise]").all():
        box = form.locator("input").first
        box.check() if box.get_attribute("type") else box.fill("1/3")
        form.get_by_role("button", name="Check").click()
    return {"storage": page.evaluate("({ ...localStorage })"), "shown": shown(page)}


def shown(page):
    """By name, each guess that was made, and each answer with its verdict."""
    return page.evaluate("""() => Object.fromEntries([
        ...[...document.querySelectorAll("[data-guess]:has(.aw-revealed)")].map((x) =>
            [`guess ${x.dataset.guess}`, x.querySelector(".aw-outcome").textContent]),
        ...[...document.querySelectorAll("form[data-exercise]:has([data-verdict])")].map((x) =>
            [`answer ${x.dataset.exercise}`, new FormData(x).getAll("answer")]),
    ])""")
