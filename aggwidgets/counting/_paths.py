"""The diagram of Fig. 4b: the states of g monomers, and the merges that lead between them."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import Any, TypeAlias

from ._histories import Cluster, GrowthHistory, merged, stages

Node: TypeAlias = tuple[Any, ...]  # The clusters themselves, or just their sizes.

# Five numbered monomers have 52 states, and ten have 115,975: too many to draw.
LARGEST_NUMBERED = 4


class PathDiagram:
    """A history is a path from the first column to the last.

    Past `LARGEST_NUMBERED` monomers, a node keeps only the sizes of its clusters, and an arrow
    stands for all the pairs whose merge makes that change.

    >>> diagram = path_diagram(5)
    >>> diagram.columns[2], diagram.arrows[2, 1, 1, 1]
    ([(3, 1, 1), (2, 2, 1)], Counter({(2, 2, 1): 3, (3, 1, 1): 3}))
    """

    def __init__(self, g: int) -> None:
        self.g = g
        self.numbered = g <= LARGEST_NUMBERED
        self.columns: list[list[Node]] = []
        self.arrows: dict[Node, Counter[Node]] = {}
        start = next(stages(g, ()))
        examples = {self._node(start): start}
        while examples:
            self.columns.append(sorted(examples, reverse=not self.numbered))
            following = {}
            for node, clusters in examples.items():
                after = [merged(clusters, merge) for merge in combinations(clusters, 2)]
                self.arrows[node] = Counter(map(self._node, after))
                following.update({self._node(example): example for example in after})
            examples = following

    def _node(self, clusters: Sequence[Cluster]) -> Node:
        return tuple(clusters if self.numbered else sorted(map(len, clusters), reverse=True))

    def path(self, history: GrowthHistory) -> list[Node]:
        """The node that a history visits in each column."""
        return [self._node(clusters) for clusters in history.path]

    def detour(self, history: GrowthHistory, target: Node) -> GrowthHistory:
        """A history that visits `target`, and otherwise keeps as near to `history` as it can."""
        worth = dict.fromkeys(self.path(history), 1) | {target: self.g}
        best: dict[Node, int] = {}
        for column in reversed(self.columns):
            for node in column:
                onward = max((best[after] for after in self.arrows[node]), default=0)
                best[node] = worth.get(node, 0) + onward
        clusters, merges = history.path[0], []
        for usual in history.merges:
            scores = {
                merge: (best[self._node(merged(clusters, merge))], merge == usual)
                for merge in combinations(clusters, 2)
            }
            merges.append(max(scores, key=scores.__getitem__))
            clusters = merged(clusters, merges[-1])
        return GrowthHistory._of(merges)


@cache
def path_diagram(g: int) -> PathDiagram:
    """The diagram for g monomers. It is shared, so don't change it."""
    return PathDiagram(g)
