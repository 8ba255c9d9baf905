"""What can be counted in a lesson: its words, its equations, and the time that it takes."""

import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode

FOLDER = Path(__file__).resolve().parent.parent / "lessons"
NUMBER = r"[A-D]?\d+"
_FOLD = re.compile(r"(?s)<details[^>]*>\s*<summary>(.*?)</summary>(.*?)</details>")


def lessons() -> dict[str, NotebookNode]:
    """The numbered notebooks in order, by file name."""
    paths = sorted(FOLDER.glob("[0-9][0-9]_*.ipynb"))
    return {path.name: nbformat.read(path, as_version=4) for path in paths}


def text(notebook: NotebookNode, kind: str = "markdown") -> str:
    return "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == kind)


def title(notebook: NotebookNode) -> str:
    """Such as "06 · Means"."""
    return notebook.cells[0].source.partition("\n")[0].removeprefix("# ")


def needs(notebook: NotebookNode) -> list[str]:
    """The files of the lessons that this one says it needs."""
    line = re.search(r"\*\*You need\*\*.*", notebook.cells[0].source)
    return re.findall(r"\]\((\d\d_\w+\.ipynb)", line[0]) if line else []


def unfolded(markdown: str) -> str:
    """What is on the page before any note is opened."""
    return _FOLD.sub("", markdown)


def answers(markdown: str) -> list[str]:
    """The folded answers to a lesson's questions, which every student is expected to open."""
    return [body for title, body in _FOLD.findall(markdown) if "Answer" in title]


def words(markdown: str) -> int:
    """A formula in a sentence is one word. Displayed formulas and link targets are none."""
    prose = re.sub(r"(?s)\$\$.*?\$\$|<[^<>$]*>|(?<=\])\([^)]*\)", " ", markdown)
    prose = re.sub(r"(?s)\$.*?\$|`.*?`", "x", prose)
    return sum(1 for word in prose.split() if re.search(r"\w", word))


def tags(markdown: str) -> list[str]:
    """The review's numbers on the displayed equations."""
    return re.findall(rf"\\tag\{{({NUMBER})\}}", markdown)


def shown_in(cell: NotebookNode) -> list[str]:
    """The review's equations in a cell. One that is shown with no number is in the cell's tags."""
    steps = [tag[3:] for tag in cell.metadata.get("tags", []) if tag.startswith("eq-")]
    return [*tags(cell.source), *steps] if cell.cell_type == "markdown" else []


def calls(notebook: NotebookNode, function: str) -> list[str]:
    """The names that the code cells give to "check" or to "guess", in order."""
    return re.findall(rf'(?m)^{function}\("([^"]+)"', text(notebook, "code"))


def effort(notebook: NotebookNode) -> float:
    """The minutes that a lesson takes, by the rule in docs/teaching.md."""
    markdown = text(notebook)
    return (
        words("\n".join([unfolded(markdown), *answers(markdown)])) / 130
        + unfolded(markdown).count("$$") / 4
        + len(tags(unfolded(markdown))) / 2
        + len(answers(markdown))
        + len(calls(notebook, "guess"))
        + len(re.findall(r"(?m)^aw\.[A-Z][a-z]+[A-Z]\w+\(", text(notebook, "code")))
        + 3 * len(calls(notebook, "check"))
    )


def minutes(notebook: NotebookNode) -> int:
    """The time that a lesson states."""
    return 5 * round(effort(notebook) / 5)
