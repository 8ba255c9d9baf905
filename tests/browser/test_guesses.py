"""Guesses and progress, as a student meets them in JupyterLab."""

import pytest
from playwright.sync_api import expect

from aggwidgets.course import exercises
from aggwidgets.course.record._log import FILE_NAME, SWITCH, read

from .test_accessibility import violations

WHY = "why='Since $x^2$ grows.'"
CHOICE = (
    f"ChoiceGuess('Which $K$?', options=['$K=1$', '$K=sg$', 'neither'], right='neither', {WHY})"
)
NUMBER = f"NumberGuess('How many?', right=22, {WHY})"
WAYS = f"NumberGuess('How many?', right=3e6, low=1, high=1e8, log=True, {WHY})"
BARS = f"SketchGuess('Draw.', x=range(1, 5), right=[8, 4, 2, 1], high=10, x_label='s', {WHY})"
CURVE = f"SketchGuess('Draw.', x=range(21), right=range(21), high=40, curve=True, {WHY})"


def ask(notebook, code):
    cell = notebook.run(f"from aggwidgets.course import *\nasked = guess({code})\nasked")
    card = cell.locator(".aw-guess")
    card.scroll_into_view_if_needed()
    return card


def drag(area, *points):
    box, mouse = area.bounding_box(), area.page.mouse
    for i, (x, y) in enumerate(points):
        mouse.move(box["x"] + x * box["width"], box["y"] + (1 - y) * box["height"])
        if i == 0:
            mouse.down()
    mouse.up()


def committed(notebook, card):
    card.get_by_role("button", name="That's my guess").click()
    notebook.settle()
    return notebook.value("asked.guessed")


@pytest.mark.parametrize("code", [CHOICE, NUMBER, BARS], ids=["choice", "number", "sketch"])
def test_the_truth_waits_for_a_commitment_or_a_plea(notebook, code):
    card = ask(notebook, code)
    assert committed(notebook, card) is None
    expect(card).to_contain_text("Make a guess first")
    expect(card.locator(".aw-why:visible, .aw-true:visible, .aw-right")).to_have_count(0)
    assert violations(notebook) == []
    card.get_by_role("button", name="Just show me").click()
    expect(card.locator(".aw-why math")).to_be_visible()
    expect(card.locator("path.aw-true, .aw-pin.aw-true, .aw-right").first).to_be_visible()
    assert card.bounding_box()["height"] < 600
    assert violations(notebook) == []


@pytest.mark.parametrize(
    ("code", "keys", "expected", "outcome"),
    [
        (CHOICE, "ArrowDown", "$K=sg$", "Not this time."),
        (CHOICE, "ArrowDown ArrowDown", "neither", "You guessed right."),
        (NUMBER, "Home PageUp ArrowRight", 11, "Your 11 was too low by a factor of 2."),
        (NUMBER, "Tab 4 5 / 2", 22.5, "Your 22.5 was very close."),
        (WAYS, "Tab 3 , 0 0 0 , 0 0 0", 3e6, "Spot on."),
        (BARS, "ArrowUp ArrowUp End PageUp", [0.6, 0, 0, 2.4], "s = 1: you drew 0.6"),
        (CURVE, "ArrowRight PageUp", [0, 4, 8, 4] + [0] * 17, "the truth is 20."),
    ],
    ids=["wrong", "right", "line", "typed", "typed-log", "bars", "curve"],
)
def test_the_keyboard_alone_makes_a_guess(notebook, code, keys, expected, outcome):
    card = ask(notebook, code)
    card.locator("[role=slider], input").first.focus()
    for key in [*keys.split(), "Enter"]:
        notebook.page.keyboard.press(key)
    expect(card.locator(".aw-outcome")).to_contain_text(outcome)
    notebook.settle()
    assert notebook.value("asked.guessed") == expected


def test_a_drag_draws_what_it_passes_over(notebook):
    card = ask(notebook, BARS)
    drag(card.locator(".aw-plot"), (0.1, 0.9), (0.9, 0.3))
    assert committed(notebook, card) == pytest.approx([9, 7, 5, 3], abs=0.11)
    before = card.locator(".aw-plot svg").inner_html()
    drag(card.locator(".aw-plot"), (0.1, 0.1))
    assert card.locator(".aw-plot svg").inner_html() == before
    card = ask(notebook, WAYS)
    drag(card.locator(".aw-line"), (0.1, 0.5), (0.75, 0.5))
    assert committed(notebook, card) == pytest.approx(1e6, rel=0.11)


def test_hiding_the_answer_keeps_the_guess(notebook):
    card = ask(notebook, NUMBER)
    card.locator("input").fill("30")
    assert committed(notebook, card) == 30
    card.get_by_role("button", name="Hide the answer").click()
    expect(card.locator(".aw-why")).to_be_hidden()
    expect(card.locator("input")).to_have_value("30")
    notebook.settle()
    assert notebook.value("(asked.guessed, asked.revealed)") == (30, False)


def test_a_number_off_the_scale_is_no_guess(notebook):
    card = ask(notebook, NUMBER)
    card.locator("input").fill("101")
    assert committed(notebook, card) is None
    expect(card).to_contain_text("Type a number from 0 to 100.")


def test_a_guess_and_an_opened_solution_go_on_the_record(notebook):
    name = next(iter(exercises.by_name("GUESSES")))
    notebook.run(f"import os; os.environ['{SWITCH}'] = 'on'")
    try:
        card = ask(notebook, repr(name))
        card.locator("[role=slider], input").first.press("ArrowUp")
        mine = committed(notebook, card)
        expect(ask(notebook, repr(name)).locator(".aw-why")).to_be_visible()

        cell = notebook.run("check('two-dimers', 77)")
        while (closed := cell.locator("details:not([open]) > summary:visible")).count():
            assert "saw-solution" not in [entry.event for entry in read(notebook.folder)]
            closed.first.click()
            notebook.settle()
        assert read(notebook.folder) == [
            ("guessed", name, mine),
            ("tried", "two-dimers", None),
            ("saw-solution", "two-dimers", None),
        ]
        notebook.page.evaluate("aw.wipe()")
        expect(notebook.run("progress()").locator(".aw-map")).to_contain_text("Go on with")
        assert violations(notebook) == []
    finally:
        notebook.run(f"os.environ['{SWITCH}'] = 'off'")
        (notebook.folder / FILE_NAME).unlink(missing_ok=True)
