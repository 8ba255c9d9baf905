"""Clusters as chains of beads, one bead for each monomer."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from . import _svg
from ._theme import INK, MUTED, PALETTE, YELLOW, ink_on

COLOURS = tuple(c for c in PALETTE if c != YELLOW)  # Yellow is lost against a highlight.

_GAP = 0.45  # Between clusters, in beads.


def colour_of_size(g: int) -> str:
    """Clusters of one size share a colour, in every picture."""
    return COLOURS[(g - 1) % len(COLOURS)]


def length(N: int, k: int) -> float:
    """How many beads wide a row of k clusters with N monomers is."""
    return N + _GAP * (k - 1)


def _starts(sizes: Sequence[int], bead: float) -> Iterator[float]:
    x = 0.0
    for g in sizes:
        yield x
        x += (g + _GAP) * bead


def state_beads(sizes: Sequence[int], bead: float) -> str:
    """A row of clusters that starts at (0, 0), with each one's size under it."""
    parts = []
    for g, x in zip(sizes, _starts(sizes, bead), strict=True):
        beads = (
            _svg.circle(x + (i + 0.5) * bead, 0, bead / 2, colour_of_size(g)) for i in range(g)
        )
        below = bead / 2 + 8
        size = _svg.text(x + g * bead / 2, below, g, anchor="middle", fill=MUTED, font_size=10)
        parts += [*beads, size]
    return "".join(parts)


def numbered_beads(
    clusters: Sequence[Sequence[int]], bead: float, colours: Sequence[str] | None = None
) -> str:
    """A row of clusters that starts at (0, 0), with a monomer's number on each bead."""
    sizes = [len(cluster) for cluster in clusters]
    colours = colours or [colour_of_size(g) for g in sizes]
    parts = []
    for cluster, x, colour in zip(clusters, _starts(sizes, bead), colours, strict=True):
        # One rounded bar holds the cluster together, which touching circles would not at this size.
        width = len(cluster) * bead
        parts.append(_svg.rect(x, -bead / 2, width, bead, colour, rx=bead / 2, opacity=0.55))
        parts += [_numbered(x + (i + 0.5) * bead, bead, colour, m) for i, m in enumerate(cluster)]
    return "".join(parts)


@lru_cache(maxsize=1024)  # The partitions of one state differ in a few beads.
def _numbered(x: float, bead: float, colour: str, monomer: int) -> str:
    ink = ink_on(colour) if colour in COLOURS else INK
    label = _svg.text(x, 0, monomer, anchor="middle", fill=ink, font_size=round(0.6 * bead, 1))
    return _svg.circle(x, 0, bead / 2, colour) + label


def heading(y: float, words: str, x: float = 0) -> str:
    """The title of one part of a picture. It takes subscripts, so it is not for users' text."""
    return _svg.symbols(x, y, words, fill=INK, font_weight="bold", font_size=12)
