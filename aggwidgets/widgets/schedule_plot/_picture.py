"""SchedulePlot's picture: two orders of the same stages, over the mean counts that each gives."""

from collections.abc import Mapping, Sequence

from ...kernels._kernel import Kernel
from ...plots import _svg
from ...plots._axis import Axis, round_up
from ...plots._chart import Chart
from ...plots._curves import curve, last_size
from ...plots._theme import COLOUR_OF, DASH_OF, LIT, MUTED, PANEL, RULE, WIDTH
from ...plots.text._numbers import counted
from ...solvers._result import Result

NAME_OF = {"solve": "this order", "swapped": "the other order", "mended": "mended weights"}

_LEFT, _ROW, _CHART_HEIGHT = 110, 28, 290


def schedule_picture(stages: Sequence[tuple[Kernel, int]], results: Mapping[str, Result]) -> str:
    """`stages` are each kernel with its number of merges. `results` are named as in NAME_OF."""
    first = results["solve"]
    last = min(first.N, int(round_up(max(last_size([*results.values()], "mean", log_y=False), 6))))
    title = f"N = {first.N}, after {counted(first.t, 'merge')}"
    chart = Chart(
        Axis("size s", 0, last, whole=True),
        Axis("mean count", 0),
        height=_CHART_HEIGHT,
        title=title,
    )
    for name, result in results.items():
        one = curve(result, "mean", last)
        if name == "mended":
            label = "mended weights, for this order"
            chart.points(one.sizes, one.values, COLOUR_OF[name], label=label, size=8, hollow=True)
        else:
            colour, dash = (COLOUR_OF[name], "") if name == "solve" else (MUTED, DASH_OF["solve"])
            chart.line(one.sizes, one.values, colour, label=NAME_OF[name], dash=dash)
    # A kernel keeps its fill in both rows.
    blocks = [(K, merges, fill) for (K, merges), fill in zip(stages, (LIT, PANEL), strict=True)]
    rows = [_order(NAME_OF["solve"], blocks)]
    if "swapped" in results:
        rows.append(_svg.group(_order(NAME_OF["swapped"], blocks[::-1]), y=_ROW))
    top = 2 * _ROW + 8
    return _svg.svg(
        rows,
        chart.group(y=top),
        height=top + _CHART_HEIGHT,
        label=f"Mean count against size for {first.kernel}, with {title}",
    )


def _order(name: str, blocks: Sequence[tuple[Kernel, int, str]]) -> str:
    """The stages from left to right, each as wide as its share of the merges."""
    parts, x, middle = [_svg.text(_LEFT - 8, 13, name, anchor="end")], float(_LEFT), 13
    for K, merges, fill in blocks:
        if merges:
            width = (WIDTH - 20 - _LEFT) * merges / sum(block[1] for block in blocks)
            words = f"{counted(merges, 'merge')}: {K}"
            words = _svg.shortened(words, width - 6, 12) if width > 80 else str(merges)
            parts += [
                _svg.rect(x, 1, width, _ROW - 4, fill, stroke=RULE),
                _svg.text(x + width / 2, middle, words, anchor="middle", font_size=12),
            ]
            x += width
    return "".join(parts)
