"""Fig. 11: how the solved kernels with a parameter lead to the three basic ones."""

from typing import NamedTuple

import numpy as np

from ...kernels._lookup import kernel
from ...plots import _svg
from ...plots._axis import Axis
from ...plots._forest import Strip, strip
from ...plots._theme import BLUE, GREEN, INK, MUTED, ORANGE, PANEL, RED, RULE
from ...solvers.combinatorial._predict import predict
from ._charts import DASHED, MEAN, panel
from ._figure import WIDTH, Figure, side_by_side

_N, _T = 100, 70
_COLUMN = WIDTH / 3
_COLOURS = (RED, ORANGE, GREEN, BLUE)


class _Family(NamedTuple):
    name: str
    formula: str
    parameter: str
    symbol: str
    values: tuple[float, ...]  # From the far end towards the constant kernel.
    to_constant: str
    far: str
    to_far: str


# fmt: off
_FAMILIES = (
    _Family("condensation", "(s + A)(g + A)", "A", "A", (0, 2, 10, 100),
            "A → ∞", "product, sg", "A = 0"),
    _Family("constant_additive", "A + s + g", "A", "A", (0, 5, 20, 200),
            "A → ∞", "additive, s + g", "A = 0"),
    _Family("linear_chain", "(1/s + 1/g)^α", "alpha", "α", (3, 1, 0.5, 0.1),
            "α = 0", "the smallest merge first", "α → ∞"),
)
# fmt: on


def figure_11() -> Figure:
    """Fig. 11: the map of the solved kernels, and under it ⟨n_s⟩ along each of its branches.

    `.data[name, value]` is `predict`'s result at N = 100 and t = 70, for "condensation" and
    "constant_additive" at four values of A, and "linear_chain" at four of α. `.data["constant"]`
    is their common limit.
    """
    constant, s = predict("constant", _N, _T), np.arange(1, _T + 2)
    data: dict[object, object] = {"constant": constant}
    results, charts = [constant], []
    for family in _FAMILIES:
        chart = panel(Axis(MEAN, low=1e-4, high=100, log=True), 70, _COLUMN, 290)
        for value, colour in zip(family.values, _COLOURS, strict=True):
            K = kernel(family.name).with_parameters(**{family.parameter: value})
            r = data[family.name, value] = predict(K, _N, _T, progress=False)
            chart.line(s, r.mean[s], colour, label=f"{family.symbol} = {value}", width=1.6)
            results.append(r)
        chart.line(s, constant.mean[s], INK, dash=DASHED, width=1.2)
        charts.append(chart)
    rows = (
        {"kernel": str(r.kernel), "N": _N, "t": _T, "s": size, "theory_mean": float(r.mean[size])}
        for r in results
        for size in s.tolist()
    )
    caption = (
        "Above: each of three solved families has the constant kernel as a limit, up to a factor. "
        f"Below: the counting method's means along each branch, at N = {_N} and t = {_T}. The "
        "dashed line is the constant kernel. The middle panel is exact, and the others are "
        "approximations that improve towards that line."
    )
    remark = "The lower row is Eq. (27), which the review doesn't draw here."
    parts = [_map(), side_by_side(*charts)]
    return Figure(
        11, "from one solved kernel to another", parts, caption, data, rows=rows, remark=remark
    )


def _map() -> Strip:
    parts = [_box(WIDTH / 2 + 19, 16, WIDTH - 78, "constant, K = 1")]
    for i, family in enumerate(_FAMILIES):
        x, width = (i + 0.5) * _COLUMN + 19, _COLUMN - 78
        parts += [
            _arrow(x, 70, 33, family.to_constant),
            _box(x, 86, width, family.formula),
            _arrow(x, 102, 139, family.to_far),
            _box(x, 156, width, family.far),
        ]
    return strip(parts, height=184)


def _box(x: float, y: float, width: float, words: str) -> str:
    box = _svg.rect(x - width / 2, y - 15, width, 30, PANEL, rx=6, stroke=RULE)
    return box + _svg.symbols(x, y, words, anchor="middle")


def _arrow(x: float, start: float, end: float, words: str) -> str:
    back = 8 if start > end else -8
    head = _svg.path(f"M{x:.1f} {end}l-4 {back}h8z", "none", fill=MUTED)
    shaft = _svg.line(x, start, x, end + back, MUTED, stroke_width=1.6)
    return shaft + head + _svg.text(x + 10, (start + end) / 2, words, font_size=12)
