"""The review's Figs. 3–15 and Tables I–III, made again at the parameters of their captions.

End a notebook cell with one of these functions to see it. Those that simulate take `runs`, which
is the review's number by default, and `seed`. Each picture's caption says how many runs it used,
and where it departs from the print. `aggwidgets figures DIR` saves them all.

>>> figure = figure_7(runs=100)
>>> figure.runs, figure.data["a"].theory.k
(100, 40)
"""

from ._applications import figure_12, figure_13, figure_14
from ._basic import figure_7, figure_8, figure_9, figure_15
from ._chains import figure_10
from ._comparison import Comparison
from ._diagrams import figure_3, figure_4, figure_5
from ._distributions import figure_6
from ._families import figure_11
from ._figure import Figure
from ._tables import Table, table_1, table_2, table_3

__all__ = [
    "Comparison",
    "Figure",
    "Table",
    "figure_3",
    "figure_4",
    "figure_5",
    "figure_6",
    "figure_7",
    "figure_8",
    "figure_9",
    "figure_10",
    "figure_11",
    "figure_12",
    "figure_13",
    "figure_14",
    "figure_15",
    "table_1",
    "table_2",
    "table_3",
]
