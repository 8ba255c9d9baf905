"""The result that every solver returns."""

import math
import os
import warnings
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, TextIO, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._checks import real, shown, whole
from .._errors import InputError, NotAvailableError
from ..counting._state import Sizes, State, as_state
from ._progress import Progress, allowing_bars
from ._tables import as_html, as_text, short, write_csv
from .process import AtTime, Breaks, Question

_ROWS_SHOWN = 8
_HIGHEST_POWER = 20  # Its square fits a float, for any N.
# What a solver works out only when it is asked. Each is an argument of Result's constructor.
_ON_DEMAND = ("distribution", "probability", "largest", "covariance", "clusters")
_MUCH_MASS = 0.01
_TRUE_PROCESS = "predict, solve or simulate"

_T = TypeVar("_T")
_R = TypeVar("_R", bound="Result")


class Result:
    """Statistics of n_s after t merges, or at a clock time. Arrays are indexed by size, 0..N.

    Results come from `predict`, `solve`, `simulate` and `mean_field`. The constructor is private.

    Attributes:
        kernel, N, start, breaks: the question that was asked. The kernel may be a schedule.
        t, k: the merges made and the clusters left. They are None at a clock time, where they
            differ from run to run: see `clusters`.
        time: the clock time t̃, or None after t merges. `mean_field` always has one.
        source: the call that answered it, such as "predict".
        method: how it did so, such as "master equation".
        is_exact: True if there is no approximation and no sampling.
        note: a caution that comes with the answer, or "".
        mean: ⟨n_s⟩.
    """

    # Released pickles may lack these.
    time: Any = None
    note = ""
    breaks: Breaks | None = None
    _conditions = ""
    _shows_bars = True
    _largest: Callable[[], NDArray[Any]] | None = None
    _covariance: Callable[[int, int], Any] | None = None
    _clusters: Callable[[], NDArray[Any]] | None = None

    def __init__(
        self,
        problem: Question,
        *,
        source: str,
        method: str,
        is_exact: bool,
        mean: NDArray[Any],
        variance: NDArray[Any] | None = None,
        stderr: NDArray[np.float64] | None = None,
        distribution: Callable[[int], NDArray[Any]] | None = None,
        probability: Callable[[State], Any] | None = None,
        largest: Callable[[], NDArray[Any]] | None = None,
        covariance: Callable[[int, int], Any] | None = None,
        clusters: Callable[[], NDArray[Any]] | None = None,
        again: Callable[[], "Result"] | None = None,
        note: str = "",
    ) -> None:
        self.kernel: Any = problem.schedule or problem.kernel
        self.breaks, self._conditions = problem.breaks, problem.conditions
        self.N = problem.N
        self.t: Any = None
        self.k: Any = None
        if isinstance(problem, AtTime):
            self.time = problem.time
        else:
            self.t, self.k = problem.t, problem.k
        self.start: State = problem.start
        self.source, self.method, self.is_exact, self.note = source, method, is_exact, note
        self.mean = mean
        self._variance, self._stderr = variance, stderr
        self._distribution, self._probability = distribution, probability
        self._largest, self._covariance, self._clusters = largest, covariance, clusters
        self._again = again

    def __getstate__(self) -> dict[str, Any]:
        # A solver's working is large and can't be pickled, so a copy redoes it if it is needed.
        return self.__dict__ | {f"_{name}": None for name in _ON_DEMAND}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        if self._again is not None:
            redone = _Redone(self._again)
            self.__dict__.update({f"_{name}": getattr(redone, name) for name in _ON_DEMAND})

    @property
    def _size_step(self) -> int:
        """The largest number that divides every size that can occur."""
        return 1 if self._conditions else math.gcd(*self.start.counts) or 1

    def _worked_out(self, quantity: Callable[..., _T], *arguments: Any) -> _T:
        with allowing_bars(self._shows_bars):
            return quantity(*arguments)

    def _lacks(self, quantity: str, others: str) -> NotAvailableError:
        if self.source in others:  # It has the quantity for other questions.
            others = "solve or simulate" if self.source == "predict" else "simulate"
        return NotAvailableError(
            f"A result of {self.source} ({self.method}) has no {quantity}. Use {others} for that."
        )

    @property
    def variance(self) -> NDArray[Any]:
        """σ_s², the variance of n_s from run to run."""
        if self._variance is None:
            raise self._lacks("variance", _TRUE_PROCESS)
        return self._variance

    @cached_property
    def std(self) -> NDArray[Any]:
        """σ_s. With precision="rational" these are floats, since the roots aren't rational."""
        variance = self.variance
        if hasattr(variance[0], "context"):
            return np.array([value.context.sqrt(value) for value in variance], dtype=object)
        return np.sqrt(variance.astype(float))

    @property
    def stderr(self) -> NDArray[np.float64]:
        """The standard error of each simulated mean."""
        if self._stderr is None:
            raise self._lacks("standard error, since nothing was sampled", "simulate")
        return self._stderr

    def distribution(self, s: int) -> NDArray[Any]:
        """P(n_s = n) for n = 0..k. On a clock, k is the start's, or N if clusters break."""
        if self._distribution is None:
            raise self._lacks("distribution of n_s", _TRUE_PROCESS)
        return self._worked_out(self._distribution, whole("s", s, 1, self.N))

    def probability(self, sizes: Sizes) -> Any:
        """P(Ω) of the state with these cluster sizes."""
        if self._probability is None:
            raise self._lacks("probabilities of whole states", "predict or solve")
        state = as_state(sizes)
        if state.N != self.N or self.k not in (None, state.k):
            clusters = f"k = {self.k} and " if self.k else ""
            raise InputError(
                f"sizes = {shown(sizes)} are {state.k} clusters of total mass {state.N}, but this "
                f"result's states have {clusters}N = {self.N}. Give sizes that match."
            )
        return self._worked_out(self._probability, state)

    @cached_property
    def clusters(self) -> NDArray[Any]:
        """P(there are k clusters), for k = 0..N. Their mean number is `moment(0)`."""
        if self._variance is None and not self.is_exact:
            raise self._lacks("distribution of the number of clusters", _TRUE_PROCESS)
        if self.k is None and self._clusters is not None:
            return self._worked_out(self._clusters)
        P = np.full(self.N + 1, self.mean[0])
        P[self.k] += 1
        return P

    @cached_property
    def largest(self) -> NDArray[Any]:
        """P(the largest cluster has size s), for s = 0..N. It is worked out when first read."""
        if self._largest is None:
            raise self._lacks("largest cluster", _TRUE_PROCESS)
        return self._worked_out(self._largest)

    @property
    def mean_largest(self) -> Any:
        """The mean size of the largest cluster."""
        return _power_sum(self.largest, 1)

    def covariance(self, s: int, g: int) -> Any:
        """⟨n_s n_g⟩ − ⟨n_s⟩⟨n_g⟩. For s = g it is the variance."""
        if self._covariance is None:
            raise self._lacks("covariance", _TRUE_PROCESS)
        s, g = whole("s", s, 1, self.N), whole("g", g, 1, self.N)
        if s == g or not (self.variance[s] and self.variance[g]):
            value = min(self.variance[s], self.variance[g])
        else:
            value = self._worked_out(self._covariance, s, g)
        return value if self.mean.dtype == object else float(value)

    def moment(self, p: float) -> Any:
        """M_p = Σ s^p ⟨n_s⟩. M_0 is the mean number of clusters, and M_1 is the mass.

        For `mean_field` and `scaling_limit` the sum leaves out what `mean` does: the gel, and
        sizes above N. If that is over 1% of the mass, reading a moment warns.
        """
        power = checked_power(p)
        self._warn_of_missing_mass()
        return _power_sum(self.mean, power)

    @property
    def weight_average(self) -> Any:
        """M_2/M_1: the mean size of the cluster that holds a monomer picked at random."""
        mass = self._mass()
        self._warn_of_missing_mass()
        return self._moment(2) / mass

    @property
    def polydispersity(self) -> Any:
        """The weight-average size over the number-average size M_1/M_0. Equal clusters give 1."""
        mass = self._mass()
        self._warn_of_missing_mass()
        return self._moment(2) / mass * self._moment(0) / mass

    def _moment(self, p: int) -> Any:
        """`moment` with no warning, for a display that says itself what is left out."""
        return _power_sum(self.mean, p)

    def _mass(self) -> Any:
        if not (mass := self._moment(1)):
            raise self._lacks("clusters of size N or less by then, and so no mean size", "simulate")
        return mass

    def _missing_share(self) -> float:
        """The share of the mass that `mean` leaves out."""
        return 0.0

    def _warn_of_missing_mass(self) -> None:
        if (missing := self._missing_share()) > _MUCH_MASS:
            warnings.warn(
                f"This moment leaves out {missing:.1%} of the mass, which {self.source} puts in a "
                f"gel or in clusters larger than N = {self.N:,}. Use simulate for the moments of "
                "the whole system.",
                stacklevel=3,
            )

    def columns(self) -> dict[str, NDArray[Any]]:
        """A row for each size 1..N, for `pandas.DataFrame`: s, mean, and any std and stderr."""
        copies = {name: column[1:].copy() for name, column in self._columns().items()}
        return {"s": np.arange(1, self.N + 1), **copies}

    def _columns(self) -> dict[str, NDArray[Any]]:
        columns = {"mean": self.mean}
        if self._variance is not None:
            columns["std"] = self.std
        if self._stderr is not None:
            columns["stderr"] = self._stderr
        return columns

    def to_csv(self, path: str | os.PathLike[str] | TextIO, *, overwrite: bool = False) -> None:
        """Write a row for each size 1..N to a path or an open file, with every digit."""
        write_csv([self.columns()], path, overwrite)

    def _when(self) -> str:
        if self.t is not None:
            return f"t = {self.t}, k = {self.k}"
        return "at rest" if self.time == np.inf else f"time = {self.time:.6g}"

    def _heading(self, when: str = "") -> str:
        sampled = self._stderr is not None
        status = "exact" if self.is_exact else "sampled" if sampled else "an approximation"
        process = ", ".join(filter(None, [str(self.kernel), self._conditions]))
        return (
            f"{self.source}: {process}, N = {self.N}, {when or self._when()} "
            f"({self.method}, {status})"
        )

    def _short_table(self) -> tuple[list[list[str]], str]:
        """A header and the first occupied sizes, and a note of how many are left out."""
        columns = self._columns()
        sizes = np.flatnonzero(self.mean != 0)
        rows = [["s", *columns]]
        rows += [[str(s), *(short(c[s]) for c in columns.values())] for s in sizes[:_ROWS_SHOWN]]
        rest = len(sizes) - _ROWS_SHOWN
        notes = [f"… and {rest} more, up to s = {sizes[-1]}" if rest > 0 else "", self.note]
        if self.t is None:
            notes.insert(1, f"Clusters, on average: {self._moment(0):.6g}.")
        return rows, " \n".join(filter(None, notes))

    def __repr__(self) -> str:
        return as_text(self._heading(), *self._short_table())

    def _repr_html_(self) -> str:
        return as_html(self._heading(), *self._short_table())


def keeping_progress(results: Iterable[_R], progress: Progress) -> list[_R]:
    """The results, which show bars for what they work out later only if `progress` is True."""
    kept = list(results)
    for result in kept:
        result._shows_bars = progress is True
    return kept


def checked_power(p: Any) -> float:
    if not abs(real(p)) <= _HIGHEST_POWER:
        raise InputError(
            f"p = {shown(p)} won't do: give a power from −{_HIGHEST_POWER} to {_HIGHEST_POWER}."
        )
    return real(p)


def _power_sum(values: NDArray[Any], p: float) -> Any:
    """Σ s^p values[s], in the values' own arithmetic. Only whole powers of Fractions are exact."""
    sizes = np.flatnonzero(values != 0)
    if values.dtype != object:
        return float(sizes.astype(float) ** p @ values[sizes])
    zero, power = values[0], int(p) if p == int(p) else p
    return sum((zero + s) ** power * values[s] for s in sizes.tolist())


class _Redone:
    """Stands for a solver's working in a copied or unpickled result."""

    def __init__(self, again: Callable[[], Result]) -> None:
        self._again = again

    @cached_property
    def _result(self) -> Result:
        return self._again()

    def distribution(self, s: int) -> NDArray[Any]:
        return self._result.distribution(s)

    def probability(self, state: State) -> Any:
        return self._result.probability(state)

    def largest(self) -> NDArray[Any]:
        return self._result.largest

    def covariance(self, s: int, g: int) -> Any:
        return self._result.covariance(s, g)

    def clusters(self) -> NDArray[Any]:
        return self._result.clusters
