"""Fig. 6: the whole distribution of n_s, for the constant kernel."""

import numpy as np

from ...closed_forms import constant_distribution, constant_distribution_approximate
from ...plots import _svg
from ...plots._axis import Axis
from ...plots._chart import Chart
from ...plots._theme import BLUE, RED, RULE
from ._comparison import Sampling
from ._figure import WIDTH, Figure, dot_swatch, legend, side_by_side, subtitle

_CASES = {"a": (100, 80, 2), "b": (10**5, 600, 5)}
_LEAST = 1e-6


def figure_6(runs: int | None = None, *, seed: int = 1) -> Figure:
    """Fig. 6: P(n_s) at (a) N = 100, k = 80, s = 2, and (b) N = 10^5, k = 600, s = 5.

    `runs` is 10^4 by default, which for (b) is 10^9 merges and some seconds. `.data["a"]` and
    `.data["b"]` hold the arrays "exact", "approximate" and "simulated", indexed by n_s.
    """
    sampling = Sampling(runs, seed, 10**4)
    key = legend(
        (dot_swatch(BLUE), "exact"),
        (dot_swatch(RED, hollow=True), "the short formula"),
        (_svg.rect(4, -6, 14, 12, RULE), "simulated"),
    )
    parts, data, rows, sums = [key], {}, [], []
    for letter, (N, k, s) in _CASES.items():
        P = data[letter] = {
            "exact": constant_distribution(N, k, s),
            "approximate": constant_distribution_approximate(N, k, s),
            "simulated": sampling.simulate("constant", N, N - k).distribution(s),
        }
        sums.append(constant_distribution_approximate(N, k, s, normalised=False).sum())
        n = np.arange(np.flatnonzero(np.maximum(P["exact"], P["approximate"]) > _LEAST)[-1] + 1)
        x = Axis(f"n_{s}", low=-0.7, high=n[-1] + 0.7, whole=True)
        axes = Axis(f"P(n_{s})", low=0), Axis(f"P(n_{s})", low=_LEAST, high=1, log=True)
        charts = [Chart(x, y, width=WIDTH / 2, height=220, left=58) for y in axes]
        for chart in charts:
            chart.bars(n, P["simulated"][n], RULE)
            chart.line(n, P["approximate"][n], RED, width=0.8)
            chart.points(n, P["approximate"][n], RED, size=9, hollow=True)
            chart.line(n, P["exact"][n], BLUE, width=0.8)
            chart.points(n, P["exact"][n], BLUE, size=5)
        parts += [subtitle(f"({letter}) N = {N:,}, k = {k}, s = {s}"), side_by_side(*charts)]
        question = {"N": N, "k": k, "s": s, "runs": sampling.runs}
        rows += [
            {**question, "n": i, **{name: float(P[name][i]) for name in P}} for i in range(k + 1)
        ]
    caption = (
        "The probability of exactly n_s clusters of size s, on a linear axis (left) and a log "
        f"axis (right). The short formula, divided by its sum, needs k ≪ N. {sampling.sentence}"
    )
    remark = (
        f"The formulas are Eqs. (36) and (37). As printed, the second sums to {sums[0]:,.0f} in "
        f"(a) and {sums[1]:.1f} in (b). {sampling.remark}"
    )
    title = "the distribution of n_s, for the constant kernel"
    return Figure(6, title, parts, caption, data, runs=sampling.runs, rows=rows, remark=remark)
