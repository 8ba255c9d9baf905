"""The builder, on a course of two small lessons."""

import os
import re
import subprocess
import sys
from dataclasses import replace

import nbformat
import pytest
from nbformat import v4

from aggwidgets import InputError
from aggwidgets.book._build import build
from aggwidgets.book._frames import _needed
from aggwidgets.book._kernels import with_each_kernel
from aggwidgets.book._lesson import as_page
from aggwidgets.book._links import broken_links
from aggwidgets.book._sources import Sources, our_sources
from aggwidgets.book._wheel import WHEEL, wheel
from aggwidgets.cli import main

EQUATION = r"""So

$$
\begin{aligned} a &= b \\ &= c \end{aligned} \tag{17}
$$

<details>
<summary>Why $a$?</summary>

Since **$b$** is. <span class="notebook-only">Press Shift+Enter.</span>

</details>"""


def course(root, more=""):
    """`more` is Markdown for the first lesson."""
    (root / "lessons").mkdir(parents=True)
    (root / "docs").mkdir()
    (root / "README.md").write_text("# Read me\n\nSee [the licence](LICENSE).")
    (root / "docs" / "installing.md").write_text("# Installing\n\n## 1. On `Binder`?\n\nWords.")
    (root / "lessons" / "my-progress.jsonl").write_text("A student's own.")
    links = "[It](01_b.ipynb#cell-id=eq-17) and [this](../docs/installing.md#1-on-binder)."
    lessons = {
        "00_a": [v4.new_markdown_cell(f"# 00 · A\n\n{links}\n\n{more}"), v4.new_code_cell("1")],
        "01_b": [v4.new_markdown_cell("# 01 · B"), v4.new_markdown_cell(EQUATION, id="eq-17")],
    }
    for name, cells in lessons.items():
        about = {"language_info": {"name": "python"}}
        nbformat.write(v4.new_notebook(cells=cells, metadata=about), root / f"lessons/{name}.ipynb")
    return Sources(root / "lessons", root)


PAGES = ["00", "01", "installing", "readme"]


@pytest.mark.slow
def test_a_small_course_becomes_a_site_and_only_replaces_an_earlier_books_files(builder, tmp_path):
    site = tmp_path / "zoë's site"
    site.mkdir()
    (site / ".aggwidgets-book.json").write_text('{"files": ["old.html", "../README.md"]}')
    (site / "old.html").write_text("Of an earlier book.")
    (site / "CNAME").write_text("Mine.")
    build(site, course(tmp_path), only=PAGES)

    first, second = ((site / f"lessons/{x}.html").read_text("utf-8") for x in ("00_a", "01_b"))
    assert 'href="01_b.html#eq-17"' in first
    assert re.search(r'id="eq-17"[^>]*></div>\s*<div class="math[^>]*>\s*\\\[\s*\\begin{al', second)
    assert r'<summary>Why <span class="math nohighlight">\(a\)?</span>' in second
    assert "<strong><span" in second
    assert "Shift+Enter" not in second
    assert "mybinder" not in first
    downloaded, original = (folder / "lessons/00_a.ipynb" for folder in (site, tmp_path))
    assert downloaded.read_bytes() == original.read_bytes()
    assert not list(site.rglob("my-progress*"))
    assert not (site / "old.html").exists()
    assert (site / "CNAME").read_text() == "Mine."
    assert (tmp_path / "README.md").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "named"),
    [
        ("[Lost](01_b.ipynb#cell-id=eq-99)", "01_b.html#eq-99 in lessons/00_a.html"),
        ("#### A heading too deep", "Non-consecutive header"),
    ],
)
def test_a_broken_link_or_a_warning_stops_the_build(builder, tmp_path, fault, named):
    with pytest.raises(InputError, match=named):
        build(tmp_path / "site", course(tmp_path, fault), only=PAGES)
    assert not (tmp_path / "site").exists()


@pytest.mark.parametrize(
    "markup",
    [
        '<a href="c.html">',
        '<a href="b.html#there">',
        '<a href="#here">',
        '<a href="/b.html">',
        '<img src="picture.png">',
        '<script src="https://example.org/x.js"></script>',
    ],
)
def test_each_kind_of_broken_link_is_found(tmp_path, markup):
    sound = '<a href="b.html#here"></a><a href="https://example.org/"></a>'
    (tmp_path / "a.html").write_text(sound + markup)
    (tmp_path / "b.html").write_text('<p id="here">')
    assert broken_links(tmp_path) == [f"{markup.split(chr(34))[1]} in a.html"]


@pytest.mark.parametrize(
    ("widget", "expected"),
    [
        ("aw.MomentPlot(N=len('ab'))", "import aggwidgets as aw"),
        ("aw.MomentPlot(K)", "import aggwidgets as aw\nK = 1"),
    ],
)
def test_earlier_cells_are_run_only_if_a_widget_needs_them(widget, expected):
    cells = map(v4.new_code_cell, ["import aggwidgets as aw\nK = 1", widget, "slow()"])
    assert _needed(v4.new_notebook(cells=list(cells)), [1]) == {0: expected, 1: widget}


@pytest.mark.parametrize("code", ["aw.MomentPlot('additive')", "w = aw.MomentPlot()"])
def test_kernel_tags_on_a_cell_that_they_cannot_change_are_refused(code):
    with pytest.raises(InputError, match="kernel tags"):
        with_each_kernel(code, ["product"])


def test_a_lesson_has_a_button_for_binder_only_if_a_repository_is_given(tmp_path):
    bare = course(tmp_path)
    lesson = nbformat.read(bare.lessons / "00_a.ipynb", as_version=4)
    given = replace(bare, repository="https://github.com/OWNER/NAME")
    tops = [as_page(lesson, "lessons/00_a", x, tmp_path).cells[0].source for x in (bare, given)]
    assert [re.findall(r"Run on (\w+)", top) for top in tops] == [["Colab"], ["Colab", "Binder"]]


def test_the_button_opens_the_lesson_in_the_given_repository():
    assert (
        our_sources("https://github.com/OWNER/NAME.git", "v/1").binder("a.ipynb")
        == "https://mybinder.org/v2/gh/OWNER/NAME/v%2F1?urlpath=lab%2Ftree%2Flessons%2Fa.ipynb"
    )
    elsewhere = our_sources("https://example.org/OWNER/NAME").binder("a.ipynb")
    assert "/v2/git/https%3A%2F%2Fexample.org%2FOWNER%2FNAME/main?" in elsewhere


@pytest.mark.slow
def test_the_sites_wheel_installs_and_hands_out_the_course(tmp_path):
    (tmp_path / WHEEL).write_bytes(wheel(our_sources()))
    pip = [sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--target", "lib"]
    subprocess.run([*pip, WHEEL], cwd=tmp_path, check=True)
    code = "import aggwidgets.cli as cli; print(cli.__file__); cli.main(['lessons', 'mine'])"
    environment = {**os.environ, "PYTHONPATH": "lib"}
    said = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment)
    assert str(tmp_path / "lib").encode() in said
    assert (tmp_path / "mine" / "00_tour.ipynb").is_file()
    assert list((tmp_path / "lib" / "bin").glob("aggwidgets*"))


@pytest.mark.parametrize(
    ("npm", "named"),
    [
        (None, "needs npm, which comes with Node.js"),
        ("echo 'npm error network' >&2; exit 1", "needs pyodide@.*npm said: npm error network"),
        ("echo other > pyodide-{version}.tgz", "isn't the release that aggwidgets was tested with"),
    ],
)
@pytest.mark.skipif(os.name == "nt", reason="The stand-in for npm is a shell script.")
def test_a_live_book_that_cannot_be_fetched_says_why_and_changes_nothing(
    builder, tmp_path, monkeypatch, npm, named
):
    from aggwidgets.book.live import _fetch, _runtime

    pyodide = _fetch.pins()["pyodide"]
    for module in _fetch, _runtime:
        monkeypatch.setattr(module, "cache", lambda: tmp_path / "cache")
        monkeypatch.setattr(module, "pins", lambda: {"pyodide": pyodide})
    monkeypatch.setenv("PATH", str(tmp_path))
    for name, script in ("node", "exit 1"), ("npm", npm):
        if script:
            (tmp_path / name).write_text(f"#!/bin/sh\n{script.format(version=pyodide.version)}")
            (tmp_path / name).chmod(0o755)
    with pytest.raises(InputError, match=named):
        build(tmp_path / "site", course(tmp_path), only=PAGES, live=True)
    assert not (tmp_path / "site").exists()
    assert not list((tmp_path / "cache").iterdir())


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["new", "--repository", "OWNER/NAME"], "repository = 'OWNER/NAME'"),
        (["new", "--branch", '"><b>'], "branch ="),
        (["new", "--only", "99"], "only = '99'"),
        (["."], "aren't the book's"),
        (["mine.txt"], "is a file"),
    ],
)
def test_bad_input_is_refused(builder, tmp_path, monkeypatch, capsys, arguments, named):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.txt").write_text("Mine.")
    assert main(["book", *arguments]) == 2
    assert named in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["mine.txt"]
