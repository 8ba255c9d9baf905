"""Figs. 12, 13 and 14: planetesimals and aerosols, whose kernels have no closed form."""

import numpy as np

from ...kernels._lookup import kernel
from ...plots._axis import Axis
from ._charts import (
    MEAN,
    SPREAD_KEY,
    WEIGHTED,
    draw_means,
    draw_spreads,
    floor_of,
    last_above,
    panel,
    sizes_of,
    stages,
    stages_key,
    statistics,
    time_of,
)
from ._comparison import Comparison, Sampling, rows_of
from ._figure import WIDTH, Figure, legend, side_by_side, subtitle

_N = 500
_LARGEST_FROM = 250  # Where the close-ups of the largest planetesimals begin.


def _planetesimals(sampling: Sampling) -> dict[float, Comparison]:
    K = kernel("planetesimal", mu=60)
    return {theta: sampling.compare(K, _N, round(theta * _N)) for theta in (0.5, 0.76, 0.95)}


def figure_12(runs: int | None = None, *, seed: int = 1) -> Figure:
    """Fig. 12: s²⟨n_s⟩ for planetesimals, Eq. (88) with μ = 60, at N = 500.

    `runs` is 10^4 by default. `.data[θ]` is a Comparison, for θ = t/N = 0.5, 0.76 and 0.95.
    """
    sampling = Sampling(runs, seed, 10**4)
    data = _planetesimals(sampling)
    series = list(data.values())
    whole = stages(series, Axis(WEIGHTED, low=1, log=True), 0.58 * WIDTH, log_x=True, power=2)
    close = stages(series, Axis(WEIGHTED, low=0), 0.42 * WIDTH, first=_LARGEST_FROM, power=2)
    caption = (
        "The planetesimal kernel with μ = 60, and N = 500. Points are simulated, and lines are "
        "the counting method. The factor s² brings out the few large bodies. Right: the largest "
        f"sizes, on linear axes. {sampling.sentence}"
    )
    remark = f"The kernel is Eq. (88), and the lines are Eq. (27). {sampling.remark}"
    parts = [stages_key([time_of(one) for one in series]), side_by_side(whole, close)]
    return Figure(
        12,
        "planetesimals",
        parts,
        caption,
        data,
        runs=sampling.runs,
        rows=rows_of(data),
        remark=remark,
    )


def figure_13(runs: int | None = None, *, seed: int = 1) -> Figure:
    """Fig. 13: s²(⟨n_s⟩ ± σ_s) for the planetesimals of Fig. 12.

    `runs` is 10^4 by default. `.data[θ]` is a Comparison, for θ = t/N = 0.5, 0.76 and 0.95.
    """
    sampling = Sampling(runs, seed, 10**4)
    data = _planetesimals(sampling)
    parts = [legend(*SPREAD_KEY)]
    for one in data.values():
        s, last = sizes_of(one), last_above(one, floor_of(one))
        charts = [
            panel(Axis(WEIGHTED, low=1, log=True), last, WIDTH / 2, 210, log_x=True),
            panel(Axis(WEIGHTED, low=0), last, WIDTH / 2, 210),
        ]
        for chart in charts:
            draw_spreads(chart, one, s, power=2)
            draw_means(chart, one, s, power=2)
        parts += [subtitle(time_of(one)), side_by_side(*charts)]
    late = data[0.95].theory
    caption = (
        "The planetesimal kernel with μ = 60, and N = 500, on log axes (left) and on linear axes, "
        "which show the largest sizes (right). Where ⟨n_s⟩ − σ_s is negative it isn't drawn: many "
        f"runs have no cluster of that size. {sampling.sentence}"
    )
    remark = (
        "The lines are Eqs. (27) and (29). The review says that ⟨n_s⟩ − σ_s is negative for every "
        f"s at θ = 0.95, but that holds only above s = {np.flatnonzero(late.mean > late.std)[-1]}. "
        f"{sampling.remark}"
    )
    title = "planetesimals, with their spread from run to run"
    return Figure(
        13, title, parts, caption, data, runs=sampling.runs, rows=rows_of(data), remark=remark
    )


def figure_14(runs: int | None = None, *, seed: int = 1) -> Figure:
    """Fig. 14: aerosols in the continuum and free-molecular regimes, at N = 500.

    `runs` is 10^4 by default. `.data[kernel, t]` is a Comparison, for "continuum" and
    "free_molecular", and t = 150, 350 and 475.
    """
    sampling = Sampling(runs, seed, 10**4)
    kernels, times = ("continuum", "free_molecular"), (150, 350, 475)
    data = {(K, t): sampling.compare(K, _N, t) for K in kernels for t in times}
    y = Axis(MEAN, low=floor_of(data["continuum", 150]), high=1000, log=True)
    charts = (stages([data[K, t] for t in times], y, WIDTH / 2, log_x=True) for K in kernels)
    parts = [
        subtitle("(a) The continuum kernel, left. (b) The free-molecular kernel, right"),
        stages_key([time_of(data["continuum", t]) for t in times]),
        side_by_side(*charts),
        legend(*SPREAD_KEY),
        *statistics("(c) Continuum, t = 350", data["continuum", 350]),
        *statistics("(d) Free-molecular, t = 475", data["free_molecular", 475]),
    ]
    caption = (
        "N = 500. Points are simulated, and lines are the counting method. In (c) and (d): the "
        f"mean ± σ_s, the mean on a log axis, and the variance over the mean. {sampling.sentence}"
    )
    remark = (
        f"The kernels are Eqs. (90) and (91), and the lines Eqs. (27) and (29). {sampling.remark}"
    )
    return Figure(
        14, "aerosols", parts, caption, data, runs=sampling.runs, rows=rows_of(data), remark=remark
    )
