"""A kernel that is given as a Python function."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, lru_cache
from numbers import Rational, Real
from typing import Any

import numpy as np

from .._checks import shown
from .._errors import KernelError
from .._precision import context, to_mpf
from ..formulas._arrays import Floats
from ..formulas._exact import InexactError
from ._rule import SMALLEST, Ints

_PROBES = [(1, 1), (1, 2), (2, 1), (2, 2), (3, 1), (2, 3), (5, 3), (4, 7), (12, 6)]


@lru_cache(maxsize=4)
def _context(bits: int) -> Any:
    return context(bits * 3 // 10 + 20)


class Function:
    """A Rule that calls the user's function with the kinds of number that it can take."""

    is_symmetric = False
    gave_floats = False  # Whether `digits` has had to fall back on float64.

    def __init__(self, function: Callable[..., Any], parameters: Mapping[str, Fraction]) -> None:
        self.function, self.parameters = function, dict(parameters)

    def _call(self, s: Any, g: Any, number: Callable[[Fraction], Any] = float) -> Any:
        values = {
            name: int(value) if value.denominator == 1 else number(value)
            for name, value in self.parameters.items()
        }
        return self.function(s, g, **values)

    def _plain(self, s: int, g: int) -> Any:
        """The value for Python ints, which every function must take."""
        try:
            with np.errstate(all="ignore"):
                value = self._call(s, g)
        except (ZeroDivisionError, OverflowError, KernelError):
            raise
        except Exception as error:
            raise KernelError(
                f"The kernel's function failed for sizes ({s}, {g}) with {type(error).__name__}: "
                f"{error}. It must take two sizes and return a number."
            ) from error
        if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
            value = value.item()
        if not (isinstance(value, Real) or hasattr(value, "_mpf_")):
            raise KernelError(
                f"The kernel's function returned {shown(value)} for sizes ({s}, {g}). It must "
                "return a real number."
            )
        return value

    def _float(self, s: int, g: int) -> float:
        try:
            value = self._plain(s, g)
            return float(value) if float(value) or not value else np.nan
        except ArithmeticError:
            return np.nan

    def _vectorised(self, s: Ints, g: Ints, under: Any = "ignore") -> Floats:
        # Floats, because int64 would wrap round silently in (s*g)**5.
        with np.errstate(all="ignore", under=under):
            values = np.asarray(self._call(s.astype(float), g.astype(float)))
        return np.full(s.shape, values.astype(float, casting="same_kind", copy=False))

    @cached_property
    def _takes_arrays(self) -> bool:
        s, g = np.array(_PROBES).T
        with suppress(Exception), warnings.catch_warnings(action="ignore"):
            one_by_one = [self._float(*pair) for pair in _PROBES]
            return np.allclose(self._vectorised(s, g), one_by_one, rtol=1e-12, atol=0)
        return False

    def floats(self, s: Ints, g: Ints) -> Floats:
        s, g = np.broadcast_arrays(s, g)
        if self._takes_arrays:
            with suppress(Exception):  # One pair at a time then finds and names the cause.
                try:
                    return self._vectorised(s, g, under="raise")
                except FloatingPointError:
                    values = self._vectorised(s, g)
                    return np.where(values < SMALLEST, np.nan, values)
        pairs = zip(s.ravel().tolist(), g.ravel().tolist(), strict=True)
        return np.array([self._float(*pair) for pair in pairs]).reshape(s.shape)

    def logs(self, s: Ints, g: Ints) -> Floats:
        with np.errstate(all="ignore"):
            return np.log(self.floats(s, g))

    def keys(self, s: Ints, g: Ints) -> list[Any]:
        return [s, g]

    def exact(self, s: int, g: int) -> Fraction:
        try:
            with np.errstate(all="ignore"):
                value = self._call(Fraction(s), Fraction(g), Fraction)
        except Exception:
            value = None
        if not isinstance(value, Rational):
            value = self._plain(s, g)
        if isinstance(value, Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        # A float such as 2.5 is meant exactly. One with a long tail was rounded.
        if isinstance(value, float) and abs(value) < 2**32 and (value * 1024).is_integer():
            return Fraction(value)
        raise InexactError

    @property
    def is_rational(self) -> bool:
        try:
            for pair in _PROBES:
                self.exact(*pair)
        except (InexactError, ArithmeticError, ValueError):
            return False
        return True

    def digits(self, s: int, g: int, bits: int) -> Any:
        ctx = _context(bits)
        with suppress(Exception), np.errstate(all="ignore"):
            value = self._call(ctx.mpf(s), ctx.mpf(g), lambda x: to_mpf(ctx, x))
            if isinstance(value, ctx.mpf):
                return value
        self._refuse_underflow(s, g)
        with suppress(InexactError):
            return to_mpf(ctx, self.exact(s, g))
        self.gave_floats = True
        return ctx.mpf(self._plain(s, g))

    def _refuse_underflow(self, s: int, g: int) -> None:
        try:
            with np.errstate(all="ignore", under="raise"):
                self._call(s, g)
        except FloatingPointError:
            if abs(self._plain(s, g)) < SMALLEST:
                raise KernelError(
                    f"The kernel's function underflows for sizes ({s}, {g}): its value is too "
                    "small for a float. Give the kernel as a formula, which has no such limit."
                ) from None
        except Exception:
            return  # The caller meets it again, and names it.


class Combination:
    """A sum, product, quotient or power of two kernels, one of them a function.

    `names` says for each part what the whole calls its parameters.
    """

    names: Sequence[Mapping[str, str]] = ({}, {})  # Released pickles have none.

    def __init__(
        self,
        op: Callable[[Any, Any], Any],
        parts: list[Any],
        label: str,
        names: Sequence[Mapping[str, str]] = ({}, {}),
    ) -> None:
        self.op, self.parts, self.__name__, self.names = op, parts, label, names

    def bound(self, parameters: Mapping[str, Fraction]) -> "Combination":
        """The same, with the parts' parameters at these values."""
        parts = [
            part.with_parameters(**{own: parameters[name] for own, name in names.items()})
            if names
            else part
            for part, names in zip(self.parts, self.names, strict=True)
        ]
        return Combination(self.op, parts, self.__name__)

    def __call__(self, s: Any, g: Any) -> Any:
        """In the arithmetic of the sizes, as a user's function would be."""

        def value(K: Any) -> Any:
            is_number = isinstance(K, Fraction)
            if isinstance(s, Fraction):
                return K if is_number else K.exact(s, g)
            if hasattr(s, "_mpf_"):
                return (
                    to_mpf(s.context, K)
                    if is_number
                    else s.context.mpf(K._digits(int(s), int(g), s.context.prec))
                )
            return float(K) if is_number else K(s, g)

        return self.op(*map(value, self.parts))
