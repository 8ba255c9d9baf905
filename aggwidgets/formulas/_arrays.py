"""A formula on float64 arrays. A value that float64 can't vouch for comes out as NaN."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._digits import MAX_LOG
from ._steps import LARGEST_SIZE, Step

Floats: TypeAlias = NDArray[np.float64]

# A difference this much smaller than its terms has too few digits left.
CANCELLED = 1e-5

# glibc hands freed memory back at once, until it has seen one large block freed. Each temporary
# array would then come on fresh pages, which makes a formula four times as slow.
np.empty(2**20)


def log_gamma(x: Any) -> Floats:
    """ln Γ(x), and NaN outside 0 < x < 1e300."""
    usable = np.where((x > 0) & (x < 1e300), x, np.nan)
    return np.asarray(np.frompyfunc(math.lgamma, 1, 1)(usable), dtype=float)


def _doubted(result: Any, scale: Any) -> Floats:
    return np.where(np.abs(result) < CANCELLED * scale, np.nan, result)


def _power(x: Any, y: Any) -> Any:
    # The exponent multiplies the base's rounding error: (1 + 1e-20)^1e20 is e, not 1.
    if np.ndim(y) or abs(y) > 1 / CANCELLED:
        return np.where(np.abs(y) > 1 / CANCELLED, np.nan, x**y)
    return x ** float(y)  # NumPy has quick paths for Python's 2, ½ and −1.


_PLAIN: dict[str, Callable[..., Any]] = {
    "mul": lambda *factors: reduce(operator.mul, factors),
    "min": lambda *args: reduce(np.minimum, args),
    "max": lambda *args: reduce(np.maximum, args),
    "neg": operator.neg,
    "div": operator.truediv,
    "pow": _power,
    "positive": lambda x: np.heaviside(x, 0),
    "where": lambda test, x, y: np.where(test != 0, x, y) + 0 * test,  # A doubtful test spreads.
    "pi": lambda: np.float64(np.pi),
    "e": lambda: np.float64(np.e),
    "atan": np.arctan,
    "gamma": lambda x: np.exp(log_gamma(x)),
    "factorial": lambda x: np.exp(log_gamma(x + 1)),
    "binomial": lambda n, k: np.exp(log_gamma(n + 1) - log_gamma(k + 1) - log_gamma(n - k + 1)),
}


def apply_to_floats(step: Step, args: list[Any], *, are_exact: bool = False) -> Any:
    """`are_exact` says that the arguments have no rounding error."""
    op = step.op
    if op == "add":
        total = reduce(operator.add, args)
        if not step.signed or step.is_exact_in_float64:
            return total
        return _doubted(total, reduce(np.maximum, map(np.abs, args)))
    if op in _PLAIN:
        return _PLAIN[op](*args)
    (x,) = args
    result = getattr(np, op)(x)
    if op in ("log", "log2", "log10"):
        return _doubted(result, 1.0)
    if op in ("sin", "cos", "tan"):
        # Near a zero or a pole, the rounding error of x takes the result's digits. An exact x has
        # none, but past MAX_LOG it goes to mpmath, which refuses it.
        error = np.where(np.abs(x) <= MAX_LOG, 0, np.inf) if are_exact else np.abs(x)
        return result + 0 * _doubted(np.sin(2 * x) if op == "tan" else result, error)
    if op in ("floor", "ceil") and not step.is_exact_in_float64:
        return np.where(np.abs(x - np.rint(x)) < 1e-9 * np.abs(x), np.nan, result)
    return result


def evaluate_floats(steps: list[Step], s: NDArray[np.int64], g: NDArray[np.int64]) -> Any:
    """Raises FloatingPointError or OverflowError if any step leaves float64's range."""
    # In a long list of pairs, sizes repeat: do the steps of one size once for each size.
    sizes = {"s": s, "g": g}
    tabled = {name for name, size in sizes.items() if 512 < size.size > 4 * size.max()}
    values: list[Any] = []
    spread: dict[int, Any] = {}

    def for_pairs(index: int) -> Any:
        name = steps[index].sizes
        if name in tabled and index not in spread:
            spread[index] = values[index].take(sizes[name])
        return spread.get(index, values[index])

    with np.errstate(over="raise", under="raise", divide="raise", invalid="ignore"):
        value: Any
        for step in steps:
            if step.op == "number":
                value = np.float64(step.value)
                if step.value and abs(value) < 1e-300:
                    raise FloatingPointError
            elif step.op in tabled:
                value = np.maximum(np.arange(sizes[step.op].max() + 1.0), 1)
            elif step.op in sizes:
                value = sizes[step.op].astype(float)
            else:
                fetch = for_pairs if step.sizes == "gs" else values.__getitem__
                exact = all(steps[arg].is_exact_in_float64 for arg in step.args)
                value = apply_to_floats(step, [fetch(arg) for arg in step.args], are_exact=exact)
            values.append(value)
    return for_pairs(len(steps) - 1)


def whole_parts(steps: list[Step], s: NDArray[np.int64], g: NDArray[np.int64]) -> list[Any]:
    """The whole numbers, such as s + g or sg, through which alone the formula sees the sizes."""
    if max(s.max(), g.max()) > LARGEST_SIZE:
        return [s, g]
    values: dict[int, Any] = {}
    needed = {len(steps) - 1}
    for index, step in enumerate(steps):
        if not step.is_exact_in_float64 or not all(arg in values for arg in step.args):
            needed.update(step.args)
        elif step.args:
            values[index] = apply_to_floats(step, [values[arg] for arg in step.args])
        else:
            values[index] = {"s": s, "g": g}.get(step.op, np.int64(step.value)).astype(float)
    return [values[index] for index in needed if index in values and steps[index].sizes]
