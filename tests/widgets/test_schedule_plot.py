from collections import Counter
from itertools import combinations

import numpy as np

import aggwidgets as aw

from .shared import SharedChecks, control, page_text


class TestSchedulePlot(SharedChecks):
    ceilings = {"N": 10}  # noqa: RUF012

    def make(self):
        return aw.SchedulePlot(N=9, reveal="all")


def enumerated(N, kernels):
    """⟨n_s⟩ after one merge by each kernel."""
    chances = {(1,) * N: 1.0}
    for K in kernels:
        later = Counter()
        for sizes, chance in chances.items():
            rates = {(i, j): K(sizes[i], sizes[j]) for i, j in combinations(range(len(sizes)), 2)}
            for (i, j), rate in rates.items():
                after = *sizes[:i], *sizes[i + 1 : j], *sizes[j + 1 :], sizes[i] + sizes[j]
                later[tuple(sorted(after))] += chance * rate / sum(rates.values())
        chances = later
    return sum(chance * np.bincount(sizes, minlength=N + 1) for sizes, chance in chances.items())


def test_both_orders_are_those_of_an_enumeration_wherever_the_change_is(engine):
    w = aw.SchedulePlot("constant", "product", N=9, t=5, reveal="all")
    for change in range(6):
        w.change = change
        w.wait(60)
        kernels = [lambda s, g: 1] * change + [lambda s, g: s * g] * (5 - change)
        this, other = enumerated(9, kernels), enumerated(9, kernels[::-1])
        columns = w._session.scene.columns()
        assert np.allclose(
            [columns["this order"], columns["the other order"]], [this[1:], other[1:]]
        )
        assert f"the other order {other[1]:.4g} {other[2]:.4g}" in page_text(w)


def test_swapping_exchanges_the_curves_and_twice_changes_nothing():
    w = aw.SchedulePlot(N=12, t=8, change=3)
    w.wait(60)
    before, picture = w.results, w._session.scene.picture
    control(w, "Swap the order").click()
    w.wait(60)
    assert (w.kernel.name, w.then.name, w.change) == ("product", "constant", 5)
    assert np.array_equal(w.result.mean, before["swapped"].mean)
    control(w, "Swap the order").click()
    w.wait(60)
    assert w._session.scene.picture == picture


def test_the_mended_weights_know_the_order():
    w = aw.SchedulePlot("constant", "additive", N=30, t=20, change=10, mended=True)
    w.wait(60)
    off = {name: abs(r.mean - w.result.mean).sum() / 20 for name, r in w.results.items()}
    assert round(off["mended"], 3) == 0.003 and off["swapped"] > 0.05
