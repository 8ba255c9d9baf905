"""A simulation gives its memory back when it ends."""

import gc

import aggwidgets as aw
from aggwidgets.solvers.simulation.compiled._cache import RateCache


def test_the_cache_of_rates_is_freed_without_waiting_for_the_garbage_collector(monkeypatch):
    freed = []
    aw.simulate("exp(sg)", 80, 70, runs=1, workers=1)  # Compiling leaves cycles of its own.
    gc.collect()
    monkeypatch.setattr(RateCache, "__del__", lambda _: freed.append(True), raising=False)
    gc.disable()
    try:
        aw.simulate("exp(sg)", 80, 70, runs=1, workers=1)
        assert freed
    finally:
        gc.enable()
