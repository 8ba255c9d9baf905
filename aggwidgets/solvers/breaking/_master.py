"""The master equation when clusters break too, on all the partitions of N.

With arrows both ways, the states can't be solved in turn. Uniformisation follows them in time,
with work in proportion to the fastest total rate.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ..._errors import InputError, OutOfReachError
from ..._host import has
from ...formulas._arrays import Floats
from ...kernels._kernel import Kernel
from .._progress import Report
from ..clock._network import Network
from ..clock._uniform import STRETCH, after_ticks, is_unchanged
from ..numerics._sparse import sparse_matrix
from ..process import AtTime
from ._rest import Layer, at_rest, closed_class

MAX_N = 50
_MOST_WORK = 2e10  # Multiplications, about a minute's worth. NumPy alone is five times slower.
_WORK_OF_A_CALL = 10_000
_WIDEST = 300  # The range of ln of the rates.


class MergesAndBreaks:
    """The rates of one kernel, and of the breaks, in units of the fastest single move."""

    def __init__(self, network: Network, K: Kernel, question: AtTime) -> None:
        self._network, self._question = network, question
        merging = [moves.log_merging(K, network.N) for moves in network.moves]
        breaking = [moves.log_breaking(question.log_break_rates) for moves in network.moves]
        finite = [logs[logs > -np.inf] for logs in merging + breaking]
        ends = [end for logs in finite if len(logs) for end in (logs.min(), logs.max())] or [0.0]
        self._log_unit = max(ends)
        if self._log_unit - min(ends) > _WIDEST:
            raise self._too_stiff("the rates span too many decades")
        self._merging, self._breaking = (
            [np.exp(logs - self._log_unit) for logs in each] for each in (merging, breaking)
        )

    def later(self, P: Floats, duration: float, report: Report) -> Floats:
        """The probabilities so much later. After an infinite time they are those at rest."""
        if not self._network.moves:
            return P
        if duration == math.inf:
            return self._at_rest(P, report)
        flows, R = self._flows
        fastest = R.max() or 1.0
        ticks = fastest * math.exp(min(math.log(duration) + self._log_unit, 600))
        moves = 2 * sum(map(len, self._merging)) * (1 if has("scipy") else 5)
        if ticks * (moves + _WORK_OF_A_CALL) > _MOST_WORK:
            raise self._too_stiff(f"the fastest state would be left {ticks:.2g} times by then")
        stay, stretches, done = 1 - R / fastest, math.ceil(ticks / STRETCH), 0

        def tick(now: Floats) -> Floats:
            nonlocal done
            done += 1
            report(done, max(done, int(2 * ticks) + 100))
            return stay * now + flows @ now / fastest

        for _ in range(stretches):
            before, P = P, after_ticks(P, tick, ticks / stretches)
            if is_unchanged(before, P):
                break
        return P

    @cached_property
    def _flows(self) -> tuple[Any, Floats]:
        """The rate of [to, from] among all the states, and each state's total rate."""
        moves, rows = self._network.moves, self._network.rows
        finer = [each.source + here.start for each, here in zip(moves, rows, strict=False)]
        coarser = [each.target + there.start for each, there in zip(moves, rows[1:], strict=True)]
        rates = np.concatenate(self._merging + self._breaking)
        origin, count = np.concatenate(finer + coarser), rows[-1].stop
        flows = sparse_matrix(rates, np.concatenate(coarser + finer), origin, (count, count))
        return flows, np.bincount(origin, rates, count).astype(float)

    def _at_rest(self, P: Floats, report: Report) -> Floats:
        members = closed_class(self._flows[0], P > 0)
        if members is None:
            raise InputError(
                f"With {self._question.conditions}, this process has no single state of rest: runs "
                "can end up in different sets of states, with no way from one to another. Give a "
                "finite time, or add small constants to K and F, so that no rate is 0."
            )
        rows = self._network.rows
        layers = [Layer(members[each]) for each in rows]
        steps = zip(self._network.moves, self._merging, self._breaking, strict=True)
        for (moves, merging, breaking), finer, coarser in zip(
            steps, layers, layers[1:], strict=False
        ):
            finer.join(coarser, moves.source, moves.target, merging, breaking)
        found = at_rest(layers, report)
        if found is None:
            raise self._too_stiff("the way to rest has steps too slow for the iteration to settle")
        return found

    def _too_stiff(self, cause: str) -> OutOfReachError:
        question = self._question
        if question.time == math.inf:
            way_out = "Use predict, if the breaks are aw.bonds or in balance with the kernel"
        else:
            way_out = "Give a shorter time, or time=math.inf for the state at rest, or use simulate"
        return OutOfReachError(
            f"The rates are too stiff for solve at N = {question.N}, time = {question.time:g}: "
            f"{cause}. {way_out}."
        )
