"""Time orderings: as rows of dots (Fig. 5a), and as trees that share one time axis (Fig. 5b)."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ...counting._enumeration import Enumeration
from ...counting._histories import GrowthHistory
from ...counting._interleaving import forest_merges
from ...counting._orderings import Ordering
from ...plots._forest import (
    SMALL,
    WIDTH,
    Forest,
    Strip,
    TimeAxis,
    bead,
    fitted,
    page_heading,
    strip,
)
from ...plots._svg import circle, clickable, group, path, rect, text
from ...plots._theme import INK, LIT, MUTED, PALETTE, PANEL, PAPER, RULE
from ...plots.text._numbers import counted, page_of

# Each cluster has a letter as well as a colour.
LETTERS = "ABCDEF"
_ROWS_A_PAGE = 10
_DOT = 20
_MOST_DOTS = 23
_FIRST_DOTS = 8  # Of a longer row. Neighbours in the list differ at the end, so most show that.


def spelled(ordering: Ordering) -> str:
    """
    >>> spelled((0, 1, 0))
    'ABA'
    """
    return "".join(LETTERS[cluster] for cluster in ordering)


def ordering_rows(listed: Enumeration[Ordering], chosen: int, begun: Ordering = ()) -> list[Strip]:
    """The page of orderings that holds number `chosen`. Ordering i has the key "ordering:i".

    A whole ordering `begun` is lit. Part of one fades the rows that don't start with it.
    """
    page = page_of(chosen, _ROWS_A_PAGE, listed.size)
    rows = list(listed[page.start : page.stop])
    t = len(rows[0])
    columns = 2 if t <= 10 else 1
    width, down = WIDTH / columns, -(-min(listed.size, _ROWS_A_PAGE) // columns)

    def row(j: int, ordering: Ordering) -> str:
        place, lit = page[j] + 1, ordering == begun
        ruled_out = len(begun) < t and ordering[: len(begun)] != begun
        # A long number would crowd the dots out, and its last digits are what differ.
        rank = f"{place:,}" if place < 10**6 else f"…{place % 1000:03}"
        shapes = clickable(
            f"ordering:{page[j]}",
            f"Ordering {rank}: {spelled(ordering) if t <= 60 else counted(t, 'step')}",
            rect(1, 0.5, width - 6, 23, LIT if lit else "none", rx=6, stroke=INK if lit else None),
            text(56, 12, rank, anchor="end", font_size=SMALL, fill=MUTED),
            group(_dots(ordering), x=74, y=12, opacity=0.22 if ruled_out else None),
            pressed=lit,
        )
        return group(shapes, x=j // down * width, y=j % down * 24)

    return [
        page_heading("Orderings", page, listed.size, "ordering"),
        strip((row(j, ordering) for j, ordering in enumerate(rows)), height=24 * down + 6),
    ]


def _dots(ordering: Ordering) -> Iterator[str]:
    if not ordering:
        yield text(-8, 0, "no merges at all", font_size=SMALL)
    shown: Sequence[int | None] = ordering
    if len(ordering) > _MOST_DOTS:
        shown = (*ordering[:_FIRST_DOTS], None, *ordering[_FIRST_DOTS + 1 - _MOST_DOTS :])
    for i, cluster in enumerate(shown):
        if cluster is None:
            yield text(i * _DOT, 0, "…", anchor="middle")
        else:
            yield _dot(i * _DOT, 0, 9, cluster)


def _dot(x: float, y: float, radius: float, cluster: int) -> str:
    return bead(x, y, radius, PALETTE[cluster], LETTERS[cluster])


def next_steps(left: Sequence[int], completions: Sequence[int]) -> Strip:
    """A button for each cluster, "grow:i", with its merges left and the orderings that follow."""
    across = len(left) if len(left) <= 3 else 2 if len(left) == 4 else 3
    width = WIDTH / max(across, 2)

    def card(cluster: int) -> str:
        merges, ways = counted(left[cluster], "merge"), counted(completions[cluster], "ordering")
        shapes = (
            rect(1, 1, width - 6, 40, PANEL, rx=6, stroke=MUTED if left[cluster] else RULE),
            _dot(21, 21, 12, cluster),
            text(40, 13, f"{merges} to place", font_size=SMALL, fill=MUTED),
            text(
                40,
                29,
                f"→ {ways}" if left[cluster] else "finished",
                font_size=SMALL + (width > 200),
            ),
        )
        if not left[cluster]:
            return group(shapes, opacity=0.5)
        return clickable(f"grow:{cluster}", f"Grow {LETTERS[cluster]}, leaving {ways}", shapes)

    cards = (group(card(c), x=c % across * width, y=c // across * 45) for c in range(len(left)))
    return strip(cards, height=45 * -(-len(left) // across) + 6)


def interleaved_trees(trees: Sequence[GrowthHistory], begun: Ordering) -> Strip:
    """The clusters' trees as far as `begun` grows them, under its row of dots.

    The dot of step t has the key "back:t".
    """
    home = [cluster for cluster, tree in enumerate(trees) for _ in range(tree.g)]
    N, top = len(home), 46
    axis, pitch = TimeAxis(46, WIDTH - 46, N - len(trees), widest=90), min(22, 330 / N)
    merges = forest_merges(trees, begun)
    forest = Forest(N, merges, axis, top, pitch, lambda m: PALETTE[home[m - 1]])
    bottom = top + N * pitch
    # Each dot drops a line to its merge.
    drops = (
        path(f"M{x:.1f} 36V{y:.1f}", PALETTE[cluster], stroke_dasharray="2 3")
        for (x, y), cluster in zip(forest.joints, begun, strict=True)
    )
    names = (
        text(
            14,
            top + pitch * (home.index(c) + tree.g / 2),
            LETTERS[c],
            anchor="middle",
            font_weight="bold",
        )
        for c, tree in enumerate(trees)
        if tree.g * pitch >= 9
    )
    return strip(
        axis.rules(top - 4, bottom),
        axis.labels(6),
        drops if axis.pitch >= 8 else "",
        forest.branches(until=axis.x(len(begun)) + min(16, axis.pitch / 2)),
        forest.leaves(),
        names,
        _steps(axis, begun, 27) if axis.pitch >= 8 else _stripes(axis, begun, 27),
        height=bottom + 4,
    )


def _steps(axis: TimeAxis, begun: Ordering, y: float) -> Iterator[str]:
    radius = min(11.0, 0.46 * axis.pitch)
    for t, cluster in enumerate(begun, 1):
        label = f"Step {t}: {LETTERS[cluster]}. Choose again from here"
        yield clickable(f"back:{t}", label, _dot(axis.x(t), y, radius, cluster))
    for t in range(len(begun) + 1, axis.steps + 1):
        is_next = t == len(begun) + 1
        yield circle(axis.x(t), y, radius - 0.5, PAPER, stroke=INK if is_next else RULE)
        if is_next and radius >= 7:
            yield fitted(axis.x(t), y, "?", radius)


def _stripes(axis: TimeAxis, begun: Ordering, y: float) -> Iterator[str]:
    """Steps too close together for dots."""
    yield rect(axis.x(0.5), y - 8, axis.steps * axis.pitch, 16, PAPER, stroke=RULE)
    runs: dict[int, list[str]] = {}
    t = 0
    for cluster, run in groupby(begun):
        length = len(list(run))
        runs.setdefault(cluster, []).append(f"M{axis.x(t + 0.5):.2f} {y}h{length * axis.pitch:.2f}")
        t += length
    for cluster, strokes in runs.items():
        yield path("".join(strokes), PALETTE[cluster], stroke_width=16)
