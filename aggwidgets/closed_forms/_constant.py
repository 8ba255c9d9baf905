"""The constant kernel, for N monomers in k clusters: Eqs. (36), (37), (42) and (43)."""

from collections.abc import Iterator
from fractions import Fraction
from math import comb, perm
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._checks import shown
from .._errors import InputError, OutOfReachError
from ..counting._sieve import sieve
from ..formulas._arrays import log_gamma
from ._arguments import checked, refuse_if_long

_MAX_TERMS, _MAX_K_RATIONAL = 8_000, 1_000


def _compositions(mass: int, clusters: int) -> int:
    """Ways to cut a row of monomers into clusters. Nothing can be cut into nothing in one way."""
    if mass <= 0 or clusters <= 0:
        return int(mass == clusters == 0)
    return comb(mass - 1, clusters - 1)


def _share(N: int, k: int, mass: int, clusters: int) -> Fraction:
    """C(N − mass − 1, k − clusters − 1) / C(N − 1, k − 1), without the factors that cancel."""
    if clusters > k or mass - clusters > N - k:
        return Fraction(0)
    refuse_if_long(N, min(mass, k))
    if mass < k:
        return Fraction(perm(k - 1, clusters) * perm(N - k, mass - clusters), perm(N - 1, mass))
    return Fraction(_compositions(N - mass, k - clusters), _compositions(N, k))


def constant_mean(N: int, k: int, s: int) -> Fraction:
    """⟨n_s⟩, Eq. (42).

    >>> constant_mean(6, 3, 2)
    Fraction(9, 10)
    """
    N, k, s = checked(N, k, s)
    return k * _share(N, k, s, 1)


def constant_pairs(N: int, k: int, s: int) -> Fraction:
    """⟨n_s(n_s − 1)⟩, Eq. (43)."""
    N, k, s = checked(N, k, s)
    return k * (k - 1) * _share(N, k, 2 * s, 2)


def binomial_moments(ctx: Any, N: int, k: int, s: int) -> Iterator[Any]:
    """⟨C(n_s, j)⟩ = C(k, j) C(N−js−1, k−j−1)/C(N−1, k−1) for j = 0, 1, …, while it isn't 0."""
    S, j = ctx.one, 1
    while True:
        yield S
        if k <= 1 or N - s < k - 1:
            break
        # Each moment follows from the last, for the mass and the clusters that are left.
        if s < k:
            share = ctx.mpf((k - 1) * perm(N - k, s - 1)) / perm(N - 1, s)
        else:
            share = ctx.mpf(comb(N - s - 1, k - 2)) / comb(N - 1, k - 1)
        S = S * share * k / j
        N, k, j = N - s, k - 1, j + 1
    if k == 1 and s == N:
        yield S / j


def constant_distribution(
    N: int, k: int, s: int, *, precision: Literal["rational"] | None = None
) -> NDArray[Any]:
    """P(n_s = n) for n = 0..k, Eq. (36), as floats or as Fractions.

    >>> print(*constant_distribution(6, 3, 2, precision="rational"))
    3/10 3/5 0 1/10
    """
    N, k, s = checked(N, k, s)
    if precision not in (None, "rational"):
        raise InputError(f'precision = {shown(precision)} won\'t do: give None or "rational".')
    if precision is None:
        P = sieve(lambda ctx: binomial_moments(ctx, N, k, s), k, _MAX_TERMS)
        if P is not None:
            return P
    elif k <= _MAX_K_RATIONAL:
        rest = [_compositions(N - s * j, k - j) for j in range(k + 1)]

        def ways(n: int) -> int:
            return sum((-1) ** i * comb(k - n, i) * rest[n + i] for i in range(k - n + 1))

        return np.array([Fraction(comb(k, n) * ways(n), rest[0]) for n in range(k + 1)])
    raise OutOfReachError(
        f"k = {k:,} gives Eq. (36) too many terms. Use predict(…).distribution(s), whose sums "
        "don't alternate."
    )


def constant_distribution_approximate(
    N: int, k: int, s: int, *, normalised: bool = True
) -> NDArray[np.float64]:
    """Eq. (37) for n = 0..k, as floats. As printed it doesn't sum to 1, so it is normalised."""
    N, k, s = checked(N, k, s)
    n = np.arange(k + 1.0)
    possible = N - s * n >= k - n

    def log_comb(top: Any, bottom: Any) -> Any:
        return log_gamma(top + 1) - log_gamma(bottom + 1) - log_gamma(top - bottom + 1)

    logs = np.where(possible, log_comb(k, n) + log_comb(N - s * n, k - n) - log_comb(N, k), -np.inf)
    if normalised:
        P = np.exp(logs - logs.max())
        return np.asarray(P / P.sum())
    if logs.max() > 700:
        raise OutOfReachError("As printed, Eq. (37) overflows a float here. Leave it normalised.")
    return np.asarray(np.exp(logs))
