"""What can be counted of the course's promises to a student who has only the course."""

import re
from collections import Counter
from functools import cache

import nbformat
import pytest

import aggwidgets as aw
from aggwidgets.course.exercises import by_lesson, by_name
from aggwidgets.course.exercises._numbers import NAMES
from tests.lessons.on_disk import FOLDER, LESSONS, each_lesson, each_notebook
from tools import lesson_measures as measures

TOUR, PROJECTS = LESSONS[0], LESSONS[-1]
MATHS_AND_CODE = r"(?s)\$\$.*?\$\$|\$.*?\$|```.*?```|`.*?`"


@cache
def read(path):
    return nbformat.read(path, as_version=4)


def on_the_page(path):
    return measures.unfolded(measures.text(read(path)))


def links(markdown):
    """Each link's text, file and fragment."""
    prose = re.sub(MATHS_AND_CODE, "", markdown)
    return re.findall(r"\[([^\[\]]*)\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose)


def unshown_equations(markdown):
    """The numbers that the text cites, with no such equation on the page and no link to it."""
    prose = re.sub(
        r"\[[^\[\]]*\]\([^)]*#cell-id=eq-\w+\)", "", re.sub(MATHS_AND_CODE, "", markdown)
    )
    cited = re.findall(rf"\(({measures.NUMBER})\)", prose)
    return sorted(set(cited) - set(measures.tags(markdown)))


def test_an_equation_that_is_neither_shown_nor_linked_is_noticed():
    text = r"$$x \tag{27}$$ Eq. (27), [Eq. (3)](a.ipynb#cell-id=eq-3), $f(2)$ and Eqs. (A4), (9)."
    assert unshown_equations(text) == ["9", "A4"]


def test_words_are_counted_outside_folds_and_displayed_formulas():
    text = "One $a + b$ [three](x.ipynb) | $$c = d$$ <details><summary>No</summary>no</details>"
    assert measures.words(measures.unfolded(text)) == 3


def test_the_lessons_are_numbered_from_the_tour():
    assert TOUR.name == "00_tour.ipynb"
    assert [int(path.name[:2]) for path in LESSONS] == list(range(len(LESSONS)))


@pytest.mark.parametrize(("function", "least"), [("check", 125), ("guess", 40)])
def test_the_course_has_enough_to_do_and_sets_nothing_twice(function, least):
    names = Counter(name for path in LESSONS for name in measures.calls(read(path), function))
    assert len(names) >= least
    assert max(names.values()) == 1


@pytest.mark.parametrize("kind", ["EXERCISES", "GUESSES"])
def test_no_two_modules_use_one_name(kind):
    assert sum(map(len, by_lesson(kind).values())) == len(by_name(kind))


def test_an_exercise_that_no_lesson_sets_is_kept_for_the_first_edition():
    used = {name for path in LESSONS for name in measures.calls(read(path), "check")}
    assert set(by_name("EXERCISES")) - used <= set(NAMES.values())


@each_lesson
def test_it_sets_the_exercises_and_guesses_of_its_module(path):
    for function, kind in ("check", "EXERCISES"), ("guess", "GUESSES"):
        written = by_lesson(kind).get(path.stem[3:], {})
        assert sorted(measures.calls(read(path), function)) == sorted(written)
    if path not in (TOUR, PROJECTS):
        assert len(measures.calls(read(path), "check")) >= 4
        assert measures.calls(read(path), "guess")


@each_lesson
def test_its_exercises_have_hints_in_steps(path):
    exercises = by_lesson("EXERCISES").get(path.stem[3:], {})
    assert [name for name, exercise in exercises.items() if len(exercise._hints) < 2] == []


@each_lesson
def test_it_opens_with_a_question_its_aims_its_needs_and_the_glossary(path):
    opening = read(path).cells[0].source
    assert opening.startswith(f"# {path.name[:2]} · ")
    for part in "?", "**You will be able to**", "**You need**", "](glossary.ipynb)":
        assert part in opening
    assert all(needed < path.name for needed in measures.needs(read(path)))


@each_lesson
def test_it_ends_with_what_was_learned_and_a_link_to_the_next(path):
    closing = read(path).cells[-1].source
    assert closing.startswith("## What you learned")
    following = LESSONS[(LESSONS.index(path) + 1) % len(LESSONS)]  # The last leads to the map.
    assert f"]({following.name})" in closing


@each_lesson
def test_it_has_at_most_1800_words_and_eight_new_equations(path):
    earlier = {n for other in LESSONS if other < path for n in measures.tags(on_the_page(other))}
    assert measures.words(on_the_page(path)) <= 1800
    assert len(set(measures.tags(on_the_page(path))) - earlier) <= 8


@each_lesson
def test_its_stated_time_follows_from_the_rule(path):
    minutes = measures.minutes(read(path))
    assert f"About {minutes} minutes" in read(path).cells[0].source
    assert minutes <= (10 if path == TOUR else 45)


@each_lesson
def test_it_cites_no_equation_that_it_does_not_show_or_link(path):
    assert unshown_equations(on_the_page(path)) == []


@each_lesson
def test_it_speaks_of_the_paper_in_folded_notes_only(path):
    assert not re.findall(r"(?i)\breview\b|\bFigs?\. \d|\bSecs?\. |\bAppendix", on_the_page(path))


@each_lesson
def test_its_code_has_no_assertions_or_format_strings(path):
    assert not re.findall(r"""\bassert\b|\b(?:f|rf|fr)["']""", measures.text(read(path), "code"))


@each_notebook
def test_every_link_lands(path):
    found = links(measures.text(read(path)))
    assert found
    for text, file, fragment in found:
        target = FOLDER / (file or path.name)
        assert target.is_file(), file
        if fragment:
            number = fragment.removeprefix("cell-id=eq-")
            cells = [cell for cell in read(target).cells if f"cell-id={cell.id}" == fragment]
            assert cells and number in measures.tags(cells[0].source), (file, fragment)
            assert re.findall(rf"\(({measures.NUMBER})\)", text) in ([], [number])


def test_the_tours_map_says_what_each_lesson_needs():
    rows = [line for line in measures.text(read(TOUR)).splitlines() if line.startswith("| [")]
    listed = [[file for _, file, _ in links(row)] for row in rows]
    assert listed == [[path.name, *measures.needs(read(path))] for path in LESSONS[1:]]


def test_part_one_needs_nothing_outside_it():
    part_one = [path for path in LESSONS if path.name < "09"]
    for path in part_one:
        cited = {file for _, file, at in links(on_the_page(path)) if at}
        assert all(file <= path.name for file in cited), path.name


def test_the_glossary_draws_on_every_lesson():
    glossary = measures.text(read(FOLDER / "glossary.ipynb"))
    missing = {path.name for path in LESSONS[:-1]} - {file for _, file, _ in links(glossary)}
    assert not missing


@each_lesson
def test_the_counting_method_is_never_checked_against_itself(path):
    """Where that method is exact, `solve` uses it, unless it is told which method to use."""
    for cell in read(path).cells:
        if cell.cell_type == "code" and "agree(" in cell.source:
            for kernel, rest in re.findall(r"aw\.solve\(([^,]+),(.*)", cell.source):
                if not re.search("method=|time=", rest):
                    assert kernel.startswith('"'), "Name the method."
                    assert not aw.predict(kernel.strip('"'), 10, 5).is_exact
