"""The result that every solver returns."""

import csv
import io
import math
import os
from collections.abc import Callable
from contextlib import nullcontext
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from html import escape
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from .._checks import shown, whole
from .._errors import InputError, NotAvailableError
from ..counting._state import Sizes, State, as_state
from ..kernels._kernel import Kernel
from ._problem import Problem

_ROWS_SHOWN = 8


class Result:
    """Statistics of n_s after t merges. Arrays are indexed by size, 0..N.

    Results come from `predict`, `solve`, `simulate` and `mean_field`. The constructor is private.

    Attributes:
        kernel, N, t, k, start: the question that was asked.
        source: the call that answered it, such as "predict".
        method: how it did so, such as "master equation".
        is_exact: True if there is no approximation and no sampling.
        mean: ⟨n_s⟩.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        source: str,
        method: str,
        is_exact: bool,
        mean: NDArray[Any],
        variance: NDArray[Any] | None = None,
        stderr: NDArray[np.float64] | None = None,
        distribution: Callable[[int], NDArray[Any]] | None = None,
        probability: Callable[[State], Any] | None = None,
        again: Callable[[], "Result"] | None = None,
    ) -> None:
        self.kernel: Kernel = problem.kernel
        self.N, self.t, self.k = problem.N, problem.t, problem.k
        self.start: State = problem.start
        self.source, self.method, self.is_exact = source, method, is_exact
        self.mean = mean
        self._variance, self._stderr = variance, stderr
        self._distribution, self._probability = distribution, probability
        self._again = again

    def __getstate__(self) -> dict[str, Any]:
        # A solver's working is large and can't be pickled, so a copy redoes it if it is needed.
        state = dict(self.__dict__)
        if self._again is not None:
            redone = _Redone(self._again)
            state.update(_distribution=redone.distribution, _probability=redone.probability)
        return state

    def _lacks(self, quantity: str, others: str) -> NotAvailableError:
        return NotAvailableError(
            f"A result of {self.source} ({self.method}) has no {quantity}. Use {others} for that."
        )

    @property
    def variance(self) -> NDArray[Any]:
        """σ_s², the variance of n_s from run to run."""
        if self._variance is None:
            raise self._lacks("variance", "predict, solve or simulate")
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
        """P(n_s = n) for n = 0..k."""
        if self._distribution is None:
            raise self._lacks("distribution of n_s", "predict, solve or simulate")
        return self._distribution(whole("s", s, 1, self.N))

    def probability(self, sizes: Sizes) -> Any:
        """P(Ω) of the state with these cluster sizes."""
        if self._probability is None:
            raise self._lacks("probabilities of whole states", "predict or solve")
        state = as_state(sizes)
        if (state.N, state.k) != (self.N, self.k):
            raise InputError(
                f"sizes = {shown(sizes)} are {state.k} clusters of total mass {state.N}, but this "
                f"result's states have k = {self.k} and N = {self.N}. Give sizes that match."
            )
        return self._probability(state)

    def _columns(self) -> dict[str, NDArray[Any]]:
        columns = {"mean": self.mean}
        if self._variance is not None:
            columns["std"] = self.std
        if self._stderr is not None:
            columns["stderr"] = self._stderr
        return columns

    def to_csv(self, path: str | os.PathLike[str] | TextIO, *, overwrite: bool = False) -> None:
        """Write a row for each size 1..N to a path or an open file, with every digit."""
        columns = self._columns()
        with _opened(path, overwrite) as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(["s", *columns])
            values = (_in_full(column[1:]) for column in columns.values())
            writer.writerows(zip(range(1, self.N + 1), *values, strict=True))

    def _heading(self) -> str:
        sampled = self._stderr is not None
        status = "exact" if self.is_exact else "sampled" if sampled else "an approximation"
        return (
            f"{self.source}: {self.kernel}, N = {self.N}, t = {self.t}, k = {self.k} "
            f"({self.method}, {status})"
        )

    def _short_table(self) -> tuple[list[list[str]], str]:
        """A header and the first occupied sizes, and a note of how many are left out."""
        columns = self._columns()
        sizes = np.flatnonzero(self.mean != 0)
        rows = [["s", *columns]]
        rows += [[str(s), *(_short(c[s]) for c in columns.values())] for s in sizes[:_ROWS_SHOWN]]
        rest = len(sizes) - _ROWS_SHOWN
        return rows, f"… and {rest} more, up to s = {sizes[-1]}" if rest > 0 else ""

    def __repr__(self) -> str:
        rows, note = self._short_table()
        lines = ["".join(f"{cell:>14}" for cell in row) for row in rows]
        return "\n".join([self._heading(), *lines, note]).rstrip()

    def _repr_html_(self) -> str:
        (header, *rows), note = self._short_table()
        head = "".join(f"<th>{cell}</th>" for cell in header)
        body = "".join("<tr>" + "".join(f"<td>{c}</td>" for c in row) + "</tr>" for row in rows)
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(self._heading())}</p>'
            f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table><p>{note}</p></div>"
        )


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


def _opened(path: Any, overwrite: bool) -> Any:
    """A text file to write to, for `with`. The caller's own file is left open."""
    if hasattr(path, "write") and not isinstance(path, io.BufferedIOBase | io.RawIOBase):
        return nullcontext(path)
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f'path = {shown(path)} won\'t do: give a name such as "result.csv", or a file that is '
            "open for text."
        )
    named = f"path = {os.fspath(path)!r}"
    try:
        return Path(path).expanduser().open("w" if overwrite else "x", encoding="utf-8", newline="")
    except FileExistsError:
        raise InputError(
            f"{named} exists already. Choose another name, or pass overwrite=True."
        ) from None
    except FileNotFoundError:
        raise InputError(f"{named} is in a folder that doesn't exist. Make it first.") from None


def _in_full(column: NDArray[Any]) -> list[Any]:
    """A column's cells. Fractions go through Decimal, since `str` stops at 4,300 digits."""
    if not isinstance(column[0], Fraction):
        return list(column.tolist())
    return [f"{Decimal(x.numerator)}/{Decimal(x.denominator)}".removesuffix("/1") for x in column]


def _short(value: Any) -> str:
    """A small fraction as it is, and any other number to six digits."""
    if getattr(value, "denominator", math.inf) < 10**6 and not hasattr(value, "context"):
        return str(value)
    return f"{float(value):.6g}"
