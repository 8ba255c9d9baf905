"""`predict` and `solve` with breaks, and `predict` from a mixed start."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import aggwidgets as aw

from ._harness import Measured, Row, timed


def forget() -> None:
    from aggwidgets.solvers.combinatorial._weights import _known

    _known.clear()


def means(solver: str, kernel: str, repeats: int, **options: Any) -> Measured:
    """The time with no weights known beforehand."""
    call = partial(getattr(aw, solver), kernel, progress=False)
    call(5, time=math.inf, breaks=aw.bonds(1))
    measured = timed(partial(call, **options), repeats=repeats, before=forget)
    return replace(measured, answer=measured.answer.mean)


def keeps_the_mass(mean: Any) -> bool:
    return math.isclose(mean @ np.arange(len(mean)), len(mean) - 1, rel_tol=1e-9)


ROWS = [
    *(
        Row(
            f"`predict` at rest, `{kernel}`, `breaks={breaks}`, N = {N:,}",
            partial(means, "predict", kernel, repeats, N=N, time=math.inf, breaks=breaks),
            seconds=seconds,
            check=keeps_the_mass,
        )
        for kernel, breaks in [("product", aw.bonds(0.5)), ("1/s + 1/g", 0.1)]
        for N, repeats, seconds in [(1000, 15, 0.02), (10_000, 1, 2)]
    ),
    *(
        Row(
            f"`solve`, `{kernel}`, F = {F}, N = {N}, time = {time}",
            partial(means, "solve", kernel, 1, N=N, time=time, breaks=F),
            seconds=4 if N == 40 else None,
            megabytes=1000,
            check=keeps_the_mass,
        )
        for kernel, F, N in [("1/s + 1/g", 0.1, 40), ("sg", 1, 40), ("sg", 1, 50)]
        for time in (2, math.inf)
    ),
    Row(
        "`predict`, 2 + s + g, from 500 monomers and 500 dimers, t = 800",
        partial(means, "predict", "2 + s + g", 3, start={1: 500, 2: 500}, t=800),
        check=keeps_the_mass,
    ),
]
