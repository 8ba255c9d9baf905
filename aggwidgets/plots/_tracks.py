"""A sweep's numbers against time, ready to draw."""

from typing import Any

import numpy as np

from .._errors import InputError
from ..solvers._result import Result
from ..solvers._sweep import Sweep
from ._curves import Curve

AXIS_OF = {
    "mean": r"$\langle n_s \rangle$",
    "clusters": "number of clusters $k$",
    "largest": "size of the largest cluster",
    "weight_average": "weight-average size $M_2/M_1$",
    "polydispersity": "polydispersity $M_2 M_0/M_1^2$",
}


def track(sweep: Sweep, quantity: str, s: int = 1) -> Curve:
    """A quantity at each step or time, which stand in the curve's `sizes`. "mean" is ⟨n_s⟩."""
    if any(result.time == np.inf for result in sweep) and sweep.over == "time":
        raise InputError(
            "The state at rest has no place on an axis of time. Leave time = inf out of the sweep, "
            "or plot that result on its own."
        )
    results = sorted(sweep, key=lambda result: getattr(result, sweep.over))
    x = np.array([getattr(result, sweep.over) for result in results], float)
    values, std, error = np.array([_point(r, quantity, s) for r in results], float).T
    known = (None if np.isnan(column).any() else column for column in (std, error))
    return Curve(results[-1], x, values, *known)


def _point(result: Result, quantity: str, s: int) -> tuple[Any, Any, Any]:
    """The value, its spread from run to run and its standard error. NaN stands for none."""
    varies, std = hasattr(result, "variance"), np.nan
    if quantity == "mean":
        value, std = result.mean[s], result.std[s] if varies else std
    elif quantity == "clusters" and hasattr(result, "_all_clusters"):
        value = result._all_clusters  # A mean field has sizes above N too.
    elif quantity in ("clusters", "largest"):
        value = result.moment(0) if quantity == "clusters" else result.mean_largest
        if varies:
            P = getattr(result, quantity).astype(float)
            std = np.sqrt(P @ (np.arange(len(P)) - float(value)) ** 2)
    else:
        error = getattr(result, f"{quantity}_stderr", np.nan)
        return getattr(result, quantity), np.nan, error
    return value, std, float(std) / np.sqrt(getattr(result, "runs", np.nan))
