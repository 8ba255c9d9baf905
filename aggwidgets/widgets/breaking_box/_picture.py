"""BreakingBox's picture: one run's beads, over the means and the counting method's error."""

import math

import numpy as np

from ...plots import _svg
from ...plots._axis import Axis, round_up
from ...plots._beads import heading
from ...plots._chart import Chart
from ...plots._theme import COLOUR_OF, INK, MUTED, WIDTH
from ...plots.text._numbers import counted, number
from ..process_player._pool import HEIGHT, WATER
from ._course import Course, Run

_POOL_TOP, _CHART_HEIGHT, _ERROR_WIDTH = 22, 200, 250
_ROUNDING = 1e-9  # A smaller share of the mass is within the solver's own error.


def box_picture(course: Course, run: Run | None, i: int, *, error: bool) -> str:
    """At `course.times[i]`. The box is empty until the run comes."""
    time, top = course.times[i], _POOL_TOP + HEIGHT + 8
    when = "at rest" if time == math.inf else f"at time {time:g}"
    width = WIDTH + 10 - _ERROR_WIDTH * error
    lower = [heading(11, f"Average of all runs, {when}"), _means(course, i, width).group(y=20)]
    if error:
        words = f"Mass misplaced: {percent(course.misplaced[i])}"
        lower += [heading(11, words, width + 20), _error(course, i).group(x=width, y=20)]
    return _svg.svg(
        _box(run, course, min(i, len(course.times) - 2)),
        _svg.group(lower, y=top),
        height=top + 20 + _CHART_HEIGHT,
        label=f"Beads that merge and break, over the mass in each size {when}, both in truth and "
        "by the counting method",
    )


def percent(share: float) -> str:
    if share < 1e-4:
        return "none" if share < _ROUNDING else "< 0.01%"
    return f"{number(100 * share, 2)}%"


def _box(run: Run | None, course: Course, i: int) -> str:
    title = f"One run, at time {course.times[i]:g}"
    if run is None:
        return heading(10, title) + _svg.group(WATER, y=_POOL_TOP)
    members, breaks = run.layout.members, run.breaks[i]
    k, new = len(members[i]), sorted(members[i].keys() - members[max(i - 1, 0)].keys())
    events = f"{counted(len(members[0]) - k + breaks, 'merge')} and {counted(breaks, 'break')}"
    return (
        heading(10, f"{title}: {counted(k, 'cluster')}")
        + _svg.text(0.57 * WIDTH, 10, f"after {events}", anchor="middle")
        + _svg.text(WIDTH, 10, "rings mark the newest", anchor="end", fill=MUTED, font_size=11)
        + _svg.group(run.layout.drawn(i, new), y=_POOL_TOP)
    )


def _means(course: Course, i: int, width: float) -> Chart:
    s = np.arange(1, course.true.shape[1])
    true, theory = s * course.true[i, 1:], s * course.counted[i, 1:]
    chart = Chart(
        Axis("size s", 0, len(s), whole=True),
        Axis("mass in size s", 0, round_up(1.02 * max(true.max(), theory.max()))),
        width=width,
        height=_CHART_HEIGHT,
        left=50,
    )
    chart.line(s, theory, COLOUR_OF["predict"], label="counting method")
    chart.points(s, true, COLOUR_OF["solve"], label="true process")
    return chart


def _error(course: Course, i: int) -> Chart:
    times, shares = course.times[:-1], 100 * course.misplaced
    chart = Chart(
        Axis("clock time", 0, times[-1]),
        Axis("% of the mass", 0, round_up(max(1.02 * shares.max(), 1))),
        width=_ERROR_WIDTH,
        height=_CHART_HEIGHT,
        left=50,
    )
    chart.line(times, shares[:-1], COLOUR_OF["predict"])
    chart.points([course.times[i]], [shares[i]], INK, size=9)
    return chart
