"""The manual's code runs, and its links lead somewhere."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import aggwidgets as aw
from aggwidgets.cli import main
from tools import kernels_page

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These have tests of their own: one serves until stopped, and the others take minutes.
LONG_COMMANDS = ("aggwidgets lab", "aggwidgets book", "aggwidgets figures")


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


def commands(page):
    lines = "".join(blocks(page, "sh")).splitlines()
    return [x for x in lines if x.startswith("aggwidgets ") and not x.startswith(LONG_COMMANDS)]


def each(pages):
    return pytest.mark.parametrize("page", list(pages), ids=lambda page: page.name)


@each(page for page in PAGES if blocks(page, "python") or blocks(page, "pycon"))
def test_its_python_runs_and_prints_what_it_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for code in blocks(page, "py(?:thon|con)"):
        if code.startswith(">>>"):
            session = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), 0)
            assert runner.run(session, clear_globs=False).failed == 0
            names = session.globs
        else:
            exec(compile(code, str(page), "exec"), names)


@each(filter(commands, PAGES))
def test_its_commands_succeed(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for command in commands(page):
        assert main(shlex.split(command, comments=True)[1:]) == 0, command


@each(PAGES)
def test_its_links_lead_to_files_and_headings(page):
    text = re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text(encoding="utf-8"))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / (file or page.name)
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_links_to_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_kernels_page_is_made_from_todays_catalogue():
    stored = kernels_page.PAGE.read_text(encoding="utf-8")
    assert stored == kernels_page.page(), "run python -m tools.kernels_page"


def test_the_manual_names_everything_public():
    manual = "".join((ROOT / "docs" / x).read_text("utf-8") for x in ("api.md", "widgets.md"))
    assert [name for name in aw.__all__ if not re.search(rf"(`|## ){name}\b", manual)] == []
