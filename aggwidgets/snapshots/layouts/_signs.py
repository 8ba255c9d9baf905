"""Signs, in the numbers themselves, of what a column holds."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...formulas._arrays import Floats


def are_whole(values: Floats) -> bool:
    return bool(((values >= 0) & (values == np.rint(values))).all())


def rises(values: ArrayLike) -> bool:
    return bool((np.diff(values) > 0).all())


def counts_up(values: ArrayLike) -> bool:
    return bool((np.diff(values) == 1).all())


def has_no_gap(values: Floats) -> bool:
    """True if every whole number from 0 or 1 up to the largest is there."""
    return bool(values.min() <= 1) and counts_up(np.unique(values))


def fill_their_clusters(sizes: Floats) -> bool:
    """True if each size s comes a multiple of s times, as when every particle gives its own."""
    if not are_whole(sizes) or not sizes.all():
        return False
    distinct, counts = np.unique(sizes, return_counts=True)
    return not (counts % distinct).any()


def look_like_labels(distinct: Floats, counts: Floats | NDArray[np.intp]) -> bool:
    """True if values, in rising order and each with its count, name clusters and aren't sizes.

    Sizes thin out as they grow, with gaps between the rare ones. Labels run on with no gap, or
    are the numbers of particles, so that a low one is as likely as a high one to be alone.
    """
    k, alone = len(distinct), counts == 1
    if k < 7 or distinct[0] > 1 or distinct[-1] > counts.sum() or alone.all():
        return False
    runs_on = counts_up(distinct) and (alone.sum() >= 5 or k >= 10 > counts[0])
    return bool(runs_on or alone[:4].sum() >= 3)


def are_first_members(labels: Floats, particles: Floats | None = None) -> bool:
    """True if each label is the lowest number among its particles, which is LAMMPS's rule."""
    if particles is None:  # They are in order.
        particles = np.arange(1, len(labels) + 1).astype(float)
    order = np.lexsort((particles, labels))
    distinct, first = np.unique(labels[order], return_index=True)
    named = distinct != 0
    return bool(named.any() and (particles[order][first] == distinct)[named].all())
