"""The amplitudes a_g of `_family.py` for any f, by integrating their equations. This loads Numba.

They span thousands of decades, so the unknowns are u_g = ln a_g, as functions of x = ln τ:

    du_g/dx = τ (e^{G_g − u_g} − r_g),    e^{G_g} = ½ Σ_h K(h, g − h) a_h a_{g−h}.

These are stiff, but each involves smaller sizes only. So on each panel of x the sizes are solved in
turn, by Radau collocation with Newton's method. A panel is kept if the polynomials' highest terms
are negligible, and the same polynomials then give u_g at any time in it.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from ..._errors import OutOfReachError
from ..._host import has_numba
from ..._host._jit import jit
from ...formulas._arrays import Floats
from .._progress import Report

_STAGES = 12
_NODES = np.append(-1, np.sort(legendre.legroots([0] * (_STAGES - 1) + [-1, 1]).real))
# From a polynomial's values at the nodes, 0 at the first, to its coefficients and to its slopes.
_COEFFICIENTS = np.linalg.inv(legendre.legvander(_NODES, _STAGES))[:, 1:]
_SLOPES = legendre.legval(_NODES[1:], legendre.legder(_COEFFICIENTS)).T.copy()
_TOLERANCE, _FAINT_TOLERANCE = 1e-10, 1e-4
_MOST_PANELS = 3_000


@jit()
def _gains(g: int, log_K: Any, u: Any, G: Any, total: Any) -> None:
    """Set G to G_{g+1} at each node. Rows of u are sizes, from 0 for a single."""
    G[:], total[:] = -np.inf, 0.0
    for h in range((g + 1) // 2):
        for i in range(len(G)):
            G[i] = max(G[i], log_K[g, h] + u[h, i] + u[g - 1 - h, i])
    for h in range((g + 1) // 2):
        for i in range(len(G)):
            below = log_K[g, h] + u[h, i] + u[g - 1 - h, i] - G[i]
            if below > -36:
                total[i] += math.exp(below)
    for i in range(len(G)):
        G[i] += math.log(total[i])


@jit()
def _eliminate(A: Any) -> None:
    """Solve the system whose right side is the last column of A, into that column."""
    m = len(A)
    for i in range(m):
        best = i
        for row in range(i + 1, m):
            if abs(A[row, i]) > abs(A[best, i]):
                best = row
        for j in range(i, m + 1):
            A[i, j], A[best, j] = A[best, j], A[i, j]
        for row in range(i + 1, m):
            factor = A[row, i] / A[i, i]
            for j in range(i + 1, m + 1):
                A[row, j] -= factor * A[i, j]
    for i in range(m - 1, -1, -1):
        for j in range(i + 1, m):
            A[i, m] -= A[i, j] * A[j, m]
        A[i, m] /= A[i, i]


@jit()
def _panel(
    log_K: Any, r: Any, tau: Any, half: float, D: Any, u: Any, w: Any, G: Any, work: Any, A: Any
) -> bool:
    """Fill u at the nodes after the first, and w with its rise since the first. False: it failed.

    `tau` has the nodes' times, `half` is half the panel's width, and D is _SLOPES.
    """
    m = len(D)
    for g in range(len(r)):
        for i in range(m):
            w[g, i] = -r[g] * (tau[i + 1] - tau[0])
        if g:
            _gains(g, log_K, u, G, work)
            for i in range(m):  # It decays no faster than with no gain, or it follows its gain.
                w[g, i] = max(w[g, i], G[i + 1] - G[0])
            for attempt in range(41):
                for i in range(m):
                    gain = half * tau[i + 1] * math.exp(G[i + 1] - u[g, 0] - w[g, i])
                    A[i, m] = gain - half * tau[i + 1] * r[g]
                    for j in range(m):
                        A[i, j] = D[i, j]
                        A[i, m] -= D[i, j] * w[g, j]
                    A[i, i] += gain
                _eliminate(A)
                change = 0.0
                for i in range(m):
                    step = A[i, m]
                    change += abs(step)
                    w[g, i] += step if step > -1 else -1 - math.log(-step)
                if change < 1e-6 + 1e-13 * abs(u[g, 0]):
                    break
                if attempt == 40 or change != change:
                    return False
        for i in range(m):
            u[g, i + 1] = u[g, 0] + w[g, i]
    return True


def _gains_in_numpy(g: int, log_K: Floats, u: Floats) -> Floats:
    h = np.arange((g + 1) // 2)
    terms = log_K[g, h, None] + u[h] + u[g - 1 - h]
    top = terms.max(axis=0)
    return top + np.log(np.exp(np.maximum(terms - top, -60)).sum(axis=0))


def _panel_in_numpy(
    log_K: Floats, r: Floats, tau: Floats, half: float, D: Floats, u: Floats, w: Floats, *_: Any
) -> bool:
    """The twin of `_panel`."""
    w[:], pace = -np.outer(r, tau[1:] - tau[0]), half * tau[1:]
    u[0, 1:] = u[0, 0] + w[0]
    for g in range(1, len(r)):
        G = _gains_in_numpy(g, log_K, u)
        w[g] = np.maximum(w[g], G[1:] - G[0])
        for _attempt in range(41):
            with np.errstate(all="ignore"):
                gain = pace * np.exp(G[1:] - u[g, 0] - w[g])
            if not np.isfinite(gain).all():
                return False
            step = np.linalg.solve(D + np.diag(gain), gain - pace * r[g] - D @ w[g])
            w[g] += np.maximum(step, -1) - np.log(np.maximum(-step, 1))
            if abs(step).sum() < 1e-6 + 1e-13 * abs(u[g, 0]):
                break
        else:
            return False
        u[g, 1:] = u[g, 0] + w[g]
    return True


def log_amplitudes(f: Floats, r: Floats, tau: Floats, faint: Floats, report: Report) -> Floats:
    """ln a_g at [τ, g − 1], for rising times. Values below `faint` need few digits."""
    largest = len(r)
    g, h = np.arange(1, largest + 1)[:, None], np.arange(1, largest // 2 + 1)
    rest = np.maximum(g - h, 1)
    log_K = np.log((h * f[rest - 1] + rest * f[h - 1]) / (1 + (h == rest)))

    # So early that nothing has been lost yet, a_g = y_g τ^{g−1}, with the reduced weights y_g.
    wanted = np.log(tau)
    x = first = min(wanted[0], math.log(1e-16 / r.max()))
    u, w = np.zeros((largest, _STAGES + 1)), np.zeros((largest, _STAGES))
    scratch = *np.zeros((2, _STAGES + 1)), np.zeros((_STAGES, _STAGES + 1))
    for e in range(1, largest):
        u[e] = _gains_in_numpy(e, log_K, u[:, :1]) + x - math.log(e)

    found, done, half = np.empty((len(tau), largest)), 0, 2.0
    panel = _panel if has_numba() else _panel_in_numpy
    for _ in range(_MOST_PANELS):
        error = math.inf
        if panel(log_K, r, np.exp(x + half * (_NODES + 1)), half, _SLOPES, u, w, *scratch):
            series = w @ _COEFFICIENTS.T
            allowed = np.where(u.max(axis=1) > faint, _TOLERANCE, _FAINT_TOLERANCE)
            allowed = allowed + 2e-15 * abs(u).max(axis=1)
            error = float((abs(series[:, -2:]).max(axis=1) / allowed).max())
        if error <= 1:
            within = slice(done, int(np.searchsorted(wanted, x + 2 * half, side="right")))
            places = legendre.legvander((wanted[within] - x) / half - 1, _STAGES)
            found[within] = u[:, 0] + places @ series.T
            u[:, 0], x, done = u[:, -1], x + 2 * half, within.stop
            if done == len(tau):
                return found
        half = min(4.0, half * min(2, max(0.3, 0.85 * (error + 1e-9) ** (-1 / (_STAGES - 1)))))
        report(int(1000 * ((x - first) / (wanted[-1] - first + 1e-9)) ** 4), 1000)
    raise OutOfReachError(
        "Lushnikov's equations are out of reach for this kernel, whose rates vary too sharply with "
        "size. Use simulate."
    )
