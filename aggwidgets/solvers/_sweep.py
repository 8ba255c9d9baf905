"""`sweep`: one solver's answers at many steps or times."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib import import_module
from itertools import islice
from typing import Any, TextIO, overload

import numpy as np
from numpy.typing import NDArray

from .._checks import is_list, shown
from .._errors import InputError, OutOfReachError
from .._host import available_memory, format_bytes
from ..counting._state import Sizes
from ..kernels._lookup import KernelLike
from ._result import Result
from ._tables import as_html, as_text, short, write_csv
from .process import Schedule, read_questions, t_or_time

MAX_RESULTS = 10_000
_BYTES_PER_SIZE = 48  # Of one result, with the solver's working.
_ROWS_SHOWN = 10
# Each solver's module has a function NAME_each, which answers many questions at once.
_MODULE_OF = {
    "predict": ".combinatorial._predict",
    "solve": ".exact._solve",
    "simulate": ".simulation._simulate",
    "mean_field": ".meanfield._mean_field",
}


class Sweep(Sequence[Result]):
    """Results at several steps or times, in the order asked for. Make one with `sweep`.

    Attributes:
        over: "t" or "time".
    """

    def __init__(self, results: Iterable[Result], over: str) -> None:
        self._results, self.over = list(results), over

    def __len__(self) -> int:
        return len(self._results)

    @overload
    def __getitem__(self, index: int) -> Result: ...

    @overload
    def __getitem__(self, index: slice) -> "Sweep": ...

    def __getitem__(self, index: int | slice) -> "Result | Sweep":
        if isinstance(index, slice):
            return Sweep(self._results[index], self.over)
        return self._results[index]

    def columns(self) -> dict[str, NDArray[Any]]:
        """For `pandas.DataFrame`: the results' columns end to end, beside their t or time."""
        blocks = [self._block(result) for result in self]
        names = blocks[0] if blocks else ()
        return {name: np.concatenate([block[name] for block in blocks]) for name in names}

    def to_csv(self, path: str | os.PathLike[str] | TextIO, *, overwrite: bool = False) -> None:
        """Write `columns()` to a path or an open file, with every digit."""
        write_csv(map(self._block, self), path, overwrite)

    def _block(self, result: Result) -> dict[str, NDArray[Any]]:
        return {self.over: np.full(result.N, getattr(result, self.over)), **result.columns()}

    def _heading(self) -> str:
        if not self:
            return "An empty sweep"
        values = [getattr(result, self.over) for result in self]
        when = f"{len(self):,} values of {self.over} from {min(values):,.6g} to {max(values):,.6g}"
        if len(self) == 1:
            when = f"{self.over} = {values[0]:,.6g}"
        return max(self, key=lambda result: getattr(result, self.over))._heading(when)

    def _short_table(self) -> tuple[list[list[str]], str]:
        rows = [[self.over, "clusters", "n_1", "M_2"]]
        for r in self[:_ROWS_SHOWN]:
            rows.append(
                [*map(short, (getattr(r, self.over), r._moment(0), r.mean[1], r._moment(2)))]
            )
        rest = len(self) - _ROWS_SHOWN
        notes = [f"… and {rest:,} more" * (rest > 0), *dict.fromkeys(r.note for r in self)]
        return rows, " \n".join(filter(None, notes[:3]))

    def __repr__(self) -> str:
        return as_text(self._heading(), *self._short_table())

    def _repr_html_(self) -> str:
        return as_html(self._heading(), *self._short_table())


def sweep(
    solver: Callable[..., Result] | str,
    kernel: KernelLike | Schedule,
    N: int | None = None,
    t: Iterable[int] | None = None,
    *,
    time: Iterable[float] | None = None,
    start: Sizes | None = None,
    **options: Any,
) -> Sweep:
    """A solver's results at many steps or clock times, from one pass: a sequence of Results.

    `.columns()` is one table of them all, for pandas, and `aw.plot` draws them against time. With
    `simulate`, every result comes from the same runs, each watched as it goes.

    Args:
        solver: `aw.predict`, `aw.solve`, `aw.simulate` or `aw.mean_field`.
        t: numbers of merges, in any order.
        time: in place of t, clock times t̃.
        options: the solver's own arguments, such as runs or breaks, or the kernel's parameters.

    >>> import aggwidgets as aw
    >>> results = sweep(aw.solve, "constant", N=4, t=range(4))
    >>> [round(r.mean_largest, 2) for r in results]
    [1.0, 2.0, 2.67, 4.0]
    >>> list(sweep(aw.mean_field, "constant", N=4, time=[0, 2]).columns())
    ['time', 's', 'mean']
    """
    each = _each(solver)
    own = [name for name in inspect.signature(each).parameters if name != "questions"]
    keywords = {name: value for name, value in options.items() if name not in own}
    over, given = t_or_time(t, time)
    values = list(islice(given, MAX_RESULTS + 1)) if is_list(given) else []
    if (
        not 0 < len(values) <= MAX_RESULTS
        or isinstance(given, Mapping)
        or any(map(is_list, values))
    ):
        raise InputError(
            f"{over} = {shown(given)} won't do: give a list of 1 to {MAX_RESULTS:,} numbers, as in "
            f"{over}=[1, 2, 3]."
        )
    asked = read_questions(kernel, N, over, values, start, keywords)
    questions = sorted(set(asked), key=lambda question: question.when[over])
    _refuse_too_large(len(questions), questions[0].N, over)
    try:
        results = each(questions, **{name: options[name] for name in own if name in options})
    except MemoryError:
        raise _too_large(len(questions), questions[0].N, over, "don't fit in memory") from None
    return Sweep(map(dict(zip(questions, results, strict=True)).__getitem__, asked), over)


def _each(solver: Any) -> Callable[..., list[Result]]:
    name = solver if isinstance(solver, str) else getattr(solver, "__name__", "")
    module = import_module(_MODULE_OF[name], __package__) if name in _MODULE_OF else None
    if module is None or solver not in (name, getattr(module, name)):
        raise InputError(
            f"solver = {shown(solver)} won't do: give aw.predict, aw.solve, aw.simulate or "
            'aw.mean_field first, as in aw.sweep(aw.solve, "additive", N=20, t=range(20)).'
        )
    return getattr(module, f"{name}_each")


def _refuse_too_large(count: int, N: int, over: str) -> None:
    needed = _BYTES_PER_SIZE * count * N
    if needed > 30e6 and needed > (free := available_memory()):
        cause = f"need about {format_bytes(needed)} of memory, and {format_bytes(free)} is free"
        raise _too_large(count, N, over, cause)


def _too_large(count: int, N: int, over: str, cause: str) -> OutOfReachError:
    return OutOfReachError(
        f"{count:,} results for N = {N:,} {cause}. Give fewer values of {over}, or a smaller N."
    )
