"""Every equation, figure and table of the review is in the lesson that docs/review.md names."""

import re
from operator import attrgetter

import pytest

import aggwidgets as aw
from tools import lesson_measures as measures
from tools import review_map

PAGE = review_map.PAGE.read_text(encoding="utf-8")
LESSONS = measures.lessons()


def table(heading):
    section = PAGE.partition(f"## {heading}\n")[2].partition("\n## ")[0]
    rows = [line for line in section.splitlines() if line.startswith("|")][2:]
    return [[cell.strip() for cell in row[1:-1].split("|")] for row in rows]


def test_the_course_shows_each_of_the_178_equations():
    assert len(review_map.EQUATIONS) == 178
    assert sorted(review_map.places()) == sorted(review_map.EQUATIONS)


def test_a_cell_that_claims_an_equation_displays_one():
    for name, notebook in LESSONS.items():
        for cell in filter(measures.shown_in, notebook.cells):
            assert "$$" in cell.source, (name, cell.id)


def test_the_map_of_equations_is_made_from_todays_lessons():
    assert review_map.page() == PAGE, "run python -m tools.review_map"


def test_the_map_has_each_figure_and_table():
    every = [f"Fig. {n}" for n in range(1, 16)] + ["Table I", "Table II", "Table III"]
    assert [row[0] for row in table("Figures and tables")] == every


@pytest.mark.parametrize(
    "row", [row for row in table("Figures and tables") if row[3]], ids=lambda row: row[0]
)
def test_the_lesson_shows_the_figure_or_table(row):
    notebook = LESSONS[re.search(r"\w+\.ipynb", row[2])[0]]
    assert row[3].strip("`").removeprefix("course.") + "(" in measures.text(notebook, "code")


def test_the_names_in_the_map_exist():
    rows = table("Sections") + table("Figures and tables")
    names = [name for row in rows for name in re.findall(r"`(.*?)`", row[-1])]
    assert names
    assert all(callable(attrgetter(name)(aw)) for name in names)
