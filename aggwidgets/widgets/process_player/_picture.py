"""One moment of a run: its beads, the odds of its next merge, and the average over runs."""

from collections.abc import Sequence

import numpy as np

from ...counting._odds import Odds
from ...counting._state import State
from ...plots import _svg
from ...plots._axis import Axis, round_up
from ...plots._beads import colour_of_size, heading
from ...plots._chart import Chart
from ...plots._theme import BLUE, COLOUR_OF, INK, LIT, MUTED, RULE, WIDTH, ink_on
from ...plots.text._numbers import counted, number
from ...solvers._result import Result
from ...solvers.simulation._repeats import Average
from . import _pool

_ODDS_WIDTH, _LOWER_HEIGHT = 316, 204
_POOL_TOP = 22


def process_picture(
    pool: _pool.Pool,
    t: int,
    odds: Sequence[Odds] | None,
    pair: tuple[int, int] | None,
    runs: Average | None,
    theory: Result | None,
) -> str:
    """The run after t merges, over `odds` and `runs` if they are given.

    A click on the odds of sizes s ≤ g reports "pair:s:g".
    """
    run, state = pool.run, pool.run.state(t)
    coming = None if t == run.t else (int(run.sizes[t, 1]), int(run.sizes[t, 0]))
    news = "finished" if coming is None else f"next: {coming[0]} + {coming[1]} → {sum(coming)}"
    top = _POOL_TOP + _pool.HEIGHT + 8
    both = odds is not None and runs is not None
    left = (_ODDS_WIDTH + 14) * both
    label = f"{counted(state.k, 'cluster')} of beads after {counted(t, 'merge')}"
    lower = []
    if odds is not None:
        lower.append(_odds_table(state, odds, coming, pair, _ODDS_WIDTH if both else WIDTH))
        label += ", and the odds of the next merge"
    if runs is not None:
        lower.append(_svg.group(_histogram(runs, theory, WIDTH + 10 - left), x=left))
        label += f", and the sizes averaged over {counted(runs.runs, 'run')}"
    return _svg.svg(
        heading(10, f"t = {t}: {counted(state.k, 'cluster')}"),
        _svg.text(WIDTH / 2, 10, news, anchor="middle"),
        _svg.text(WIDTH, 10, "distance plays no part", anchor="end", fill=MUTED, font_size=11),
        _svg.group(pool.group(t, pair), y=_POOL_TOP),
        _svg.group(lower, y=top),
        height=top + _LOWER_HEIGHT * bool(lower),
        label=label,
    )


def _odds_table(
    state: State,
    odds: Sequence[Odds],
    coming: tuple[int, int] | None,
    pair: tuple[int, int] | None,
    room: float,
) -> str:
    """A row and a column for each size. Each cell is filled in proportion to its chance."""
    parts = [heading(11, "Next merge: % chance, from pairs × rate")]
    if not odds:
        return parts[0] + _svg.text(0, 40, "One cluster is left: nothing can merge.", fill=MUTED)
    n = state.counts
    place = {s: i for i, s in enumerate(n)}
    left, top = 52, 62
    width = min(66, (room - left) / len(n))
    height = min(44, (_LOWER_HEIGHT - top - 4) / len(n))
    badge = min(9, height / 2 - 0.5)
    parts += [
        _svg.text(left - 8, 33, "size", anchor="end", fill=MUTED, font_size=11),
        _svg.text(left - 8, 52, "count", anchor="end", fill=MUTED, font_size=11),
    ]
    for s, i in place.items():
        across, down = left + (i + 0.5) * width, top + (i + 0.5) * height
        parts += [
            _size_badge(across, 33, s, 9),
            _svg.text(across, 52, n[s], anchor="middle", font_weight="bold", font_size=12),
        ]
        if any(o.s == s for o in odds):
            parts.append(_size_badge(left - 18, down, s, badge))
    heaviest = max(o.weight for o in odds)
    for o in odds:
        fill = float(o.weight / heaviest)
        cell = _odds_cell(o, width, height, fill, (o.s, o.g) == coming, (o.s, o.g) == pair)
        parts.append(_svg.group(cell, x=left + place[o.g] * width, y=top + place[o.s] * height))
    return "".join(parts)


def _size_badge(x: float, y: float, s: int, radius: float) -> str:
    colour = colour_of_size(s)
    size = _svg.text(x, y, s, anchor="middle", fill=ink_on(colour), font_size=1.2 * radius)
    return _svg.circle(x, y, radius, colour) + size


def _odds_cell(
    o: Odds, width: float, height: float, fill: float, coming: bool, chosen: bool
) -> str:
    percent = _percent(float(o.chance)) if o.weight else "0"
    product = f"{o.pairs}×{number(o.rate, 2)}"
    roomy = height >= 30 and _svg.text_width(product, 10) < width
    shapes = [
        _svg.rect(0, 0, width, height, LIT if coming else "none", stroke=RULE),
        _svg.rect(0, height * (1 - fill), width, height * fill, BLUE, opacity=0.22),
        _svg.text(
            width / 2,
            height / 2 - (7 if roomy else 1),
            percent,
            anchor="middle",
            font_size=13 if width > 36 and height > 16 else 10,
            font_weight="bold" if coming else None,
        ),
    ]
    if roomy:
        below = height / 2 + 7
        shapes.append(_svg.text(width / 2, below, product, anchor="middle", font_size=10))
    if coming:
        shapes.append(
            _svg.rect(1, 1, width - 2, height - 2, "none", stroke=INK, stroke_dasharray="5 3")
        )
    if chosen:
        shapes.append(_svg.rect(1, 1, width - 2, height - 2, "none", stroke=INK, stroke_width=2))
    label = (
        f"Sizes {o.s} and {o.g}: {counted(o.pairs, 'pair')} at the rate {number(o.rate)}, "
        f"a chance of {number(100 * o.chance, 3)}%" + ". This is the next merge." * coming
    )
    return _svg.clickable(f"pair:{o.s}:{o.g}", label, shapes, pressed=chosen)


def _percent(chance: float) -> str:
    """Short enough for a cell.

    >>> [_percent(chance) for chance in (1, 0.9999, 0.347, 0.0526, 0.0001)]
    ['100', '>99', '35', '5.3', '<0.1']
    """
    if chance < 0.001:
        return "<0.1"
    if 0.995 <= chance < 1:
        return ">99"
    return f"{100 * chance:.{1 if chance < 0.0995 else 0}f}"


def _histogram(runs: Average, theory: Result | None, width: float) -> str:
    N = len(runs.mean) - 1
    tallest = runs.mean if theory is None else np.maximum(runs.mean, theory.mean)
    # The axis goes by mass, so that it takes in a giant cluster, however low its bars are.
    beyond = np.cumsum((np.arange(N + 1) * tallest)[::-1])[::-1]
    largest = int(np.flatnonzero(beyond >= 0.01 * N)[-1])
    s = np.arange(1, min(N, int(round_up(max(largest, 6)))) + 1)
    chart = Chart(
        Axis("size s", 0.4, len(s) + 0.6, whole=True),
        Axis("clusters", 0, round_up(1.02 * float((tallest + runs.stderr).max()))),
        width=width,
        height=_LOWER_HEIGHT - 22,
        left=50,
    )
    chart.bars(s, runs.mean[s], RULE, label="simulated")
    chart.points(s, runs.mean[s], INK, error=runs.stderr[s], size=0)
    if theory is None:
        chart.points([], [], COLOUR_OF["solve"], label="true mean")
    else:
        label = "true mean" if theory.is_exact else "counting method"
        chart.points(
            s, theory.mean[s], COLOUR_OF[theory.source], label=label, size=6 if len(s) < 40 else 4
        )
    title = "One run" if runs.runs == 1 else f"Average of {runs.runs:,} runs"
    return heading(11, title) + chart.group(y=22)
