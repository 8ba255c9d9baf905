"""The root of a function of one variable."""

from collections.abc import Callable

from ..._host import has


def root(f: Callable[[float], float], low: float, high: float, xtol: float) -> float:
    """The x at which f changes sign, between `low` and `high`, to within `xtol` or the last digit.

    >>> round(root(lambda x: x * x - 2, 0, 2, 1e-12), 9)
    1.414213562
    """
    if has("scipy"):
        from scipy.optimize import brentq

        return float(brentq(f, low, high, xtol=xtol, maxiter=500))
    rises = f(low) < f(high)
    while low < (middle := (low + high) / 2) < high and high - low > xtol:
        low, high = (middle, high) if (f(middle) < 0) == rises else (low, middle)
    return middle
