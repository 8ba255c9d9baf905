"""Each instruction of the tour and Part I, followed as it is written, in the live book."""

import ast
import re
from collections import defaultdict

import pytest
from playwright.sync_api import expect

from aggwidgets.book._frames import widget_places
from aggwidgets.course import exercises
from tools import lesson_measures

pytestmark = [pytest.mark.slow, pytest.mark.browser]

PART_ONE = {name: x for name, x in lesson_measures.lessons().items() if name < "09"}
STEPS = defaultdict(list)


def follows(lesson, widget, *words):
    """The function does what these words of the lesson ask, on its widget of this number."""
    return lambda step: STEPS[lesson].append((widget, words, step))


def keys(w, kind):
    found = w.root.locator(f'[data-key^="{kind}:"]')
    return [each.get_attribute("data-key") for each in found.all()]


@follows("00", 0, "Press play, or drag $t$", "Stop at $t = 60$")
def _(w):
    w.root.get_by_role("button", name="Play or pause").click()
    expect(w.root).not_to_contain_text("t = 0:")
    w.button("Play or pause")
    w.slide("merges t", 60)
    assert "t = 60: 40 clusters" in w.text


@follows("00", 1, "Drag $t$, and try three kernels")
def _(w):
    w.drag("merges t", 1)
    for kernel in "constant", "product", "additive":
        w.choose(kernel)
        assert f"{kernel} kernel, N = 100, t = 99" in w.text and "simulated, 10,000 runs" in w.text


@follows("01", 0, "Check the table's two entries", "Type the kernel `100(s+g)`")
def _(w):
    assert "85 153×2" in w.text
    w.type("K(s, g) =", "100(s+g)")
    assert "85 153×200" in w.text


@follows("01", 0, "Choose the product kernel, and go on to $t = 15$")
def _(w):
    w.choose("product")
    w.slide("merges t", 15)
    assert "t = 15: 5 clusters" in w.text


@follows("02", 0, "Swap two monomers inside the trimer", "How many rows give the partition")
def _(w):
    w.click("bead:0")
    w.click("bead:1")
    assert "the same partition" in w.text and "12" in w.text


@follows("02", 1, "Look for a change that gives a new row and the old partition")
def _(w):
    w.button("Swap equal clusters")
    assert "the same partition" in w.text


@follows("02", 2, "the one that is chosen", "Set $N = 10$ and $k = 4$")
def _(w):
    w.slide("monomers N", 10)
    w.slide("clusters k", 4)
    w.click("state:5")
    assert "12,600" in w.text  # The partitions of [4, 3, 2, 1].


@follows("03", 0, "Finish the history, and then start over and build it differently")
def _(w):
    built = []
    for end in 0, -1:
        while clusters := keys(w, "cluster")[1:] and keys(w, "cluster"):
            w.click(clusters[end])
            w.click(clusters[1 if end == 0 else -2])
        built.append(w.picture)
        w.button("Start over")
    assert built[0] != built[1]


@follows("03", 1, "Click a few bars, and then raise the size", "At size 6")
def _(w):
    for key in keys(w, "term")[:3]:
        w.click(key)
    w.slide("size g", 6)
    w.click("term:3")
    assert "last merge is 3 + 3" in w.text


@follows("04", 0, "Click a few rows")
def _(w):
    pictures = {(w.click(key), w.picture) for key in keys(w, "ordering")[:3]}
    assert len(pictures) == 3


@follows("04", 0, "Type the sizes `3, 3, 1`", "Type `2, 2, 2`, and then `4, 1, 1`")
def _(w):
    for sizes, count in ("3, 3, 1", 6), ("3, 3, 1, 1", 6), ("2, 2, 2", 6), ("4, 1, 1", 1):
        w.type("sizes", sizes)
        assert w.message == "" and len(keys(w, "ordering")) == count


@follows("05", 0, "Click each state", "Choose the additive kernel")
def _(w):
    terms = {
        (w.click(key), w.root.locator(".aw-formula .aw-lit").first.text_content())
        for key in keys(w, "state")
    }
    assert len(terms) == 3
    w.choose("additive")
    assert "12,960" in w.text.replace(" ", "")  # 3! times 960 + 1080 + 120.


@follows("05", 1, "Then choose the product kernel")
def _(w):
    w.choose("product")
    assert "31/42" in w.text and "8/11" in w.text


@follows("06", 0, "Switch to the logarithmic axis", "Go on to $t = 98$")
def _(w):
    w.check("log y")
    assert "10⁻" in w.text or "0.01" in w.text
    w.slide("merges t", 98)
    assert "t = 98" in w.text


@follows("07", 0, "raise $N$ to 1,000", "Go back to $N = 100$, and drag $t$ to 96")
def _(w):
    for N, t in (1000, 600), (100, 96):
        w.slide("mass N", N)
        w.slide("merges t", t)
        assert f"N = {N:,}, t = {t}" in w.text and "simulated" in w.text


@follows("08", 0, "How often is there no cluster of size 5?", "Set $s = 1$, and then $s = 12$")
def _(w):
    for s in 5, 1, 12:
        w.slide("size s", s)
        assert f"clusters of size {s}" in w.text or (s == 1 and "singles" in w.text)


@pytest.mark.parametrize("name", PART_ONE)
def test_every_task_beside_a_widget_is_followed_here(name):
    cells, steps = PART_ONE[name].cells, STEPS[name.partition("_")[0]]
    places = widget_places(PART_ONE[name])
    assert {widget for widget, _, _ in steps} == set(range(len(places)))
    for number, place in enumerate(places):
        quoted = [phrase for widget, words, _ in steps if widget == number for phrase in words]
        around = cells[place - 1].source + cells[place + 1].source
        assert [phrase for phrase in quoted if phrase not in around] == []
        tasks = re.findall(r"(?m)^\d\. .*", cells[place + 1].source.partition("<details")[0])
        assert [task for task in tasks if not any(phrase in task for phrase in quoted)] == []


@pytest.mark.parametrize("name", PART_ONE)
def test_a_lesson_can_be_done_from_top_to_bottom(reader, name):
    reader.open(f"lessons/{name.removesuffix('.ipynb')}.html")
    reader.wake()
    for widget, _, step in STEPS[name.partition("_")[0]]:
        step(reader.widget(widget))
    for label in lesson_measures.calls(PART_ONE[name], "check"):
        solve(reader, label)
    for cell in reader.page.locator("div.cell:has(.cell_output):has(.cm-editor)").all():
        reader.run(cell)
        expect(cell.locator(".aw-output")).not_to_be_empty()
        expect(cell.locator(".aw-cell-note")).to_be_empty()


def solve(reader, label):
    exercise = exercises.by_name("EXERCISES")[label]
    form, last = (
        reader.page.locator(f"form[data-exercise={label}]"),
        ast.parse(exercise._code).body[-1],
    )
    if not form.count():
        cell = reader.cell(f'check("{label}"')
        answer = last.name if isinstance(last, ast.FunctionDef) else last.targets[0].id
        imports = "import aggwidgets as aw\nfrom aggwidgets.course import check"
        reader.write(cell, f'{imports}\n{exercise._code}\ncheck("{label}", {answer})')
        reader.run(cell)
        expect(cell.locator(".aw-output")).to_contain_text("✓ Right.")
        return
    names = {}
    exec(f"import aggwidgets as aw\n{exercise._code}", names)
    if form.locator("[type=radio], [type=checkbox]").count():
        for option in exercise._as_json()["right"]:
            form.locator(f'[value="{option}"]').check()
        form.get_by_role("button", name="Check").click()
    else:
        reader.answer(label, re.sub(r"Fraction\((\d+), (\d+)\)", r"\1/\2", str(names["answer"])))
    expect(form.get_by_role("status")).to_contain_text("✓ Right.")
