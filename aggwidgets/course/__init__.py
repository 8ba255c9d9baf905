"""The course: exercises that check themselves, and the review's figures.

In a lesson, a student gives an answer and checks it:

>>> from aggwidgets.course import check
>>> check("two-dimers", 4).correct
False

An instructor writes an exercise with the same classes that the course uses:

>>> import aggwidgets as aw
>>> from aggwidgets.course import Mistake, NumberExercise
>>> pairs = NumberExercise(
...     right=lambda: aw.count_states(10, 2),
...     hint="List the sizes that the smaller cluster can have.",
...     solution="The smaller cluster has 1 to 5 monomers, and the larger has the rest.",
...     mistakes=[Mistake(9, "The sizes 3 + 7 and 7 + 3 are one state.")],
... )
>>> check(pairs, 9)
✗ Not yet. The sizes 3 + 7 and 7 + 3 are one state.
>>> check(pairs, 5)
✓ Right.
"""

import lazy_loader as _lazy_loader

from ._quoting import advise_on_quotes as _advise_on_quotes

_advise_on_quotes()

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
