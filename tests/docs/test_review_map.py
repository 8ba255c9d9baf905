"""Every equation, figure and table of the review is in the lesson that docs/review.md names."""

import re
from operator import attrgetter
from pathlib import Path

import nbformat
import pytest

import aggwidgets as aw

DOCS = Path(__file__).parents[2] / "docs"
LAST_EQUATION = {"": 100, "A": 48, "B": 8, "C": 18, "D": 4}
ROWS = [
    [cell.strip() for cell in line.strip("|").split("|")]
    for line in (DOCS / "review.md").read_text(encoding="utf-8").splitlines()
    if line.startswith("|") and ".ipynb" in line
]
SECTIONS = [row for row in ROWS if len(row) == 5]
EXHIBITS = [row for row in ROWS if len(row) == 4]


def equations_in(text):
    """The equations that are tagged, or named as (12) or (A28)–(A34). Not the 2 of $f(2)$."""
    found = re.findall(r"\\tag\{([A-D]?\d+)\}", text)
    prose = re.sub(r"(?s)\$\$.*?\$\$|\$.*?\$|`.*?`", "", text)
    for part, first, last in re.findall(r"\(([A-D]?)(\d+)\)(?:–\(\1(\d+)\))?", prose):
        found += [f"{part}{n}" for n in range(int(first), int(last or first) + 1)]
    return found


def lesson(link, kind):
    notebook = nbformat.read(DOCS / re.search(r"\((.*)\)", link)[1], as_version=4)
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == kind)


def test_equations_are_found_by_tag_name_and_range_only():
    text = r"$$x \tag{27}$$ By Eq. (3) and (A28)–(A30), $f(2)$ is `g(4)`."
    assert equations_in(text) == ["27", "3", "A28", "A29", "A30"]


def test_the_map_has_each_of_the_178_equations_once():
    mapped = [number for row in SECTIONS for number in equations_in(row[2])]
    every = [f"{part}{n}" for part, last in LAST_EQUATION.items() for n in range(1, last + 1)]
    assert len(every) == 178
    assert sorted(mapped) == sorted(every)


def test_the_map_has_each_figure_and_table():
    every = [f"Fig. {n}" for n in range(1, 16)] + ["Table I", "Table II", "Table III"]
    assert [row[0] for row in EXHIBITS] == every


@pytest.mark.parametrize("row", [row for row in SECTIONS if row[2]], ids=lambda row: row[0])
def test_the_lesson_covers_the_sections_equations_and_tags_some(row):
    text, wanted = lesson(row[3], "markdown"), equations_in(row[2])
    assert [number for number in wanted if number not in equations_in(text)] == []
    assert any(rf"\tag{{{number}}}" in text for number in wanted)


@pytest.mark.parametrize("row", EXHIBITS, ids=lambda row: row[0])
def test_the_lesson_shows_the_figure_or_table(row):
    if row[3]:
        assert row[3].strip("`").removeprefix("course.") + "(" in lesson(row[2], "code")
    else:
        assert row[0] in lesson(row[2], "markdown")


def test_the_names_in_the_map_exist():
    names = [name for row in ROWS for name in re.findall(r"`(.*?)`", row[-1])]
    assert names
    assert all(callable(attrgetter(name)(aw)) for name in names)
