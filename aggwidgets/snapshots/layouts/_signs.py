"""Signs, in the numbers themselves, of what a column holds."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...formulas._arrays import Floats


def rough(cell: str) -> float:
    """A cell's value, well enough to judge what kind of column it is in. NaN if it has none."""
    try:
        value = float(cell.replace(",", "."))
    except ValueError:
        return float("nan")
    return value if abs(value) < 1e100 else float("nan")


def roughly(cells: list[str]) -> Floats:
    values = {cell: rough(cell) for cell in set(cells)}
    return np.array([values[cell] for cell in cells])


def are_whole(values: Floats) -> bool:
    return bool(((values >= 0) & (values == np.rint(values))).all())


def rises(values: ArrayLike) -> bool:
    return bool((np.diff(values) > 0).all())


def fill_their_clusters(sizes: Floats) -> bool:
    """True if each size s comes a multiple of s times, as when every particle gives its own."""
    if not are_whole(sizes) or not sizes.all():
        return False
    distinct, counts = np.unique(sizes, return_counts=True)
    return not (counts % distinct).any()


def look_like_labels(distinct: Floats, counts: Floats | NDArray[np.int64]) -> bool:
    """True if values, in rising order and each with its count, name clusters and aren't sizes.

    Sizes thin out as they grow, with gaps between the rare ones. Labels run on with no gap, or
    are the numbers of particles, so that a low one is as likely as a high one to be alone.
    """
    k, alone = len(distinct), counts == 1
    if k < 7 or distinct[0] > 1 or distinct[-1] > counts.sum() or alone.all():
        return False
    has_no_gap = distinct[-1] - distinct[0] == k - 1
    return bool((has_no_gap and (alone.sum() >= 5 or k >= 10 > counts[0])) or alone[:4].sum() >= 3)


def are_first_members(labels: Floats, particles: Floats | None = None) -> bool:
    """True if each label is the lowest number among its particles, which is LAMMPS's rule."""
    if particles is None:  # They are in order.
        particles = np.arange(1, len(labels) + 1).astype(float)
    order = np.lexsort((particles, labels))
    distinct, first = np.unique(labels[order], return_index=True)
    named = distinct != 0
    return bool(named.any() and (particles[order][first] == distinct)[named].all())


def could_be_labels(values: Floats, particles: Floats | None = None) -> bool:
    has_no_gap = values.min() <= 1 and len(set(values)) == values.max() - values.min() + 1
    return bool(has_no_gap) or are_first_members(values, particles)
