"""One growth history: as a tree (Fig. 4a, c), and as a path through the states (Fig. 4b)."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from math import hypot

from ...counting._histories import Cluster, GrowthHistory, Merge, braced, pairs_at_each_step
from ...counting._paths import Node, path_diagram
from ...counting._recursion import Weight
from ...plots._forest import SMALL, WIDTH, Forest, Strip, TimeAxis, bead, fitted, strip
from ...plots._svg import clickable, group, line, path, rect, text
from ...plots._theme import BLUE, INK, LIT, MUTED, ORANGE, PANEL, PAPER, RULE
from ...plots.text._numbers import number, raised


def growth_axis(g: int) -> TimeAxis:
    """The axis that a tree and the diagram of paths share, so that their steps line up."""
    return TimeAxis(62, WIDTH - 56, g - 1, widest=150)


def growing_tree(
    g: int,
    merges: Sequence[Merge],
    rates: Sequence[Weight],
    picked: Cluster | None,
    parts: Collection[str],
) -> Strip:
    """The first merges of a history, and the clusters that they leave, which take clicks.

    Under each step are its factors: the pairs that could merge, and K for the pair that did.
    """
    axis, t = growth_axis(g), len(merges)
    pitch = min(44.0, max(28.0, 200 / g))
    bottom = g * pitch + 8
    forest = Forest(g, merges, axis, 4, pitch)
    front = axis.x(t) + (min(34, 0.52 * axis.pitch) if t else 0)
    clusters = (_cluster(rows, forest, front, picked, can_merge=t < g - 1) for rows in forest.roots)
    rows = {"pairs": ("pairs", pairs_at_each_step(g)), "score": ("K", rates)}
    factors = [row for part, row in rows.items() if part in parts]
    return strip(
        axis.rules(0, bottom),
        forest.branches(until=front),
        forest.leaves() if t else "",
        clusters,
        axis.labels(bottom + 10),
        *(_factors(axis, bottom + 32 + 22 * i, *row, t) for i, row in enumerate(factors)),
        height=bottom + 24 + 22 * len(factors),
    )


def _cluster(
    rows: Cluster, forest: Forest, x: float, picked: Cluster | None, can_merge: bool
) -> str:
    cluster, top, bottom = tuple(sorted(rows)), forest.row[rows[0]], forest.row[rows[-1]]
    is_picked = cluster == picked
    fill, edge = (LIT, INK) if is_picked else (PANEL, MUTED)
    shapes = [
        rect(
            x - 14,
            top - 13,
            28,
            bottom - top + 26,
            fill,
            rx=13,
            stroke=edge,
            stroke_width=1 + is_picked,
        ),
        *(bead(x, forest.row[m], 10, ORANGE if is_picked else BLUE, m) for m in rows),
    ]
    if not can_merge:
        return group(shapes)
    return clickable(
        f"cluster:{cluster[0]}", f"Cluster {braced(cluster)}", shapes, pressed=is_picked
    )


def _factors(
    axis: TimeAxis, y: float, name: str, values: Sequence[Weight], done: int
) -> Iterator[str]:
    """A product with a factor under each step. Those still to come are faint."""
    yield text(axis.left - 14, y, name, anchor="end", font_size=SMALL, fill=MUTED)
    for t in range(1, axis.steps + 1):
        words = number(values[t - 1], 3, whole_digits=5) if t <= len(values) else "?"
        style = {"font_weight": "bold"} if t <= done else {"fill": MUTED}
        yield fitted(axis.x(t), y, words, min(axis.pitch - 17, 100), 14, **style)
        if t > 1:
            yield text(axis.x(t - 0.5), y, "×", anchor="middle", font_size=SMALL, fill=MUTED)


def tree(history: GrowthHistory) -> Strip:
    """A whole history as a tree, with time along the axis."""
    g, axis = history.g, growth_axis(history.g)
    pitch = 24 if g <= 5 else 18
    forest = Forest(g, history.merges, axis, 2, pitch)
    bottom = g * pitch + 4
    return strip(
        axis.rules(0, bottom),
        forest.branches(),
        forest.leaves(),
        axis.labels(bottom + 9),
        height=bottom + 20,
    )


def paths(history: GrowthHistory) -> Strip:
    """Every state of g monomers, and every merge between them, with one history in bold.

    State i of step t has the key "state:t:i".
    """
    diagram, axis = path_diagram(history.g), growth_axis(history.g)
    visited = diagram.path(history)
    height = 25.0 * max(map(len, diagram.columns)) + 6
    half = min(33.0, 0.37 * axis.pitch)
    at = {
        node: (axis.x(t), height / 2 + 25 * (i - (len(column) - 1) / 2))
        for t, column in enumerate(diagram.columns)
        for i, node in enumerate(column)
    }

    def arrows(pairs: Sequence[tuple[Node, Node]], colour: str, width: float) -> Iterator[str]:
        for before, after in pairs:
            (x0, y0), (x1, y1) = at[before], at[after]
            yield _arrow(x0 + half, y0, x1 - half, y1, colour, width)

    def state(t: int, i: int, node: Node) -> str:
        (x, y), bold = at[node], node == visited[t]
        fill, edge = (LIT, BLUE) if bold else (PAPER, RULE)
        box = rect(x - half, y - 10, 2 * half, 20, fill, rx=5, stroke=edge, stroke_width=1 + bold)
        words = fitted(x, y, _written(node, diagram.numbered), 2 * half - 1, 12)
        spoken = " ".join(map(braced, node)) if diagram.numbered else f"sizes {list(node)}"
        return clickable(f"state:{t}:{i}", f"Go through {spoken}", box, words, pressed=bold)

    every = [(node, after) for node, onward in diagram.arrows.items() for after in onward]
    return strip(
        axis.rules(0, height),
        arrows(every, RULE, 1),
        arrows(list(pairwise(visited)), BLUE, 2.5),
        (
            state(t, i, node)
            for t, column in enumerate(diagram.columns)
            for i, node in enumerate(column)
        ),
        height=height,
    )


def _written(node: Node, numbered: bool) -> str:
    """Numbered clusters as 12|3|4, and sizes as 3 1⁴."""
    if numbered:
        return "|".join("".join(map(str, cluster)) for cluster in node)
    powers = (f"{s}{raised(n)}" if n > 1 else f"{s} " for s, n in Counter(node).items())
    return "".join(powers).strip()


def _arrow(x0: float, y0: float, x1: float, y1: float, colour: str, width: float) -> str:
    length, size = hypot(x1 - x0, y1 - y0), 3.5 + 1.6 * width
    dx, dy = size * (x1 - x0) / length, size * (y1 - y0) / length
    x, y = x1 - dx, y1 - dy
    head = f"M{x1:.1f} {y1:.1f}L{x - dy / 2:.1f} {y + dx / 2:.1f}l{dy:.1f} {-dx:.1f}z"
    return line(x0, y0, x, y, colour, stroke_width=width) + path(head, "none", fill=colour)
