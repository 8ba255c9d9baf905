"""The arguments that `log_likelihood`, `compare` and `fit` share, and checks on a snapshot."""

import inspect
import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .._checks import shown, whole
from .._errors import InputError, OutOfReachError
from ..counting._state import State, as_state
from ..kernels._kernel import Kernel
from ..kernels._lookup import kernel, kernel_for_typing
from ..kernels._parameters import spelt_name
from ..snapshots._read import read
from ..snapshots._reading import Reading
from ..snapshots.layouts._choices import Choices
from ..snapshots.sources._arrays import is_array
from ..solvers._result import Result
from ..solvers.combinatorial._predict import MAX_T, is_exact_for
from ..solvers.process import MAX_N, read_merges

RUNS, SEED = 999, 0
# With fewer runs, the snapshot's own weight in the covariance blunts the test.
MIN_RUNS, MAX_RUNS = 99, 100_000


def checked_runs(runs: Any) -> int:
    number = whole("runs", runs, 0, MAX_RUNS)
    if 0 < number < MIN_RUNS:
        raise InputError(
            f"runs = {number} is too few for a p-value: give at least {MIN_RUNS}, or 0 for none."
        )
    return number


def states_in(table: Any) -> list[State]:
    """The snapshots in a DataFrame, a Series or an array, as `read_snapshots` finds them."""
    try:
        reading = read(table, Choices())
    except InputError as error:
        is_sizes = isinstance(table, np.ndarray) and table.ndim == 1 and table.dtype.kind in "iuf"
        if not (is_sizes and len(table) and ((table >= 1) & (table == np.rint(table))).all()):
            raise type(error)(f"state: {_pointed(str(error))}") from None
        reading = Reading([State(table)], "", [f"The array was taken as sizes. {error}"])
    for warning in reading.warnings:
        warnings.warn(_pointed(warning), stacklevel=4)
    return reading.states


def _pointed(advice: str) -> str:
    return f"It was read with read_snapshots, which takes any arguments named here. {advice}"


def one_state(state: Any, caller: str = "compare") -> State:
    if is_array(state):
        state = states_in(state)
    if isinstance(state, list | tuple) and state and isinstance(state[0], State):
        if len(state) > 1:
            raise InputError(
                f"state is a list of {len(state):,} snapshots, and {caller} takes one. Give "
                "states[0], for example, or loop over them."
            )
        state = state[0]
    try:
        snapshot = as_state(state)
    except InputError as error:
        advice = " To read a file, use read_snapshots." * isinstance(state, str)
        raise InputError(f"state: {error}{advice}") from None
    if snapshot.k == 0:
        raise InputError(f"state = {shown(state)} has no clusters: give their sizes, as in [3, 2].")
    return snapshot


def as_kernels(kernels: Any, parameters: Mapping[str, Any] | None = None) -> list[Kernel]:
    """The distinct kernels. Each takes those of the parameters that it has."""
    if isinstance(kernels, Mapping):
        kernels = kernels.values()
    elif isinstance(kernels, str) or not isinstance(kernels, Iterable):
        kernels = [kernels]
    given = parameters or {}
    own = [(each, _own_parameters(each, given) if given else {}) for each in kernels]
    distinct = list(dict.fromkeys(kernel(each, **values) for each, values in own))
    if not distinct:
        raise InputError('kernels is empty: give at least one, as in ["constant", "additive"].')
    if unused := [name for name in given if not any(name in values for _, values in own)]:
        raise InputError(
            f"None of the kernels has the parameter {unused[0]!r}, and compare has no such "
            "argument of its own."
        )
    return distinct


def _own_parameters(definition: Any, given: Mapping[str, Any]) -> dict[str, Any]:
    names: Iterable[str] = ()
    if isinstance(definition, str):
        names = kernel_for_typing(definition, given).parameters
    elif isinstance(definition, Kernel):
        names = definition.parameters
    elif inspect.isfunction(definition):
        names = list(inspect.signature(definition).parameters)[2:]
    elif hasattr(definition, "free_symbols"):
        names = map(str, definition.free_symbols)
    known = {spelt_name(name).lower() for name in names}
    return {name: value for name, value in given.items() if spelt_name(name).lower() in known}


def refuse_if_too_large(state: State, kernels: Sequence[Kernel]) -> None:
    way_out = "Use the clusters in a part of the sample, or check unit= in read_snapshots."
    if state.N > MAX_N:
        raise OutOfReachError(f"state has N = {shown(state.N)}, over {MAX_N:,}. {way_out}")
    for K in kernels:
        if state.t > MAX_T and not is_exact_for(read_merges(K, state.N, state.t)):
            raise OutOfReachError(
                f"state has t = N − k = {state.t:,}, over the limit of {MAX_T:,} for the kernel "
                f"{K}. Only K = A + B(s+g) goes further. {way_out}"
            )


def doubts_about(state: State, predictions: Iterable[Result]) -> list[str]:
    """Signs that the snapshot isn't all of a system that began with monomers."""
    smallest, d = min(state.counts), math.gcd(*state.counts)
    expected = min(r.mean[:smallest].sum() for r in predictions)
    if expected < 7:  # Under e^−7 of complete snapshots, 1 in 1,000, lack so many by chance.
        return []
    text = (
        f"Small clusters seem to be missing: none is smaller than {smallest:,}, where every kernel "
        f"here expects at least {int(expected):,}. If they weren't recorded, then N and k are "
        "wrong, and so is the conclusion."
    )
    if d > 1:
        text += f" Every size is a multiple of {d:,}: if that is one monomer, read with unit={d}."
    return [text]
