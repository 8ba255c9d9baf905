"""A picture with its title and caption drawn in, so that a saved copy still says what it shows."""

import base64
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any

from ..._host import MissingLibraryError
from ...plots import _svg
from ...plots._chart import Chart
from ...plots._export import to_csv, to_png, to_svg
from ...plots._forest import Strip, strip
from ...plots._theme import MUTED

# Wider than a widget's picture, for three charts side by side.
WIDTH = 760
_MARGIN, _CAPTION_SIZE, _CAPTION_LINE = 8, 12, 17


class Figure:
    """One of the review's figures. It shows itself as the last line of a notebook cell.

    Figures come from `figure_3` to `figure_15`. The constructor is private.

    Attributes:
        number, title, caption: its number in the review, and the words above and below it.
        runs: the runs of each simulation, or None if it has none.
        data: what it was drawn from, by panel. The function that made it says what that is.
        svg, png: the picture, as the bytes of a file.
    """

    def __init__(
        self,
        number: int,
        title: str,
        parts: Sequence[Strip],
        caption: str,
        data: Mapping[Any, Any],
        *,
        runs: int | None = None,
        rows: Iterable[Mapping[str, Any]] = (),
        width: float = WIDTH,
        remark: str = "",
    ) -> None:
        self.number, self.title, self.caption = number, title, f"{caption} {remark}".rstrip()
        self.runs, self.data = runs, dict(data)
        self._rows, self._width = list(rows), width + 2 * _MARGIN
        self._parts = parts
        # A student hasn't the paper, so what is said about it is left to the saved files.
        self._taught = f"{caption} After Fig. {number} of Łepek, Fronczak and Fronczak."

    def _drawn(self, heading: str, caption: str) -> str:
        title = _svg.symbols(0, 10, heading, font_weight="bold", font_size=14)
        below = _paragraph(caption, self._width - 2 * _MARGIN)
        parts = [strip(title, height=32), *self._parts, below]
        *tops, height = accumulate((part.height for part in parts), initial=float(_MARGIN))
        placed = (_svg.group(p.markup, x=_MARGIN, y=y) for p, y in zip(parts, tops, strict=True))
        return _svg.svg(placed, width=self._width, height=height, label=f"{heading}. {caption}")

    @cached_property
    def _picture(self) -> str:
        return self._drawn(self._heading, self.caption)

    @property
    def _heading(self) -> str:
        return f"After Fig. {self.number}: {self.title}"

    @property
    def svg(self) -> bytes:
        return to_svg(self._picture)

    @cached_property
    def png(self) -> bytes:
        return to_png(self._picture)

    def _files(self) -> dict[str, bytes]:
        files = {".png": self.png, ".svg": self.svg}
        if self._rows:
            names = dict.fromkeys(name for row in self._rows for name in row)
            files[".csv"] = to_csv({n: [row.get(n, "") for row in self._rows] for n in names})
        return files

    def __repr__(self) -> str:
        return f"{self._heading}. {self.caption}"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        title = self.title[0].upper() + self.title[1:]
        picture, words = self._drawn(title, self._taught), f"{title}. {self._taught}"
        try:  # Few colours, since a notebook stores the picture.
            png = base64.b64encode(to_png(picture, small=True)).decode()
        except MissingLibraryError:
            return {"image/svg+xml": to_svg(picture).decode(), "text/plain": words}, {}
        about = {"width": round(self._width), "alt": title}
        return {"image/png": png, "text/plain": words}, {"image/png": about}


def side_by_side(*charts: Chart) -> Strip:
    lefts = accumulate((chart.width for chart in charts), initial=0.0)
    groups = (chart.group(x=left) for chart, left in zip(charts, lefts, strict=False))
    return strip(groups, height=max(chart.height for chart in charts) + 4)


def subtitle(words: str) -> Strip:
    """The title of a row of panels. It takes subscripts."""
    return strip(_svg.symbols(0, 12, words, font_weight="bold"), height=24)


def legend(*entries: tuple[str, str]) -> Strip:
    """One key for every panel, from swatches that are 22 wide, each with its words."""
    parts, x, y = [], 0.0, 8.0
    for swatch, words in entries:
        width = 28 + _svg.text_width(words, _CAPTION_SIZE)
        if x + width > WIDTH:
            x, y = 0, y + 20
        label = _svg.symbols(28, 0, words, font_size=_CAPTION_SIZE)
        parts.append(_svg.group(swatch, label, x=x, y=y))
        x += width + 12
    return strip(parts, height=y + 16)


def line_swatch(colour: str, dash: str = "") -> str:
    return _svg.line(0, 0, 22, 0, colour, stroke_width=2, stroke_dasharray=dash or None)


def dot_swatch(colour: str, *, hollow: bool = False) -> str:
    return _svg.circle(11, 0, 3, "none" if hollow else colour, stroke=colour, stroke_width=1.4)


def _paragraph(words: str, width: float) -> Strip:
    lines = [
        _svg.symbols(0, (i + 0.9) * _CAPTION_LINE, line, font_size=_CAPTION_SIZE, fill=MUTED)
        for i, line in enumerate(_wrapped(words, width))
    ]
    return strip(lines, height=(len(lines) + 1) * _CAPTION_LINE)


def _wrapped(words: str, width: float) -> Iterator[str]:
    line = ""
    # "N = 100" and "Eq. (27)" each stay on one line.
    for word in re.split(r"(?<!=)(?<!Eq\.)(?<!Eqs\.) (?!=)", words):
        if line and _svg.text_width(f"{line} {word}", _CAPTION_SIZE) > width:
            yield line
            line = word
        else:
            line = f"{line} {word}".lstrip()
    yield line
