"""The combinatorial solution in Fractions or mpmath: the reference for the float64 path.

With y_g = ω_g/g! and Y(z) = Σ y_g z^g, a Bell polynomial is B_{N,k} = N!/k! · [z^N] Y^k. Each
cluster has at least one monomer, so only the t + 1 lowest terms of Y matter.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from math import comb
from operator import mul
from typing import Any, Self

from ..._precision import Precision, context
from ...kernels._kernel import Kernel
from .._progress import Report
from ._series import in_powers, power

_GUARD_DIGITS = 30


class Arithmetic:
    """Fractions, or mpmath with guard digits."""

    def __init__(self, precision: Precision) -> None:
        self.ctx = self.shown = None
        if isinstance(precision, int):
            self.ctx, self.shown = context(precision + _GUARD_DIGITS), context(precision)
        self.one = self.ctx.one if self.ctx else Fraction(1)

    def rate(self, K: Kernel, s: int, g: int) -> Any:
        return K._mp(self.ctx, s, g) if self.ctx else K.exact(s, g)

    def dot(self, a: Sequence[Any], b: Sequence[Any]) -> Any:
        return self.ctx.fdot(a, b) if self.ctx else sum(map(mul, a, b), Fraction(0))

    def rounded(self, value: Any) -> Any:
        """`value` with the digits that were asked for."""
        return self.shown.mpf(value) if self.shown else Fraction(value)


def core_weights(
    K: Kernel, largest: int, unit: int, numbers: Arithmetic, report: Report
) -> list[Any]:
    """y_0..y_largest by Eq. (31), which reads (g−1) y_g = ½ Σ_h K(h, g−h) y_h y_{g−h}."""
    y = [0 * numbers.one, numbers.one]
    for g in range(2, largest + 1):
        splits = range(1, g // 2 + 1)
        rates = [numbers.rate(K, unit * h, unit * (g - h)) for h in splits]
        if g % 2 == 0:
            rates[-1] /= 2  # Every other split stands for its mirror image too.
        y.append(numbers.dot(rates, [y[h] * y[g - h] for h in splits]) / (g - 1))
        report(g**2, largest**2)
    return y


class _Series:
    def __init__(self, terms: list[Any], numbers: Arithmetic) -> None:
        self.terms, self.numbers = terms, numbers

    def one(self) -> Self:
        one = self.numbers.one
        return type(self)([one] + [0 * one] * (len(self.terms) - 1), self.numbers)

    def __mul__(self, other: Self) -> Self:
        return type(self)([self.in_product(other, d) for d in range(len(self.terms))], self.numbers)

    def in_product(self, other: Self, degree: int) -> Any:
        return self.numbers.dot(self.terms[: degree + 1], other.terms[degree::-1])


class CoreSolution:
    """Statistics of k ≥ 2 clusters after t ≥ 1 merges. Lists are indexed by m = s − 1."""

    def __init__(
        self, y: list[Any], k: int, numbers: Arithmetic, tick: Callable[[float], object]
    ) -> None:
        self.y, self.k, self.t, self.numbers = y[1:], k, len(y) - 2, numbers
        Y = _Series(self.y, numbers)
        self._but_two = power(Y, k - 2, tick)
        self._but_one = self._but_two * Y
        self.Z = self._but_one.in_product(Y, self.t)

    def moments(self) -> tuple[list[Any], list[Any]]:
        k, t, Z = self.k, self.t, self.Z
        means, variances = [], []
        for m, y in enumerate(self.y):
            mean = k * y * self._but_one.terms[t - m] / Z  # Eq. (27)
            rest = self._but_two.terms[t - 2 * m] if 2 * m <= t else 0
            pairs = k * (k - 1) * y**2 * rest / Z  # Eq. (30)
            variance = pairs + mean - mean**2  # Eq. (29)
            if self.numbers.ctx and mean**2 > variance * 10 ** (_GUARD_DIGITS - 10):
                variance = self._careful_variance(m)
            means.append(mean)
            variances.append(variance)
        return means, variances

    def _careful_variance(self, m: int) -> Any:
        P = self._nonzero_distribution(m)
        mode = max(P, key=P.__getitem__)
        first, second = (sum(p * (n - mode) ** i for n, p in P.items()) for i in (1, 2))
        return second - first**2

    def _nonzero_distribution(self, m: int) -> dict[int, Any]:
        """Eq. (35)."""
        k, t = self.k, self.t
        counts = (range(min(k, t // m) + 1) if m else range(max(0, k - t), k))[::-1]
        others = _Series([y * (i != m) for i, y in enumerate(self.y)], self.numbers)
        rests = in_powers(others, k - counts[0], [t - n * m for n in counts])
        pairs = zip(counts, rests, strict=True)
        return {n: comb(k, n) * self.y[m] ** n * rest / self.Z for n, rest in pairs}

    def distribution(self, m: int) -> list[Any]:
        P = self._nonzero_distribution(m)
        return [P.get(n, 0) for n in range(self.k + 1)]

    def together(self, m: int, n: int) -> Any:
        """⟨n_s n_g⟩, for s ≠ g."""
        rest = self._but_two.terms[self.t - m - n] if m + n <= self.t else 0
        return self.k * (self.k - 1) * self.y[m] * self.y[n] * rest / self.Z

    def largest(self) -> list[Any]:
        from .._largest import in_digits  # Loads Numba.

        return in_digits(self.y, self.k)

    def probability(self, counts: Mapping[int, int]) -> Any:
        """Eq. (21), for {m: number of clusters}."""
        weight, left = self.numbers.one, self.k
        for m, n in counts.items():
            weight *= comb(left, n) * self.y[m] ** n
            left -= n
        return weight / self.Z
