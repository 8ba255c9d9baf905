"""Stiff differential equations, a step at a time: SciPy's LSODA, or Radau collocation in NumPy."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, TypeAlias

import numpy as np
from numpy.polynomial import legendre

from ..._host import Lock, has
from ...formulas._arrays import Floats

Slope: TypeAlias = Callable[[float, Floats], Floats]
Piece: TypeAlias = Callable[[Any], Floats]  # y within one step, at [component] or [component, x].

# Before SciPy 1.17, LSODA keeps its state in globals, and widgets call it from several threads.
_ONE_AT_A_TIME = Lock()
_STAGES = 7
_NEXT_TERM = 0.03  # About what a polynomial leaves out, as a share of its highest term.
_NEWTON_STEPS = 10
_MOST_REJECTED = 100  # Steps, in all. Near a singularity it would otherwise crawl on for ever.


@contextmanager
def stiff_solver(slope: Slope, x: float, y: Floats, end: float, **options: Any) -> Iterator[Any]:
    """A solver of dy/dx = slope(x, y), with the options and the interface of `Radau`."""
    if not has("scipy"):
        with np.errstate(all="ignore"):
            yield Radau(slope, x, y, end, **options)
        return
    from scipy.integrate import LSODA

    with _ONE_AT_A_TIME, np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="lsoda")
        yield LSODA(slope, x, y, end, **options)


def step_length() -> int:
    """About how many of LSODA's steps one step of `stiff_solver` covers."""
    return 1 if has("scipy") else 16


def joined(steps: Sequence[float], pieces: Sequence[Piece], x: Any) -> Floats:
    """y at x, or at each of the rising x. `pieces[i]` holds from `steps[i]` to `steps[i + 1]`."""
    which = np.searchsorted(steps[1:-1], x)
    if np.ndim(x) == 0:
        return pieces[which](x)
    used, firsts = np.unique(which, return_index=True)
    parts = np.split(np.asarray(x), firsts[1:])
    return np.hstack([pieces[i](part) for i, part in zip(used, parts, strict=True)])


@cache
def radau_rule(stages: int) -> tuple[Floats, Floats]:
    """Radau's nodes in (0, 1], and the matrix from a polynomial's values there to its integrals."""
    # The roots are real, but NumPy 2.5 gives them a complex type.
    nodes = (np.sort(legendre.legroots([0] * (stages - 1) + [-1, 1]).real) + 1) / 2
    powers = np.arange(1, stages + 1)
    to_powers = np.linalg.inv(np.vander(nodes, increasing=True))
    return nodes, (nodes[:, None] ** powers / powers) @ to_powers


class Radau:
    """In each step, y is the polynomial whose slope is right at Radau's nodes.

    That is stable however stiff the equations are. A step is kept if what the polynomial leaves out
    is within the tolerance. After `step()`, the solution has reached `y` at `t`, and `status` is
    "running", "finished" or "failed".
    """

    def __init__(
        self,
        slope: Slope,
        x: float,
        y: Floats,
        end: float,
        *,
        rtol: float,
        atol: Floats,
        max_step: float,
        jac: Slope | None = None,
    ) -> None:
        self.t, self.y, self.status = x, y, "running"
        self._slope, self._jacobian, self._end = slope, jac or self._differences, end
        self._rtol, self._atol, self._longest, self._h = rtol, atol, max_step, max_step / 100
        self._rejected = 0
        self._nodes, self._integrate = radau_rule(_STAGES)
        self._to_legendre = np.linalg.inv(
            legendre.legvander(np.append(-1, 2 * self._nodes - 1), _STAGES)
        )[:, 1:]
        # In the eigenvectors of the rule, Newton's method solves for each stage on its own. They
        # come in conjugate pairs, and one of each pair is enough.
        values, vectors = np.linalg.eig(self._integrate)
        kept = values.imag >= 0
        self._eigenvalues, self._apart = values[kept], np.linalg.inv(vectors)[kept]
        self._together = (vectors * np.where(values.imag > 0, 2, 1))[:, kept]
        self._piece: Piece = partial(_on_polynomial, x, 1.0, y, np.zeros((1, len(y))))

    def step(self) -> None:
        jacobian = self._jacobian(self.t, self.y)
        while self._rejected < _MOST_REJECTED:
            h = min(self._h, self._longest, self._end - self.t)
            rises = self._rises(h, jacobian)
            terms = self._to_legendre @ rises
            error = np.nan_to_num(self._error(terms[-1] * _NEXT_TERM, rises), nan=np.inf)
            self._h = h * min(2, max(0.3, 0.85 * (error + 1e-9) ** (-1 / _STAGES)))
            if error <= 1:
                self._piece = partial(_on_polynomial, self.t, h, self.y, terms)
                self.y = self.y + rises[-1]
                self.t = self._end if h == self._end - self.t else self.t + h
                self.status = "finished" if self.t == self._end else "running"
                return
            self._rejected += 1
        self.status = "failed"

    def dense_output(self) -> Piece:
        """y within the last step."""
        return self._piece

    def _rises(self, h: float, jacobian: Floats) -> Floats:
        """y at each node less y at the step's start, or NaN if Newton's method doesn't settle."""
        x = self.t + h * self._nodes
        rises, before = self._piece(x).T - self.y, np.inf  # The last step, carried on.
        try:
            inverses = np.linalg.inv(
                np.eye(len(self.y)) - h * self._eigenvalues[:, None, None] * jacobian
            )
        except np.linalg.LinAlgError:
            return rises + np.nan
        for _ in range(_NEWTON_STEPS):
            slopes = np.array(list(map(self._slope, x, self.y + rises)))
            gap = self._apart @ (h * self._integrate @ slopes - rises)
            change = (self._together @ (inverses @ gap[:, :, None])[:, :, 0]).real
            rises += change
            if (size := self._error(change, rises)) < 0.1:
                return rises
            if not size < 1e3 * before:
                break
            before = size
        return rises + np.nan

    def _error(self, change: Floats, rises: Floats) -> float:
        """The largest part of `change`, as a share of what is tolerated."""
        size = np.maximum(abs(self.y), abs(self.y + rises[-1]))
        return float(abs(change / (self._atol + self._rtol * size)).max())

    def _differences(self, x: float, y: Floats) -> Floats:
        nudges, here = 1e-7 * (abs(y) + 1e-3 * abs(y).max()), self._slope(x, y)
        return np.column_stack([self._slope(x, y + dy) - here for dy in np.diag(nudges)]) / nudges


def _on_polynomial(begin: float, h: float, y: Floats, terms: Floats, x: Any) -> Floats:
    rise = legendre.legvander(2 * (np.asarray(x) - begin) / h - 1, len(terms) - 1) @ terms
    return (y + rise).T if np.ndim(x) else y + rise[0]
