"""The exact counts, and direct access to what they count."""

from math import comb

from ._harness import Measured, Row, timed


def bell() -> Measured:
    import aggwidgets as aw

    return timed(lambda: aw.bell(30, 8, range(1, 24)))


def far_partition() -> Measured:
    import aggwidgets as aw

    listed = aw.partitions([10] * 6)
    return timed(lambda: listed.index(listed[10**30]))


ROWS = [
    # With x_g = g, the polynomial is the idempotent number C(N, k) k^(N−k).
    Row("`bell(30, 8)` of integers", bell, seconds=0.01, check=lambda B: comb(30, 8) * 8**22 == B),
    Row(
        "Labelled partition number 10³⁰, and its position back",
        far_partition,
        check=lambda i: i == 10**30,
    ),
]
