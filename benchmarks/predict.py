"""`predict`: beside the same method in python-flint, and at the largest sizes."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

from ._harness import Measured, Row, Skipped, timed


def _forget() -> None:
    from aggwidgets.kernels._catalogue import named
    from aggwidgets.kernels._kernel import _kept_bilinear
    from aggwidgets.solvers.combinatorial import _mended, _weights

    _mended._known.clear()
    _weights._known.clear()
    _kept_bilinear.cache_clear()
    named.cache_clear()


def afresh(kernel: str, N: int, t: int, repeats: int = 5, **options: Any) -> Measured:
    import aggwidgets as aw

    aw.predict("continuum", 10, 5)
    return timed(
        lambda: aw.predict(kernel, N, t, progress=False, **options).mean.astype(float),
        before=_forget,
        repeats=repeats,
    )


def slowest_kernel(N: int, t: int) -> Measured:
    import aggwidgets as aw

    # Only the slowest one's answer is kept, so that the peak memory is that of one call.
    each = (replace(afresh(name, N, t, 3), note=f"slowest: {name}") for name in aw.catalogue())
    return max(each, key=lambda one: one.seconds)


def next_t(kernel: str, N: int, t: int, **options: Any) -> Measured:
    """The last steps of a slider up to t, which it hasn't visited before."""
    import aggwidgets as aw

    steps = count(t - 21)

    def step() -> Any:
        return aw.predict(kernel, N, next(steps), **options).mean

    step()
    return timed(step, repeats=21)


def in_flint(N: int, t: int) -> Measured:
    """The series method for the free-molecular kernel, in 64-bit ball arithmetic."""
    try:
        from flint import arb, arb_series, ctx
    except ImportError:
        raise Skipped('needs python-flint: pip install ".[benchmark]"') from None
    ctx.prec, ctx.cap = 64, t + 1
    k = N - t

    def work() -> list[float]:
        radius = [arb(s).root(3) for s in range(t + 2)]
        inverse = [arb(0)] + [1 / arb(s) for s in range(1, t + 2)]
        y = [arb(0), arb(1)]
        for g in range(2, t + 2):
            total = arb(0)
            for h in range(1, g // 2 + 1):
                reach = radius[h] + radius[g - h]
                term = reach * reach * (inverse[h] + inverse[g - h]).sqrt() * y[h] * y[g - h]
                total += term if 2 * h < g else term / 2
            y.append(total / (g - 1))
        Y = arb_series(y[1:])
        but_two = Y ** (k - 2)
        but_one = but_two * Y
        Z = (but_one * Y)[t]
        mean = [k * y[m + 1] * but_one[t - m] / Z for m in range(t + 1)]
        variance = [value - value**2 for value in mean]
        for m in range(t // 2 + 1):
            variance[m] += k * (k - 1) * y[m + 1] ** 2 * but_two[t - 2 * m] / Z
        return [0.0, *map(float, mean), *[0.0] * (k - 1)]

    return timed(work)


def distribution(kernel: str, N: int, t: int, s: int) -> Measured:
    import aggwidgets as aw

    return timed(lambda: aw.predict(kernel, N, t).distribution(s))


def _has_mass(N: int) -> Callable[[Any], bool]:
    return lambda mean: abs(mean @ range(N + 1) / N - 1) < 1e-10


def _size_row(kernel: str, N: int, t: int, seconds: float | None, **options: Any) -> Row:
    settings = "".join(f", `{name}={value!r}`" for name, value in options.items())
    return Row(
        f"`predict`, `{kernel}`, N = {N:,}, t = {t:,}{settings}",
        partial(afresh, kernel, N, t, 3 if seconds else 1, **options),
        seconds=seconds,
        check=_has_mass(N),
    )


_FIGURE_14 = ("free_molecular", 500, 475)
# Rates that cancel in float64, and rates whose logarithms are too large for it.
_IN_MPMATH = ("1 + cos(pi(s+g))", "1 - exp(-sg/10^9)", "exp(sg)")

ROWS = [
    Row(
        "`predict`, `free_molecular`, N = 500, t = 475, nothing cached",
        partial(afresh, *_FIGURE_14, 21),
        baseline=partial(in_flint, 500, 475),
        against="python-flint at 64 bits",
        speedup=10,
    ),
    Row(
        "The same, next t",
        partial(next_t, *_FIGURE_14),
        baseline=partial(afresh, *_FIGURE_14, 21),
        against="the row above",
        speedup=5,
    ),
    _size_row("free_molecular", 5_000, 4_750, 0.5),
    Row(
        "`predict`, each catalogue kernel, N = 1,000,000, t = 1,000",
        partial(slowest_kernel, 1_000_000, 1_000),
        seconds=0.5,
        check=_has_mass(1_000_000),
    ),
    *(_size_row(formula, 1_000_000, 1_000, None) for formula in _IN_MPMATH),
    _size_row("constant", 1_000_000, 999_000, 1),
    _size_row("additive", 1_000_000, 999_000, 1),
    _size_row(*_FIGURE_14, 5, precision=50),
    _size_row(*_FIGURE_14, 0.5, weights="mended"),
    Row(
        "The same with mended weights, next t",
        partial(next_t, *_FIGURE_14, weights="mended"),
        seconds=0.02,
    ),
    replace(_size_row("free_molecular", 5_000, 4_750, 30, weights="mended"), megabytes=1_000),
    Row(
        "`distribution(1)`, `free_molecular`, N = 500, t = 300",
        partial(distribution, "free_molecular", 500, 300, 1),
        seconds=0.03,
        check=lambda P: abs(P.sum() - 1) < 1e-12,
    ),
]
