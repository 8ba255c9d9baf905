"""Write the table in docs/review.md of where each equation is shown: python -m tools.review_map"""

import re
from itertools import groupby
from pathlib import Path

from tools import lesson_measures as measures

PAGE = Path(__file__).resolve().parent.parent / "docs" / "review.md"
_LAST = {"": 100, "A": 48, "B": 8, "C": 18, "D": 4}
EQUATIONS = [f"{part}{n}" for part, last in _LAST.items() for n in range(1, last + 1)]
_HEAD = "| Equations | Lesson | Under the heading |\n|:--|:--|:--|\n"


def places() -> dict[str, str]:
    """For each equation, the lesson and the heading under which it is first shown."""
    found: dict[str, str] = {}
    for name, notebook in measures.lessons().items():
        lesson = f"[{measures.title(notebook)}](../lessons/{name})"
        heading = ""
        for cell in notebook.cells:
            if cell.cell_type == "markdown" and (new := re.match(r"## (.*)", cell.source)):
                heading = new[1]
            for number in measures.shown_in(cell):
                found.setdefault(number, f"{lesson} | {heading}")
    return found


def page() -> str:
    found, rows = places(), ""
    for (_, place), group in groupby(EQUATIONS, lambda n: (n.rstrip("0123456789"), found[n])):
        first, *others = group
        rows += f"| ({first}){f'–({others[-1]})' if others else ''} | {place} |\n"
    before, _, rest = PAGE.read_text(encoding="utf-8").partition(_HEAD)
    return before + _HEAD + rows + re.sub(r"\A(\|.*\n)*", "", rest)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
