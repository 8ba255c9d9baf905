"""Figs. 3, 4 and 5: the three things that the method counts."""

from math import comb

from ...counting._histories import GrowthHistory, histories
from ...counting._orderings import orderings
from ...counting._partitions import partitions
from ...counting._state import State
from ...plots import _svg
from ...plots._beads import colour_of_size, length, numbered_beads
from ...plots._forest import SMALL, WIDTH, Strip, strip
from ...plots._theme import BLUE, MUTED, RULE
from ...widgets.growth_tree_explorer._history import growth_axis, paths, tree
from ...widgets.time_ordering_counter._picture import interleaved_trees, ordering_rows, spelled
from ._figure import Figure, subtitle

_BEAD = 18


def figure_3() -> Figure:
    """Fig. 3: the ten partitions of five monomers into clusters of 3 and 2, and the index g.

    `.data["a"]` lists those partitions, and `.data["b"]` is the State of the second panel.
    """
    dealt, state = list(partitions([3, 2])), State({1: 2, 2: 1, 3: 2})
    card = _svg.rect(-6, -14, WIDTH / 5 - 10, 28, "none", rx=8, stroke=RULE)
    cards = (
        _svg.group(card, numbered_beads(one, 16.5), x=7 + i % 5 * WIDTH / 5, y=18 + i // 5 * 36)
        for i, one in enumerate(dealt)
    )
    parts = [
        subtitle(f"(a) Five monomers in clusters of sizes 3 and 2: {len(dealt)} partitions"),
        strip(cards, height=80),
        subtitle("(b) From a factor for each cluster, to a factor for each size g"),
        _two_indices(state),
    ]
    caption = (
        "Monomers are told apart by their numbers. In (b), five clusters are gathered by size: "
        "there are n_g clusters of size g."
    )
    remark = "Panel (b) is the last step of Eq. (9), which writes c_i for the size of cluster i."
    data = {"a": dealt, "b": state}
    return Figure(
        3, "dealing monomers into clusters", parts, caption, data, width=WIDTH, remark=remark
    )


def _two_indices(state: State) -> Strip:
    """A state's clusters, with the index i above each, and the index g under each size."""
    parts, x, monomers, i = [], 10.0, iter(range(1, state.N + 1)), 0
    bead, gap = 26, 42
    for g, n in state.counts.items():
        left = x
        for _ in range(n):
            i += 1
            cluster, middle = [next(monomers) for _ in range(g)], x + g * bead / 2
            parts += [
                _svg.group(numbered_beads([cluster], bead), x=x, y=58),
                _svg.text(middle, 12, f"cluster {i}", anchor="middle"),
                _svg.symbols(middle, 30, f"size {g}", anchor="middle", fill=MUTED),
            ]
            x += g * bead + gap
        middle = (left + x - gap) / 2
        parts += [
            _svg.path(f"M{left:g} 78v7H{x - gap:g}v-7", colour_of_size(g), stroke_width=2),
            _svg.text(middle, 100, f"g = {g}", anchor="middle"),
            _svg.symbols(middle, 118, f"n_{g} = {n}", anchor="middle", fill=MUTED),
        ]
        x += 20
    return strip(parts, height=134)


def figure_4() -> Figure:
    """Fig. 4: one of the 18 growth histories of a cluster of four, as choices, a path and a tree.

    `.data["b"]` lists all the histories, and `.data["a"]` and `.data["c"]` are the one drawn.
    """
    every, history = list(histories(4)), GrowthHistory([(1, 2), (3, 4), (1, 3)])
    parts = [
        subtitle("(a) At each step, any two of the clusters can merge"),
        _choices(history),
        subtitle(f"(b) Each of the {len(every)} paths is a history"),
        paths(history),
        subtitle("(c) The bold path as a tree"),
        tree(history),
    ]
    product = " × ".join(str(comb(k, 2)) for k in range(4, 1, -1))
    caption = (
        f"For the constant kernel, x_4 = {product} = {len(every)}. In (b), 12|3|4 is a dimer of "
        "monomers 1 and 2, and two singles. In (c), time runs to the right, and two branches join "
        "where two clusters merge."
    )
    remark = "The count is Eq. (12)."
    data = {"a": history, "b": every, "c": history}
    return Figure(
        4, "the histories of one cluster", parts, caption, data, width=WIDTH, remark=remark
    )


def _choices(history: GrowthHistory) -> Strip:
    axis, parts = growth_axis(history.g), []
    for t, clusters in enumerate(history.path):
        k = len(clusters)
        left = axis.x(t) - _BEAD * length(history.g, k) / 2
        parts.append(_svg.group(numbered_beads(clusters, _BEAD, [BLUE] * k), x=left, y=16))
        if k > 1:
            pairs = f"1 of {comb(k, 2)} pair{'s' * (k > 2)}"
            parts.append(_svg.text(axis.x(t + 0.5), 15, "→", anchor="middle", font_size=18))
            parts.append(_svg.text(axis.x(t + 0.5), 38, pairs, anchor="middle", font_size=SMALL))
    return strip(parts, height=54)


def figure_5() -> Figure:
    """Fig. 5: the ten orders in time of the merges that make clusters of sizes 3 and 4.

    `.data["a"]` lists the orderings, and `.data["b"]` the two that are drawn as trees. In each, 0
    is a merge in the cluster of 3, and 1 a merge in the cluster of 4.
    """
    listed = orderings([3, 4])
    trees = [GrowthHistory([(1, 2), (1, 3)]), GrowthHistory([(1, 2), (3, 4), (1, 3)])]
    drawn = [listed[0], listed[5]]
    _, rows = ordering_rows(listed, 0)
    parts = [subtitle(f"(a) Which cluster grows at each step: {listed.size} orderings"), rows]
    for ordering in drawn:
        title = f"(b) Ordering {listed.index(ordering) + 1}, {spelled(ordering)}"
        parts += [subtitle(title), interleaved_trees(trees, ordering)]
    caption = (
        "Seven monomers make cluster A, of size 3, in two merges, and cluster B, of size 4, in "
        "three. Each cluster keeps its own history, and only the turns that they take differ."
    )
    remark = (
        f"Eq. (14) gives 5!/(2! 3!) = {listed.size}. Eq. (16) is printed with 7! for 5!, and so "
        "gives 420."
    )
    data = {"a": list(listed), "b": drawn}
    return Figure(5, "merges in time", parts, caption, data, width=WIDTH, remark=remark)
