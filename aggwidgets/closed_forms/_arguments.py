"""The arguments that the closed forms share."""

from .._checks import whole


def checked(N: int, k: int, s: int) -> tuple[int, int, int]:
    N = whole("N", N, 1, 10_000_000)
    return N, whole("k", k, 1, N), whole("s", s, 1)
