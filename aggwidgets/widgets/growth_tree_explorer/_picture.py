"""Three views of the ways to grow a cluster, each a picture with its formula and its numbers."""

from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

from ...counting._enumeration import Enumeration
from ...counting._histories import (
    Cluster,
    GrowthHistory,
    Merge,
    braced,
    merge_rates,
    pairs_at_each_step,
)
from ...counting._interleaving import Split
from ...counting._paths import path_diagram
from ...counting._recursion import Weight, is_unweighted, last_merges
from ...counting._shapes import shape_of
from ...kernels._kernel import Kernel
from ...plots._forest import caption, heading, picture
from ...plots.text._numbers import counted, page_of
from . import _formulas as formulas
from ._gallery import gallery, shape_gallery
from ._history import growing_tree, paths, tree
from ._last_merge import term_bars, term_parts

# A file holds every history up to g = 6, and otherwise this many around the chosen one.
MOST_SAVED = 2_700


class Shown(NamedTuple):
    picture: str
    formula: str
    columns: Callable[[], dict[str, Sequence[Any]]]
    message: str = ""


def build_view(
    K: Kernel,
    g: int,
    x_g: Weight,
    merges: Sequence[Merge],
    picked: Cluster | None,
    parts: Collection[str],
) -> Shown:
    """A history under construction, with the cluster that is picked to merge next."""
    rates, t = merge_rates(K, merges), len(merges)
    if t == g - 1:
        prompt = f"One cluster of size {g}, after {counted(t, 'merge')}"
    elif picked:
        prompt = f"Step {t + 1}: click the cluster to merge with {braced(picked)}"
    else:
        prompt = f"Step {t + 1}: which two of the {g - t} clusters merge?"
    return Shown(
        picture(
            heading(prompt),
            growing_tree(g, merges, rates, picked, parts),
            label=f"The growth tree of {counted(g, 'monomer')} after {counted(t, 'merge')}",
        ),
        formulas.building(g, merges, rates, None if is_unweighted(K, g) else x_g, parts),
        lambda: {
            "step": range(1, t + 1),
            "merge": [f"{braced(a)} + {braced(b)}" for a, b in merges],
            "pairs": pairs_at_each_step(g)[:t],
            "K": rates,
        },
        _impossible(rates),
    )


def _impossible(rates: Sequence[Weight]) -> str:
    if all(rates):
        return ""
    return f"K is 0 at step {rates.index(0) + 1}, so this history never happens: its score is 0."


def browse_view(
    K: Kernel,
    x_g: Weight,
    listed: Enumeration[GrowthHistory],
    history: GrowthHistory,
    by_shape: bool,
    parts: Collection[str],
) -> Shown:
    """A page of the histories, and the chosen one as a path and as a tree."""
    g, place = history.g, listed.index(history)
    weighted = not is_unweighted(K, g)

    def columns() -> dict[str, Sequence[Any]]:
        page = page_of(place, MOST_SAVED, listed.size)
        saved = list(listed[page.start : page.stop])
        # A history's weight depends on its shape alone.
        weights = {shape: one.weight(K) for shape, one in {h.shape: h for h in saved}.items()}
        return {
            "history": [i + 1 for i in page],
            "merges": [str(h) for h in saved],
            "tree": [h.tree for h in saved],
            "shape": [h.shape for h in saved],
            "weight": [weights[h.shape] for h in saved],
        }

    numbered = "12|3|4 is a dimer of monomers 1 and 2, and two singles. An arrow is one merge."
    by_size = "3 1² is a trimer and two singles. An arrow may stand for several pairs."
    legend, boxes = (numbered, "partitions") if path_diagram(g).numbered else (by_size, "states")
    above = [heading(f"History {place + 1:,}, as a tree")]
    if "paths" in parts:
        title = f"History {place + 1:,} as a path through the {boxes}, and as a tree"
        above = [heading(title), caption(legend), paths(history)]
    scored = weighted and "score" in parts
    return Shown(
        picture(
            *(shape_gallery(shape_of(history)) if by_shape else ()),
            *gallery(listed, place, K if scored else None, by_shape=by_shape),
            *above,
            tree(history),
            label=f"The growth histories of {counted(g, 'monomer')}. In bold: {history}",
        ),
        formulas.browsing(history, K, x_g if weighted else None, by_shape, parts),
        columns,
        _impossible(merge_rates(K, history.merges)),
    )


def recursion_view(K: Kernel, x_g: Weight, split: Split | None, parts: Collection[str]) -> Shown:
    """The terms of Eq. (31), with one history of one of them. A monomer has no `split`."""
    if split is None:
        alone = (heading("A monomer has no last merge"), tree(GrowthHistory([])))
        formula = formulas.recursion([], 0, x_g, parts)
        return Shown(
            picture(*alone, label="One monomer"), formula, lambda: {"g": [1], "x_g": [x_g]}
        )
    g, h = split.g, split.h
    terms = last_merges(K, g)
    title = f"One history whose last merge is {h} + {g - h}, and the choices that made it"
    return Shown(
        picture(
            heading("All the histories, sorted by the sizes in their last merge"),
            term_bars(terms, h),
            *((heading(title), term_parts(terms[h - 1], split)) if "factors" in parts else ()),
            label=f"The histories of {g} monomers by their last merge, with {h} + {g - h} chosen",
        ),
        formulas.recursion(terms, h, x_g, parts),
        lambda: {
            "h": [term.h for term in terms],
            "C(g, h)": [term.choices for term in terms],
            "C(g-2, h-1)": [term.orderings for term in terms],
            "x_h": [term.x_h for term in terms],
            "x_(g-h)": [term.x_rest for term in terms],
            "K(g-h, h)": [term.rate for term in terms],
            "term": [term.term for term in terms],
        },
    )
