"""The largest cluster, wherever a state has the weight Π b_s^{n_s}/n_s!. This loads Numba.

Sizes are let in one at a time, from the smallest up. The weight that each one adds is that of the
states whose largest cluster it is. Nothing is subtracted, so both tails keep their digits.

A cluster is known by e = s − 1, the number of merges in it. `F[t, j]` is the weight of j clusters
with t merges in all, none of them single. The singles are put in last, since they can be many.
"""

import math
from typing import Any

import numpy as np

from .._errors import OutOfReachError
from .._host import has_numba
from .._host._jit import jit
from ..formulas._arrays import Floats, log_gamma
from ._progress import Report

_MOST_WORK = 3e10  # Multiplications: some ten seconds.
_MOST_WORK_IN_NUMPY = 2e9
_MOST_WORK_IN_DIGITS = 1e7
_MOST_LOG = 600  # F stays below the exponential of Σ b_s, s ≥ 2.
_FAINT = 1e-150  # Products of smaller numbers would be subnormal, which is slow.


@jit(fastmath={"reassoc", "contract"})
def let_in(e: int, b: Any, r: Any, F: Any, V: Any, lowest: int, added: Any, faint: Any) -> None:
    """Let in the clusters of e merges and weight b. `added` gets the gains of rows from `lowest`.

    V is F with each state's weight times its total rate, to which such a cluster adds r. With r = 0
    it isn't kept.
    """
    last, width = len(F) - 1, F.shape[1]
    for t in range(last, e - 1, -1):
        if last - e <= t < lowest:  # No larger cluster can follow, so this row is done with.
            continue
        gain = added[t - lowest + 1 if t >= lowest else 0]
        gain_F, gain_V, top = gain[0], gain[1], min(width, t - e + 2)
        gain_F[:top], gain_V[:top], c = faint * 0, faint * 0, b
        for n in range(1, min(t // e, width - 1) + 1):
            if c <= faint:
                break
            from_F, to_F = F[t - n * e], gain_F[n:]
            span = min(width - n, t - n * e + 1)
            for j in range(span):
                to_F[j] += c * from_F[j]
            if r:
                from_V, to_V = V[t - n * e], gain_V[n:]
                for j in range(span):
                    to_V[j] += c * (from_V[j] + n * r * from_F[j])
            c = c * b / (n + 1)
        gain_F[top:], gain_V[top:] = faint * 0, faint * 0
        if t < last - e:
            for j in range(top):
                if gain_F[j] > faint:
                    F[t, j] += gain_F[j]
                    if r:
                        V[t, j] += gain_V[j]


def let_in_with_numpy(
    e: int, b: Any, r: Any, F: Any, V: Any, lowest: int, added: Any, faint: Any
) -> None:
    """The twin of `let_in`, which takes all rows at once, and arrays of any kind of number."""
    last, width = len(F) - 1, F.shape[1]
    rows = np.arange(e, last + 1)
    rows = rows[(rows < last - e) | (rows >= lowest)]
    gain, c = np.full((len(rows), 2, width), faint * 0), b
    for n in range(1, min(last // e, width - 1) + 1):
        if c <= faint:
            break
        fits, span = slice(np.searchsorted(rows, n * e), None), min(width - n, last - n * e + 1)
        before = rows[fits] - n * e, slice(span)
        gain[fits, 0, n : n + span] += F[before] * c
        if r:
            gain[fits, 1, n : n + span] += (V[before] + F[before] * (n * r)) * c
        c = c * b / (n + 1)
    added[rows[rows >= lowest] - lowest + 1] = gain[rows >= lowest]
    gain = gain[rows < last - e]
    gain = np.where(gain[:, :1] > faint, gain, faint * 0)
    F[e : e + len(gain)] += gain[:, 0]
    if r:
        V[e : e + len(gain)] += gain[:, 1]


def check_reach(N: int, steps: range, times: int = 1, *, in_digits: bool = False) -> None:
    """Refuse if the table for these steps, made so many times, is too much work."""
    t = steps[-1]
    work = times * min(N - steps[0], t / 3) * t**2 * (math.log(t + 2) / 4 + len(steps) / (t + 1))
    most = _MOST_WORK if has_numba() else _MOST_WORK_IN_NUMPY
    if work > (_MOST_WORK_IN_DIGITS if in_digits else most):
        raise _refusal(t, "Leave precision out" if in_digits else "Use simulate")


def _refusal(t: int, way_out: str) -> OutOfReachError:
    return OutOfReachError(
        f"The distribution of the largest cluster is out of reach after {t:,} merges. {way_out}."
    )


def tilted(log_y: Floats, k: float, t: float) -> tuple[Floats, float]:
    """ln(a b^e y_e) and ln b, where Eq. (A6)'s a and b make k clusters with t merges typical."""
    e, finite = np.arange(len(log_y)), log_y[log_y > -np.inf]
    high = float(np.abs(np.diff(finite)).max(initial=0)) + 30
    low = -high
    for _ in range(60):
        slope = (low + high) / 2
        log_p = log_y + slope * e
        log_p -= np.logaddexp.reduce(log_p)
        low, high = (slope, high) if k * (np.exp(log_p) @ e) < t else (low, slope)
    return log_p + math.log(k), slope


def log_weights(
    log_b: Floats, N: int, steps: range, r: Floats | None = None, report: Report | None = None
) -> Floats:
    """At [step, e], ln of the weight of the states whose largest cluster has e merges.

    `log_b` is indexed by e, and scaled so that the states that matter are typical of it. With `r`,
    each state's weight is multiplied by its total rate, Σ n_e r[e].
    """
    last = steps[-1]
    b = np.exp(log_b[: last + 1])
    if b[1:].sum() > _MOST_LOG:
        raise _refusal(last, "Use simulate")
    width = min(N - steps[0], last) + 1
    singles = N - np.array(steps)[:, None] - np.arange(width)
    possible = (singles >= 0) & (np.arange(width) <= np.array(steps)[:, None])
    singles = np.maximum(singles, 0)
    logs = np.where(possible, singles * log_b[0] - log_gamma(singles + 1.0), -np.inf)
    # The singles' weight is taken relative to where the other clusters are likeliest.
    typical = np.arange(width) * math.log(max(b[1:].sum(), _FAINT))
    scale = (logs + typical - log_gamma(np.arange(width) + 1.0)).max(axis=1, keepdims=True)
    closing = np.exp(np.minimum(logs - scale, 340))

    F, V = np.zeros((2, last + 1, width))
    F[0, 0], weights = 1, np.zeros((len(steps), last + 1))
    weights[0, 0] = closing[0, 0] * (1 if r is None else N * r[0]) * (steps[0] == 0)
    added = np.zeros((len(steps) + 1, 2, width))
    by_F = closing if r is None else closing * singles * r[0]
    add_size = let_in if has_numba() else let_in_with_numpy
    for e in (np.flatnonzero(b[1:]) + 1).tolist():
        add_size(e, b[e], 0.0 if r is None else r[e], F, V, steps[0], added, _FAINT)
        rows = slice(max(0, e - steps[0]), None)
        weights[rows, e] = np.einsum("ij,ij->i", added[1:, 0][rows], by_F[rows])
        if r is not None:
            weights[rows, e] += np.einsum("ij,ij->i", added[1:, 1][rows], closing[rows])
        if report:
            report(e, last)
    with np.errstate(divide="ignore"):
        return np.log(weights) + scale


def in_digits(y: list[Any], k: int) -> list[Any]:
    """The probabilities for k clusters with len(y) − 1 merges, in the arithmetic of y."""
    t, zero = len(y) - 1, 0 * y[0]
    check_reach(k + t, range(t, t + 1), in_digits=True)
    width = min(k, t) + 1
    F, added = np.full((t + 1, width), zero), np.full((2, 2, width), zero)
    F[0, 0], weights = zero + 1, [zero]
    closing = np.array([math.perm(k, j) / y[0] ** j for j in range(width)])
    for e in range(1, t + 1):
        let_in_with_numpy(e, y[e], 0, F, F, t, added, zero)
        weights.append(added[1, 0] @ closing)
    total = sum(weights)
    return [weight / total for weight in weights]
