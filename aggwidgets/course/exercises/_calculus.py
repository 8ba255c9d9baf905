"""Roots and integrals for the exercises' answers. They use mpmath, since a browser has no SciPy."""

from collections.abc import Callable


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where the function changes sign, between `low` and `high`.

    >>> round(root(lambda x: x * x - 2, 0, 2), 12)
    1.414213562373
    """
    from mpmath import findroot

    found = findroot(lambda x: function(float(x)), (low, high), "pegasus", tol=1e-14, maxsteps=99)
    return float(found)


def integral(function: Callable[[float], float], low: float, high: float) -> float:
    from mpmath import quad

    return float(quad(lambda x: function(float(x)), [low, high]))
