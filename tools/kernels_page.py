"""Write the catalogue's tables into docs/kernels.md: python -m tools.kernels_page"""

from itertools import groupby
from pathlib import Path

import aggwidgets as aw

PAGE = Path(__file__).parent.parent / "docs" / "kernels.md"
MARK = "<!-- From here on, the page is written by tools/kernels_page.py. -->\n"


def row(K: aw.Kernel) -> str:
    parameters = "<br>".join(
        f"`{name}` = {p.default:.4g} ({p.low:g} to {p.high:g}): {p.meaning}"
        for name, p in K.ranges.items()
    )
    formula = K.latex.replace("|", r"\vert ")  # A bar would end the table's cell.
    return f"| `{K.name}` | $`{formula}`$ | {parameters} | {K.models} | {K.reference} |"


def page() -> str:
    lines = [PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK.strip()]
    for group, kernels in groupby(aw.catalogue().values(), lambda K: K.group):
        lines += ["", f"### {group}", ""]
        lines += ["| Name | K(s, g) | Parameters | What it models | Source |"]
        lines += ["|:--|:--|:--|:--|:--|", *map(row, kernels)]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
