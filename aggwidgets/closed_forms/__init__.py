"""The review's closed forms, in exact arithmetic unless a function says otherwise."""

from ._constant import (
    constant_distribution,
    constant_distribution_approximate,
    constant_mean,
    constant_pairs,
)
from ._means import additive_mean, linear_chain_mean
from ._table import SOLVED, omega

__all__ = [
    "SOLVED",
    "additive_mean",
    "constant_distribution",
    "constant_distribution_approximate",
    "constant_mean",
    "constant_pairs",
    "linear_chain_mean",
    "omega",
]
