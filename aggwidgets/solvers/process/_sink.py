"""The rate L(s) at which a cluster of size s is taken out of the box."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._checks import shown
from ..._errors import InputError, KernelError
from ...formulas._arrays import Floats
from ...formulas.reading._reader import read
from ...kernels._kernel import Description, Kernel
from ._breaks import read_rate


@dataclass(frozen=True)
class Sink:
    """L(s), kept as a kernel that takes no notice of g, since a kernel checks its values."""

    _rule: Kernel

    def rates(self, s: ArrayLike) -> Floats:
        try:
            return np.asarray(self._rule(s, s))
        except KernelError as error:
            raise KernelError(
                f"sink = {self} won't do: it must be a finite rate, 0 or more, at every size s. "
                f"(With K(s, s) standing for it: {str(error).partition('. ')[0]}.)"
            ) from None

    def __str__(self) -> str:
        return str(self._rule)


@dataclass(frozen=True)
class _OfOneSize:
    function: Callable[[Any], Any]

    def __call__(self, s: Any, g: Any) -> Any:
        return self.function(s)


def read_sink(sink: Any) -> Sink | None:
    """A number, a formula in s, or a function of one size. None if nothing is taken out."""
    if isinstance(sink, Number | np.bool_):
        sink = repr(read_rate("sink", sink)).removesuffix(".0")
    if isinstance(sink, str):
        try:
            rule = Kernel(read(sink, ["s"]), {}, Description(sink.strip()))
        except InputError as error:
            raise InputError(f"sink = {shown(sink)} isn't a formula in s. {error}") from None
    elif callable(sink) and not isinstance(sink, Kernel):
        rule = Kernel(_OfOneSize(sink), {}, Description())
    else:
        raise InputError(
            f'sink = {shown(sink)} won\'t do: give a rate, a formula in s such as "0.01 s", or a '
            "function of one size."
        )
    found = Sink(rule)
    found.rates(np.arange(1, 65))
    return None if rule.formula and rule._bilinear(10**9) == (0, 0, 0) else found
