"""Lists too long to write out, whose i-th entry is computed directly."""

import operator
import random
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import islice
from math import comb, log10
from typing import Any, Generic, TypeVar, overload

from .._checks import shown, whole
from .._errors import InputError, OutOfReachError

T = TypeVar("T")


class Enumeration(ABC, Generic[T]):
    """A read-only list whose entries are made on demand.

    It has `.size`, `[i]`, slices (lazy too), iteration, `in`, `.index(x)` and `.random(seed)`.
    `len()` works too, up to Python's limit of about 9 × 10^18.
    """

    # A subclass sets `size`, and gives `_unrank`, `_rank` and, for its repr, `_call`.
    size: int

    @abstractmethod
    def _unrank(self, i: int) -> T:
        """Entry i, where 0 ≤ i < size."""

    @abstractmethod
    def _rank(self, x: Any) -> int:
        """The position of x. Raises ValueError or TypeError if x isn't an entry."""

    def _call(self) -> str:
        """The call that makes this list, such as "states(N=6, k=3)"."""
        return type(self).__name__

    def __len__(self) -> int:
        if self.size > sys.maxsize:
            raise OutOfReachError(
                f"{self._call()} has {count_text(self.size)} entries, too many for len() or a "
                "list: use .size to count them, and [i], a slice or .random() to pick some."
            )
        return self.size

    def __bool__(self) -> bool:
        return self.size > 0

    @overload
    def __getitem__(self, i: int) -> T: ...
    @overload
    def __getitem__(self, i: slice) -> "Enumeration[T]": ...
    def __getitem__(self, i: int | slice) -> "T | Enumeration[T]":
        if isinstance(i, slice):
            return _Slice(self, i)
        i = operator.index(i)
        if not -self.size <= i < self.size:
            raise IndexError(
                f"There is no entry {shown(i)}: {self._call()} has {count_text(self.size)}, "
                "numbered from 0."
            )
        return self._unrank(i % self.size)

    def __iter__(self) -> Iterator[T]:
        return map(self._unrank, range(self.size))

    def __reversed__(self) -> Iterator[T]:
        return map(self._unrank, reversed(range(self.size)))

    def __contains__(self, x: object) -> bool:
        try:
            self._rank(x)
        except (ValueError, TypeError):
            return False
        return True

    def index(self, x: Any) -> int:
        """The position of x, found without listing the entries before it."""
        try:
            return self._rank(x)
        except (ValueError, TypeError) as error:
            reason = f" {error}" if isinstance(error, InputError) else ""
            raise InputError(f"{shown(x)} isn't in {self._call()}.{reason}") from None

    def random(self, seed: int | None = None) -> T:
        """One entry, each as likely as any other. The same seed gives the same entry."""
        if not self:
            raise InputError(f"{self._call()} is empty, so there is nothing to draw.")
        # Unlike NumPy's, the standard generator draws integers of any size.
        generator = random.Random(None if seed is None else whole("seed", seed))
        return self._unrank(generator.randrange(self.size))

    def __repr__(self) -> str:
        first: list[str] = []
        for entry in islice(self, 6):
            text = repr(entry)
            if sum(map(len, first)) + len(text) > 160:
                break
            first.append(text)
        listed = ", ".join(first + ["…"] * (len(first) < self.size))
        entries = "entry" if self.size == 1 else "entries"
        return f"<{self._call()}, {count_text(self.size)} {entries}: [{listed}]>"


class _Slice(Enumeration[T]):
    def __init__(self, parent: Enumeration[T], part: slice) -> None:
        self._parent = parent
        self._positions = at = range(parent.size)[part]
        self.size = at.index(at[-1]) + 1 if at else 0  # len() of a range stops at sys.maxsize.

    def _unrank(self, i: int) -> T:
        return self._parent._unrank(self._positions[i])

    def _rank(self, x: Any) -> int:
        return self._positions.index(self._parent._rank(x))

    def _call(self) -> str:
        return f"a slice of {self._parent._call()}"


def count_text(n: int, digits: int = 15) -> str:
    """A count in full if it has at most `digits` digits, and otherwise to three figures.

    >>> count_text(1234567), count_text(7 * 10**5000)
    ('1,234,567', 'about 7.00e+5000')
    """
    if n < 10**digits:
        return f"{n:,}"
    dropped = max(0, int(log10(n)) - 20)
    mantissa, exponent = f"{Decimal(n // 10**dropped):.2e}".split("e")
    return f"about {mantissa}e+{int(exponent) + dropped}"


def unrank_combination(n: int, r: int, i: int) -> tuple[int, ...]:
    """Entry i of `itertools.combinations(range(n), r)`.

    >>> unrank_combination(5, 2, 4)
    (1, 2)
    """
    chosen: list[int] = []
    left, item = comb(n, r), 0
    while r:
        # Of the `left` ways to choose r from item..n−1, those that take `item` come first.
        taking = left * r // (n - item)
        if i < taking:
            chosen.append(item)
            left, r = taking, r - 1
        else:
            left, i = left - taking, i - taking
        item += 1
    return tuple(chosen)


def rank_combination(n: int, chosen: Iterable[int]) -> int:
    """The position of some distinct items of range(n): the inverse of `unrank_combination`.

    >>> rank_combination(5, [1, 2])
    4
    """
    items = sorted(chosen)
    r = len(items)
    later = sum(comb(n - 1 - item, r - place) for place, item in enumerate(items))
    return comb(n, r) - 1 - later
