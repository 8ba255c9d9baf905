"""A result's numbers against size, ready to draw, and the ranges in which to draw them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ..solvers._result import Result
from ._axis import Floats
from ._svg import shortened, text_width

Quantity: TypeAlias = Literal["mean", "weighted", "variance_to_mean"]

LATEX_OF = {
    "mean": r"\langle n_s \rangle",
    "weighted": r"s^2 \langle n_s \rangle",
    "variance_to_mean": r"\sigma_s^2 / \langle n_s \rangle",
}
DECADES = 7  # The most that a log axis spans.

_FEWEST_SEEN = 50  # A ratio from fewer simulated clusters than this is mostly noise.
_SMALLEST_MEAN = 1e-90  # The exact solver's means may lose their digits below 1e-100.


@dataclass(frozen=True)
class Curve:
    """`values` at each of `sizes`, with `spread` from run to run and the sampling `error`."""

    result: Result
    sizes: Floats
    values: Floats
    spread: Floats | None = None
    error: Floats | None = None


def has(result: Result, quantity: Quantity) -> bool:
    return quantity != "variance_to_mean" or hasattr(result, "variance")


def curve(result: Result, quantity: Quantity, last: int | None = None) -> Curve:
    """The sizes up to `last` that are multiples of the start's, since no other can occur."""
    unit = result._size_step
    chosen = slice(unit, (last or result.N) + 1, unit)
    sizes = np.arange(result.N + 1.0)[chosen]
    mean = result.mean[chosen].astype(float)
    if quantity == "variance_to_mean":
        runs = getattr(result, "runs", None)
        known = mean >= (_FEWEST_SEEN / runs if runs else _SMALLEST_MEAN)
        variance = result.variance[chosen].astype(float)
        return Curve(result, sizes, np.where(known, variance, np.nan) / np.where(known, mean, 1))
    weight = sizes**2 if quantity == "weighted" else 1
    spread, error = (
        weight * getattr(result, name)[chosen].astype(float) if hasattr(result, name) else None
        for name in ("std", "stderr")
    )
    return Curve(result, sizes, weight * mean, spread, error)


def last_size(results: Sequence[Result], quantity: Quantity, *, log_y: bool) -> int:
    """The size past which there is nothing to see."""
    last = 1
    for result in results:
        sizes, mean = np.arange(result.N + 1.0), result.mean.astype(float)
        values = mean * sizes**2 if quantity == "weighted" else mean
        if log_y and quantity != "variance_to_mean":
            seen = values > values.max() * 10.0**-DECADES
        else:
            # By mass too, so that a giant cluster counts, however thinly its sizes are spread.
            mass_beyond = np.cumsum((sizes * mean)[::-1])[::-1]
            seen = (values > 2e-3 * values.max()) | (mass_beyond > 5e-3 * result.N)
        last = max(last, int(np.flatnonzero(seen).max(initial=1)))
    return last


def kernel_name(result: Result) -> str:
    """Such as "linear_chain kernel (alpha = 1)", or "K = s + g"."""
    K = result.kernel
    return str(K).replace(K.name, f"{K.name} kernel", 1) if K.name else f"K = {K}"


def question(result: Result) -> str:
    """A chart's title. A long formula is cut short, so that N and t always show."""
    start = " from a mixture" if len(result.start.counts) > 1 else ""
    if not start and result.start.t:
        start = f" from {min(result.start.counts)}-mers"
    numbers = f", N = {result.N:,}, t = {result.t:,}{start}"
    return shortened(kernel_name(result), 485 - text_width(numbers)) + numbers


def method_name(result: Result) -> str:
    """A few words for a legend."""
    if result.source == "predict":
        name = "mended weights" if "mended" in result.method else "counting method"
        return f"{name} ({'exact' if result.is_exact else 'approximate'})"
    if runs := getattr(result, "runs", None):
        return f"simulated, {runs:,} run{'s' * (runs > 1)}"
    return "true process" if result.source == "solve" else result.source.replace("_", " ")
