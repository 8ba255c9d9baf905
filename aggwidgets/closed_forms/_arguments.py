"""The arguments that the closed forms share."""

from .._checks import whole
from .._errors import OutOfReachError

_MAX_BITS = 1_000_000  # Reducing a fraction this long takes a second or two.


def checked(N: int, k: int, s: int) -> tuple[int, int, int]:
    N = whole("N", N, 1, 10_000_000)
    return N, whole("k", k, 1, N), whole("s", s, 1)


def refuse_if_long(N: int, factors: int) -> None:
    """Refuse a fraction whose terms have this many factors of about N."""
    if factors * N.bit_length() > _MAX_BITS:
        raise OutOfReachError(
            f"N = {N:,} is too large for an exact fraction at this k and s. Use predict, which "
            "works in floats."
        )
