"""One run's clusters as beads afloat in a pool. Where they are is only for the eye."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

from ...plots import _svg
from ...plots._beads import colour_of_size
from ...plots._theme import INK, LIT, PANEL, WIDTH
from ...solvers.simulation._history import MergeHistory

HEIGHT = 160
WATER = _svg.rect(0, 0, WIDTH, HEIGHT, PANEL, rx=8)

_MARGIN = 3  # Round each cluster, in pixels.
_MOST_NUDGES = 40

Points = NDArray[np.complex128]  # x + iy.
Members = Mapping[int, tuple[int, ...]]  # Each cluster's monomers, by a number that it keeps.


@cache
def _packing(g: int) -> Points:
    """The centres of g touching beads of diameter 1, in a round heap about 0."""
    steps = np.arange(-int(g**0.5) - 1, int(g**0.5) + 2)
    lattice = (steps[:, None] + steps * np.exp(1j * np.pi / 3)).ravel()
    # A centre off the lattice breaks ties, so that three beads make a triangle.
    heap = lattice[np.argsort(np.abs(lattice - (0.3 + 0.1j)), kind="stable")[:g]]
    return heap - heap.mean()


@dataclass(frozen=True)
class _Cluster:
    monomers: tuple[int, ...]
    centre: complex


class Layout:
    """Lays out `members` step by step, from monomers. New clusters move, and any in the way."""

    def __init__(self, members: Sequence[Members]) -> None:
        self.members, N = members, len(members[0])
        self.bead = min(20.0, (0.16 * WIDTH * HEIGHT / N) ** 0.5)
        rows = max(1, round((N * HEIGHT / WIDTH) ** 0.5))
        columns = -(-N // rows)
        cell = np.array([WIDTH / columns, HEIGHT / rows])
        rng = np.random.default_rng(N)
        places = np.column_stack(divmod(rng.permutation(rows * columns)[:N], rows))
        room = cell - self.bead - 2 * _MARGIN
        x, y = ((places + 0.5) * cell + room * rng.uniform(-0.45, 0.45, places.shape)).T
        self._steps = {0: {i: _Cluster((i,), complex(x[i], y[i])) for i in range(N)}}

    def _radius(self, cluster: _Cluster) -> float:
        return self.bead * (float(np.abs(_packing(len(cluster.monomers))).max()) + 0.5) + _MARGIN

    def _clusters(self, t: int) -> dict[int, _Cluster]:
        """The clusters after t steps. Each starts from where its first monomer was."""
        for done in range(len(self._steps) - 1, t):
            former = {m: old for old in self._steps[done].values() for m in old.monomers}
            clusters = {}
            for i, monomers in self.members[done + 1].items():
                old = former[monomers[0]]
                has_broken_off = monomers[0] != old.monomers[0]
                drift = (self._radius(old) + 2 * self.bead) * np.exp(2.4j * i) * has_broken_off
                clusters[i] = _Cluster(monomers, old.centre + drift)
            self._steps[done + 1] = self._spread(clusters)
        return self._steps[t]

    def _spread(self, clusters: dict[int, _Cluster]) -> dict[int, _Cluster]:
        """Nudge clusters off each other and off the walls. The lighter of two gives way more."""
        at = np.array([cluster.centre for cluster in clusters.values()])
        radius = np.array([self._radius(cluster) for cluster in clusters.values()])
        mass = np.array([len(cluster.monomers) for cluster in clusters.values()])
        order = np.arange(len(at))
        # Two clusters on one spot need some direction to part in.
        askew = 1e-3 * (1 + 1j) * np.sign(order[:, None] - order)
        for _ in range(_MOST_NUDGES):
            x, y = at.real.clip(radius, WIDTH - radius), at.imag.clip(radius, HEIGHT - radius)
            at = x + 1j * y
            apart = at[:, None] - at + askew
            distance = np.abs(apart) + np.diag(np.full(len(at), np.inf))
            overlap = np.maximum(radius[:, None] + radius - distance, 0)
            if overlap.max() < 1:
                break
            at = at + (1.5 * overlap * mass / (mass[:, None] + mass) * apart / distance).sum(axis=1)
        moved = zip(clusters.items(), (x + 1j * y).tolist(), strict=True)
        return {i: _Cluster(cluster.monomers, centre) for (i, cluster), centre in moved}

    def beads(self, t: int) -> list[tuple[complex, int]]:
        """For each monomer, its place after t steps and the size of its cluster."""
        placed = {}
        for i, cluster in self._clusters(t).items():
            g = len(cluster.monomers)
            # Each cluster has a tilt of its own.
            heap = cluster.centre + self.bead * _packing(g) * np.exp(2.4j * i)
            placed.update(
                {m: (at, g) for m, at in zip(cluster.monomers, heap.tolist(), strict=True)}
            )
        return [placed[monomer] for monomer in range(len(placed))]

    def drawn(self, t: int, ringed: Iterable[int], lines: str = "") -> str:
        """The pool after t steps, with rings round some clusters, and `lines` under the beads."""
        rings = (
            _svg.circle(one.centre.real, one.centre.imag, self._radius(one), LIT, stroke=INK)
            for one in map(self._clusters(t).__getitem__, ringed)
        )
        # A monomer keeps its place in this list, so that the browser can glide it to its new spot.
        beads = (
            _svg.circle(at.real, at.imag, self.bead / 2, colour_of_size(g))
            for at, g in self.beads(t)
        )
        return WATER + _svg.group(lines, rings) + _svg.group(beads, class_="aw-glide")


class Pool(Layout):
    """A run that only merges."""

    def __init__(self, run: MergeHistory) -> None:
        self.run = run
        members: list[Members] = [{i: (i,) for i in range(run.N)}]
        for done, (larger, smaller) in enumerate(run.clusters.tolist()):
            now = dict(members[-1])
            # The smaller comes to the larger. Meeting half way would crowd the pool's middle.
            now[run.N + done] = now.pop(larger) + now.pop(smaller)
            members.append(now)
        super().__init__(members)

    def group(self, t: int, pair: tuple[int, int] | None) -> str:
        """The pool after t merges, marking the next merge and all pairs of the sizes `pair`."""
        clusters = self._clusters(t)
        lines = self._pairs(clusters, *pair) if pair else ""
        ends = self.run.clusters[t].tolist() if t < self.run.t else []
        if ends:
            joining = _joining(*(clusters[i] for i in ends))
            lines += _svg.path(joining, INK, stroke_width=1.5, stroke_dasharray="5 3")
        return self.drawn(t, ends, lines)

    @staticmethod
    def _pairs(clusters: dict[int, _Cluster], s: int, g: int) -> str:
        ones, others = ([c for c in clusters.values() if len(c.monomers) == n] for n in (s, g))
        pairs = list(combinations(ones, 2) if s == g else product(ones, others))
        width = min(1.2, 5 / len(pairs) ** 0.5)
        return _svg.path("".join(_joining(*p) for p in pairs), INK, stroke_width=width, opacity=0.5)


def _joining(one: _Cluster, other: _Cluster) -> str:
    a, b = one.centre, other.centre
    return f"M{a.real:.0f} {a.imag:.0f}L{b.real:.0f} {b.imag:.0f}"
