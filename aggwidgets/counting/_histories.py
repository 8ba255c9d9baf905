"""The growth histories of one cluster, and their number x_g: Eqs. (12), (13) and (31)."""

from .._checks import whole
from ..kernels._lookup import KernelLike
from ..kernels._lookup import kernel as as_kernel
from ._recursion import Weight, history_weight


def count_histories(g: int, kernel: KernelLike = "constant") -> Weight:
    """x_g: the ways to grow a cluster from g monomers, each weighted by its merges' K.

    It is an int or a Fraction if the kernel's values are rational, and otherwise an mpf of
    30 digits.

    >>> count_histories(4)
    18
    >>> count_histories(4, "product")
    96
    """
    return history_weight(as_kernel(kernel), whole("g", g, 1))
