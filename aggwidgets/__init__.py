"""Learn how finite systems aggregate: the combinatorial solution, beside the true process.

The public names are those of `aggwidgets`, `aggwidgets.closed_forms` and `aggwidgets.course`.
Equation numbers refer to M. Łepek, A. Fronczak and P. Fronczak, "A mini-review on combinatorial
solutions to the Marcus–Lushnikov irreversible aggregation", called "the review" throughout.
"""

import sys as _sys

import lazy_loader as _lazy_loader

from ._moved import FormerNames as _FormerNames

__version__ = "0.3.0"

_sys.meta_path.append(_FormerNames())

# __init__.pyi lists the names. Each loads on first use, so that the import itself is instant.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
