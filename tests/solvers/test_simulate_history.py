"""`merge_history`: one run, with its physical times."""

from itertools import combinations

import numpy as np
import pytest
from scipy.stats import kstest

import aggwidgets as aw
from tests.reference import brute_force
from tests.solvers.test_simulate import assert_follows


def test_final_states_are_as_likely_as_enumeration_says():
    K, sizes = aw.kernel("(s+g)^2"), [3, 2, 1, 1, 1]
    runs = (aw.merge_history(K, t=2, start=sizes, seed=seed) for seed in range(600))
    assert_follows(brute_force(K.exact, sizes, 2), (tuple(run.state().sizes) for run in runs))


@pytest.mark.parametrize("kernel", ["product", "(sg)^-12"])
def test_each_wait_is_exponential_at_the_total_rate_of_its_state(kernel):
    K, scaled = aw.kernel(kernel), []
    for seed in range(20):
        run = aw.merge_history(K, 40, seed=seed)
        for t, wait in enumerate(run.waiting_times):
            s, g = np.transpose(list(combinations(run.state(t).sizes, 2)))
            scaled.append(wait * K(s, g).sum())
        assert run.times.tolist() == np.cumsum(run.waiting_times).tolist()
    assert kstest(scaled, "expon").pvalue > 1e-3


def test_each_cluster_merges_once_and_has_the_size_that_is_listed():
    run = aw.merge_history("continuum", start={1: 12, 3: 5}, seed=1)
    sizes = [*run.start.sizes, *run.sizes.sum(axis=1)]
    assert len(run) == 16 and run.state() == aw.State([27]) and run.state(0) == run.start
    assert sorted(run.clusters.ravel()) == list(range(len(sizes) - 1))
    assert np.take(sizes, run.clusters).tolist() == run.sizes.tolist()
    assert (run.clusters.max(axis=1) < run.start.k + np.arange(16)).all()


def test_a_shorter_run_is_the_beginning_of_a_longer_one():
    long = aw.merge_history("additive", 30)
    short = aw.merge_history("additive", 30, 12, seed=long.seed)
    assert short.clusters.tolist() == long.clusters[:12].tolist()
    assert short.times.tolist() == long.times[:12].tolist()
    assert "4 more" in repr(short)


def test_a_wait_past_float64_is_infinite_and_never_nan():
    run = aw.merge_history("turbulent", start=[1000, 1000, 1], seed=1)
    assert np.isfinite(run.times[0]) and run.times[1] == np.inf


def test_a_dead_end_is_named():
    with pytest.raises(aw.StuckError, match=r"State\(\[3, 3\]\)"):
        aw.merge_history(lambda s, g: int(s + g == 3), start=[3, 2, 1])


def test_too_long_a_history_is_refused_with_the_way_out():
    with pytest.raises(aw.OutOfReachError, match="simulate with runs=1"):
        aw.merge_history("constant", 10**6)
