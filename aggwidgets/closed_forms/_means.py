"""⟨n_s⟩ without Bell polynomials, for the additive and linear-chain kernels."""

from fractions import Fraction
from math import comb, perm

from ._arguments import checked, refuse_if_long


def additive_mean(N: int, k: int, s: int) -> Fraction:
    """⟨n_s⟩ for K = s + g, Eq. (59).

    >>> additive_mean(4, 2, 2)
    Fraction(1, 2)
    """
    N, k, s = checked(N, k, s)
    if k == 1 or s > N - k + 1:
        return Fraction(k == 1 and s == N)
    refuse_if_long(N, N - k)
    rest = comb(N - 1 - s, k - 2) * (N - s) ** (N - s - k + 1)
    return Fraction(comb(N, s) * s ** (s - 1) * rest, comb(N - 1, k - 1) * N ** (N - k))


def linear_chain_mean(N: int, k: int, s: int) -> Fraction:
    """The combinatorial ⟨n_s⟩ for K = 1/s + 1/g, Eq. (71).

    >>> linear_chain_mean(12, 4, 3)
    Fraction(56, 65)
    """
    N, k, s = checked(N, k, s)
    if k == 1 or s > N - k + 1:
        return Fraction(k == 1 and s == N)
    refuse_if_long(N, s)
    # (N−k)!/(N−s−k+1)! and (N+k−1)!/(N−s+k−2)! are falling factorials.
    top = 2 * s * k * (k - 1) * (2 * k - 1) * perm(N - k, s - 1)
    return Fraction(top, perm(N + k - 1, s + 1))
