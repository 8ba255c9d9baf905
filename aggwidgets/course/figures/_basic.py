"""Figs. 7, 8, 9 and 15: the solved kernels against simulation."""

from ...plots._axis import Axis
from ...plots._theme import MUTED
from ._charts import (
    DASHED,
    DOTTED,
    INERT_GEL_KEY,
    MEAN,
    SMOLUCHOWSKI_KEY,
    SPREAD_KEY,
    TIME_COLOURS,
    draw_means,
    floor_of,
    last_above,
    panel,
    sizes_of,
    stages,
    stages_key,
    statistics,
    time_of,
)
from ._comparison import Sampling, rows_of
from ._figure import WIDTH, Figure, legend, line_swatch, side_by_side, subtitle

_NAMES = {
    "constant": "Constant kernel, K = 1",
    "additive": "Additive kernel, K = s + g",
    "product": "Product kernel, K = sg",
    "linear_chain": "Linear-chain kernel, K = 1/s + 1/g",
}
_COLUMNS = (
    "Left: the mean number of clusters of size s, and one spread to either side. Middle: "
    "the mean on a log axis. Right: the variance over the mean."
)
_GEL = (
    "Past the gel point a large system follows Eq. (D3) continued, which is Flory's solution. "
    "Eq. (D4), which the review uses under that name, is Stockmayer's, for an inert gel."
)


def figure_7(runs: int | None = None, *, seed: int = 1) -> Figure:
    """Fig. 7: ⟨n_s⟩ ± σ_s for the constant kernel, at N = 100 and t = 60 and 96.

    `runs` is 10^6 by default. `.data` has a Comparison for each of "a" and "b".
    """
    sampling = Sampling(runs, seed, 10**6)
    data = {
        letter: sampling.compare("constant", 100, t, smoluchowski=True)
        for letter, t in [("a", 60), ("b", 96)]
    }
    parts = [legend(*SPREAD_KEY, SMOLUCHOWSKI_KEY)]
    for letter, one in data.items():
        parts += statistics(f"({letter}) t = {one.theory.t}, k = {one.theory.k}", one)
    caption = (
        f"N = 100. {_COLUMNS} The counting method is exact. Smoluchowski's infinite system misses "
        f"once few clusters are left. {sampling.sentence}"
    )
    remark = f"The lines are Eqs. (42), (43) and (D1). {sampling.remark}"
    title = "the constant kernel"
    return Figure(
        7, title, parts, caption, data, runs=sampling.runs, rows=rows_of(data), remark=remark
    )


def figure_8(runs: int | None = None, *, seed: int = 1) -> Figure:
    """Fig. 8: ⟨n_s⟩ ± σ_s for the product, additive and linear-chain kernels, at N = 100.

    `runs` is 10^6 by default. `.data` has a Comparison for each of "a" to "f".
    """
    sampling = Sampling(runs, seed, 10**6)
    times = {"product": (40, 90), "additive": (60, 96), "linear_chain": (60, 96)}
    cases = [(kernel, t) for kernel in times for t in times[kernel]]
    parts, data = [legend(*SPREAD_KEY, SMOLUCHOWSKI_KEY, INERT_GEL_KEY)], {}
    for letter, (kernel, t) in zip("abcdef", cases, strict=True):
        data[letter] = sampling.compare(kernel, 100, t, smoluchowski=kernel != "linear_chain")
        parts += statistics(f"({letter}) {_NAMES[kernel]}, t = {t}", data[letter])
    caption = (
        f"N = 100. {_COLUMNS} The counting method is exact for the additive kernel. For the other "
        "two it is an approximation, and a poor one for the giant cluster in (b). "
        f"{sampling.sentence}"
    )
    remark = f"The lines are Eqs. (27) and (29). {_GEL} {sampling.remark}"
    title = "the product, additive and linear-chain kernels"
    return Figure(
        8, title, parts, caption, data, runs=sampling.runs, rows=rows_of(data), remark=remark
    )


def figure_9(runs: int | None = None, *, seed: int = 1) -> Figure:
    """Fig. 9: the combinatorial solution against Smoluchowski's, for the three basic kernels.

    `runs` is 10^6 by default. `.data[kernel, t]` is a Comparison at N = 100, for "constant",
    "additive" and "product", and t = 10, 50 and 90.
    """
    sampling = Sampling(runs, seed, 10**6)
    kernels, times = ("constant", "additive", "product"), (10, 50, 90)
    data = {(K, t): sampling.compare(K, 100, t, smoluchowski=True) for K in kernels for t in times}
    parts = [
        stages_key([time_of(data["constant", t]) for t in times]),
        legend(
            (line_swatch(MUTED), "counting method"),
            (line_swatch(MUTED, DASHED), "Smoluchowski"),
            (line_swatch(MUTED, DOTTED), "Smoluchowski, inert gel"),
        ),
    ]
    for letters, kernel in zip(["a, b", "c, d", "e, f"], kernels, strict=True):
        series = [data[kernel, t] for t in times]
        y = Axis(MEAN, low=floor_of(series[0]), high=100, log=True)
        charts = (stages(series, y, WIDTH / 2, log_x=log, bands=True) for log in (False, True))
        parts += [subtitle(f"({letters}) {_NAMES[kernel]}"), side_by_side(*charts)]
    caption = (
        "N = 100, with s on a linear axis (left) and a log axis (right). Points are simulated "
        "means, and the shading is their ± σ_s. Smoluchowski's clock is stopped at the same "
        "number of clusters. Late in (e, f) the counting method has a giant cluster, but spreads "
        f"its size far too widely. {sampling.sentence}"
    )
    remark = f"The clocks are matched by Eq. (7). {_GEL} {sampling.remark}"
    title = "a finite system against Smoluchowski's infinite one"
    return Figure(
        9, title, parts, caption, data, runs=sampling.runs, rows=rows_of(data), remark=remark
    )


def figure_15(runs: int | None = None, *, seed: int = 1) -> Figure:
    """Fig. 15: the constant kernel from a start of 4-mers and of 10-mers, at N = 200.

    `runs` is 10^5 by default. `.data[d, θ]` is a Comparison, for d = 4 and 10, and θ = 0.4 and
    0.8, where t = θN/d.
    """
    sampling, N, thetas = Sampling(runs, seed, 10**5), 200, (0.4, 0.8)
    parts, data = [stages_key([f"θ = {theta}" for theta in thetas])], {}
    for letter, d in [("a", 4), ("b", 10)]:
        series = [sampling.compare("constant", N, round(theta * N / d), d=d) for theta in thetas]
        data.update({(d, theta): one for theta, one in zip(thetas, series, strict=True)})
        near = panel(Axis(MEAN, low=0), last_above(series[-1], 0.05) + d, WIDTH / 2, 220)
        tail = panel(Axis(MEAN, low=floor_of(series[0]), high=100, log=True), N, WIDTH / 2, 220)
        for one, colour in zip(series, TIME_COLOURS, strict=False):
            for chart in (near, tail):
                draw_means(chart, one, sizes_of(one), colour=colour)
        times = " and ".join(str(one.theory.t) for one in series)
        title = f"({letter}) {N // d} clusters of size {d}, after t = {times} merges"
        parts += [subtitle(title), side_by_side(near, tail)]
    caption = (
        "The constant kernel, with N = 200. Points are simulated. Lines join the exact means at "
        "the multiples of d, the starting size: no others occur. Here θ is t over N/d. "
        f"{sampling.sentence}"
    )
    remark = (
        "The lines are Eq. (99). The number of clusters is N/d − t, which the review prints as "
        f"k/d. {sampling.remark}"
    )
    title = "starting from larger clusters"
    return Figure(
        15, title, parts, caption, data, runs=sampling.runs, rows=rows_of(data), remark=remark
    )
