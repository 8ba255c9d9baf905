"""Snapshots over ⟨n_s⟩ ± σ_s, a panel for each, as in the review's Fig. 10; and a fit's profile."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...counting._state import State
from ...inference._compare import within_sigma
from ...inference._fitted import Fitted
from ...inference.search._profile import DEPTH_SHOWN, FALL
from ...plots import _svg
from ...plots._axis import Axis, round_up
from ...plots._chart import Chart
from ...plots._theme import BLUE, INK, MUTED, PAPER, RED, WIDTH
from ...solvers._result import Result

_HEADING, _HEIGHT = 46, 376
NARROW = 570  # Leaves room for a table beside the picture.
_MOST_CURVE_POINTS = 300


@dataclass(frozen=True)
class Panel:
    """A snapshot, its place in the series from 0, and `predict`'s result at its N and t."""

    index: int
    state: State
    prediction: Result


def snapshot_panels(
    panels: Sequence[Panel], selected: int, title: str, *, log: bool, width: float = WIDTH
) -> str:
    """Up to four panels. A click on one reports "snapshot:" and its index."""
    across, down = min(len(panels), 2), (len(panels) + 1) // 2
    each, height = width / across, _HEIGHT / down
    parts = [_svg.text(4, 10, _svg.shortened(title, width / 1.14), font_weight="bold")]
    parts.append(_legend(panels[0].prediction, width))
    for place, panel in enumerate(panels):
        chosen = panel.index == selected
        outline = BLUE if chosen and len(panels) > 1 else "none"
        frame = _svg.rect(1, 1, each - 2, height - 2, "none", stroke=outline, stroke_width=2, rx=6)
        chart = _chart(panel, each, height - 6, log).group(y=4)
        label = f"Snapshot {panel.index + 1}"
        drawn = _svg.clickable(f"snapshot:{panel.index}", label, frame, chart, pressed=chosen)
        parts.append(_svg.group(drawn, x=place % 2 * each, y=_HEADING + place // 2 * height))
    label = f"{title}: counts of each size, over the predicted mean and standard deviation"
    return _svg.svg(parts, width=width, height=_HEADING + _HEIGHT, label=label)


def _legend(r: Result, width: float) -> str:
    about = f"{'' if r.is_exact else 'rough '}mean ± spread, {r.kernel}"
    style: dict[str, Any] = {"font_size": 12}
    return _svg.group(
        _svg.circle(8, 0, 3.5, INK),
        _svg.text(17, 0, "inside the band", **style),
        _svg.circle(132, 0, 3.2, PAPER, stroke=RED, stroke_width=1.6),
        _svg.text(141, 0, "outside", **style),
        _svg.rect(204, -6, 22, 12, BLUE, opacity=0.2),
        _svg.line(204, 0, 226, 0, BLUE, stroke_width=2),
        _svg.text(232, 0, _svg.shortened(about, width - 234, 12), **style),
        y=31,
    )


def _chart(panel: Panel, width: float, height: float, log: bool) -> Chart:
    state, r = panel.state, panel.prediction
    counts, checked = state.counts, within_sigma(state, r)
    s, inside = np.array(list(checked)), np.array(list(checked.values()))
    n = np.array([counts[size] for size in checked])
    end = round_up(max(s[-1] + 1, 5))
    curve = _curve_sizes(min(int(end), state.t + 1), s)
    mean, std = r.mean[curve], r.std[curve]
    time = "" if state.time is None else f"time {state.time:g}, "
    chart = Chart(
        Axis("size s", low=1 if log else 0, high=end, log=log, whole=True),
        Axis("clusters", low=0.05 if log else 0, log=log, whole=True),
        width=width,
        height=height,
        title=f"{panel.index + 1}: {time}t = {state.t:,}",
        left=52 if n.max() < 1000 else 66,
    )
    chart.band(curve, np.maximum(mean - std, 0), mean + std, BLUE)
    chart.line(curve, mean, BLUE)
    size = 7 if end <= 30 else 5.5
    chart.points(s[inside], n[inside], INK, size=size)
    chart.points(s[~inside], n[~inside], RED, size=size + 1, hollow=True)
    note = f"{inside.sum():,} of {len(s):,} inside"
    chart.layer(lambda at: _svg.text(at.width - 3, 8, note, anchor="end", fill=MUTED, font_size=12))
    return chart


def _curve_sizes(largest: int, seen: np.ndarray) -> np.ndarray:
    """Every size, or if there are too many, enough for a linear or a log axis."""
    spread = (space(1, largest, _MOST_CURVE_POINTS) for space in (np.linspace, np.geomspace))
    return np.unique(np.concatenate([seen, *spread]).round().astype(int))


def profile_picture(fitted: Fitted) -> str:
    """ln P against each parameter, side by side, with its 95% interval shaded."""
    width = NARROW / len(fitted.profile)
    parts = [_svg.text(4, 10, _svg.shortened(fitted._heading(), NARROW / 1.14), font_weight="bold")]
    for place, name in enumerate(fitted.profile):
        x, fall, (low, high) = fitted._near_peak(name)
        chart = Chart(
            Axis(name, low=low, high=high),
            Axis("ln P, less its highest value", low=-DEPTH_SHOWN, high=0.5),
            width=width,
            height=_HEADING + _HEIGHT - 22,
            left=52,
        )
        chart.band(fitted.interval[name], [-DEPTH_SHOWN] * 2, [0.5] * 2, BLUE, label="95% interval")
        chart.rule(y=-FALL)
        chart.line(x, np.maximum(fall, -1000), BLUE)
        chart.points(x, fall, INK, size=5, label="values tried")
        parts.append(chart.group(x=place * width, y=22))
    label = f"The log-likelihood against {' and '.join(fitted.profile)}"
    return _svg.svg(parts, width=NARROW, height=_HEADING + _HEIGHT, label=label)
