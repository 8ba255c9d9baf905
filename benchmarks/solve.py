"""`solve`: against a dictionary of states, and at the ends of its reach."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations, combinations_with_replacement
from typing import Any

import numpy as np

import aggwidgets as aw

from ._harness import ROOT, Measured, Row, timed

Sizes = tuple[int, ...]
Merges = Callable[[Sizes], Iterator[tuple[Sizes, float]]]


def forget() -> None:
    from aggwidgets.solvers.exact._master import walks
    from aggwidgets.solvers.lushnikov._integral import grids

    walks.clear()
    grids.clear()


def afresh(work: Callable[[], Any], repeats: int = 1, *, compiled: bool = True) -> Measured:
    """The time with no earlier answer to build on. `compiled` loads Numba's loops beforehand."""
    aw.solve("linear_chain", 40 if compiled else 5, 36 if compiled else 3, progress=False)
    return timed(work, repeats=repeats, before=forget)


def means(kernel: str, N: int, t: int, repeats: int = 1, **options: Any) -> Measured:
    measured = afresh(
        partial(aw.solve, kernel, N, t, progress=False, **options),
        repeats,
        compiled=kernel == "linear_chain" and not options,
    )
    return replace(measured, answer=measured.answer.mean.astype(float))


def without_numba(N: int, t: int) -> Measured:
    os.environ["AGGWIDGETS_WITHOUT"] = "numba,scipy,threads"
    measured = afresh(partial(aw.solve, "linear_chain", N, t, progress=False), 5, compiled=False)
    return replace(measured, answer=measured.answer.mean)


def every_pair(state: Sizes) -> Iterator[tuple[Sizes, float]]:
    """Each successor and its rate, for K = 1/s + 1/g, as the process is defined."""
    for i, j in combinations(range(len(state)), 2):
        s, g = state[i], state[j]
        yield tuple(sorted((*state[:i], *state[i + 1 : j], *state[j + 1 :], s + g))), 1 / s + 1 / g


def each_kind_of_pair(state: Sizes) -> Iterator[tuple[Sizes, float]]:
    """The same, with pairs of the same sizes taken together."""
    n = Counter(state)
    for s, g in combinations_with_replacement(n, 2):
        if pairs := n[s] * (n[s] - 1) // 2 if s == g else n[s] * n[g]:
            rest = list(state)
            rest.remove(s)
            rest.remove(g)
            yield tuple(sorted([*rest, s + g])), pairs * (1 / s + 1 / g)


def by_dictionary(merges: Merges, N: int, t: int) -> Any:
    """⟨n_s⟩, from a dictionary of {sorted sizes: probability}."""
    layer = {(1,) * N: 1.0}
    for _ in range(t):
        following: dict[Sizes, float] = defaultdict(float)
        for state, P in layer.items():
            rates = list(merges(state))
            R = sum(rate for _, rate in rates)
            for successor, rate in rates:
                following[successor] += P * rate / R
        layer = following
    return sum(P * np.bincount(state, minlength=N + 1) for state, P in layer.items())


def dictionary(merges: Merges, N: int, t: int) -> Measured:
    return timed(partial(by_dictionary, merges, N, t), repeats=3)


def conserves(t: int, mean: Any) -> bool:
    N = len(mean) - 1
    return bool(np.allclose([mean @ np.arange(N + 1), mean.sum()], [N, N - t], rtol=1e-9, atol=0))


def is_the_known_answer(mean: Any) -> bool:
    """At N = 100, t = 60: an independent program's digits, and the authors' 30,000 runs."""
    path = ROOT / "tests/data/reference/simulated_linear_chain_N100_t60_runs30000.csv"
    s, simulated, std = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    often = simulated * 30_000 > 100
    errors = np.abs(simulated - mean[s.astype(int)])[often] / (std[often] / 30_000**0.5)
    digits = np.allclose(mean[1:4], [11.69015045, 12.19590985, 7.82534071], rtol=0, atol=1e-8)
    return bool(digits and errors.max() < 4)


def errors(kernel: str, N: int) -> Measured:
    measured = afresh(partial(aw.error_over_t, kernel, N, progress=False))
    return replace(measured, answer=None)


def refusal(name: str, kernel: str, N: int, t: int) -> Measured:
    solver = getattr(aw, name)

    def attempt() -> str:
        try:
            solver(kernel, N, t)
        except aw.OutOfReachError as error:
            return str(error)
        return ""

    solver(kernel, 5, 1)
    return timed(attempt, repeats=1)


ROWS = [
    *(
        Row(
            "`solve`, `linear_chain`, N = 40, t = 36",
            partial(means, "linear_chain", 40, 36, repeats=15),
            baseline=partial(dictionary, merges, 40, 36),
            against=against,
            speedup=speedup,
        )
        for merges, against, speedup in [
            (every_pair, "A plain Python dictionary of states, trying every pair", 150),
            (each_kind_of_pair, "The same dictionary, taking equal pairs together", None),
        ]
    ),
    Row(
        "`solve` without Numba, `linear_chain`, N = 40, t = 30",
        partial(without_numba, 40, 30),
        seconds=0.2,
        check=partial(conserves, 30),
    ),
    Row(
        "`solve`, `linear_chain`, N = 100, t = 60",
        partial(means, "linear_chain", 100, 60),
        check=is_the_known_answer,
    ),
    *(
        Row(
            f"`solve`, `{kernel}`, N = {N:,}, t = {t:,}",
            partial(means, kernel, N, t),
            megabytes=1000,
            check=partial(conserves, t),
        )
        for kernel, N, t in [
            ("linear_chain", 60, 58),
            ("linear_chain", 80, 78),
            ("linear_chain", 100, 98),
            ("linear_chain", 1_000_000, 50),
            ("linear_chain", 1_000_000, 85),
            ("product", 500, 200),
            ("product", 500, 475),
            ("product", 1000, 950),
            ("additive", 1_000_000, 900_000),
        ]
    ),
    *(
        Row(
            f"`solve`, `linear_chain`, N = {N}, t = {N - 2}, `precision={precision!r}`",
            partial(means, "linear_chain", N, N - 2, precision=precision),
            check=partial(conserves, N - 2),
        )
        for N, precision in [(30, "rational"), (50, 50)]
    ),
    *(
        Row(f"`error_over_t`, `{kernel}`, N = {N}", partial(errors, kernel, N))
        for kernel, N in [("linear_chain", 60), ("product", 500)]
    ),
    Row(
        "`solve` refuses `linear_chain`, N = 500, t = 475",
        partial(refusal, "solve", "linear_chain", 500, 475),
        seconds=0.1,
        check=lambda message: "states" in message and "simulate" in message,
    ),
    *(
        Row(
            f"`mean_field` refuses `{kernel}`, N = {N:,}, t = {t:,}",
            partial(refusal, "mean_field", kernel, N, t),
            check=lambda message: "simulate" in message,
        )
        for kernel, N, t in [
            ("planetesimal", 500, 475),
            ("continuum", 1_000_000, 999_900),
            ("constant_additive", 100_000, 95_000),
        ]
    ),
]
