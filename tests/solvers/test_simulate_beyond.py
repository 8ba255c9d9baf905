"""`simulate` with breaks and schedules. Seeded, and within five standard errors."""

import math
import pickle
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import expm

import aggwidgets as aw
from aggwidgets.solvers.simulation import _legs, _plan

pytestmark = pytest.mark.usefixtures("engine")

RUNS = 3000


def moves(state, K, F):
    """Every pair that can merge and every way to break, with its rate."""
    for i, j in combinations(range(len(state)), 2):
        rest = [s for at, s in enumerate(state) if at not in (i, j)]
        yield [*rest, state[i] + state[j]], K(state[i], state[j]) / sum(state)
    for i, g in enumerate(state):
        for h in range(1, g):
            yield [*state[:i], *state[i + 1 :], h, g - h], F(h, g - h) / 2


def by_matrix(start, spans, F):
    """P of each state, after each (kernel, duration) in turn."""
    N = sum(start)
    states = [tuple(state.sizes) for k in range(1, N + 1) for state in aw.states(N, k)]
    P = np.eye(len(states))[states.index(tuple(start))]
    for kernel, duration in spans:
        Q = np.zeros((len(states),) * 2)
        for i, state in enumerate(states):
            for new, rate in moves(state, aw.kernel(kernel), F):
                Q[i, states.index(tuple(sorted(new, reverse=True)))] += rate
        P = P @ expm(duration * (Q - np.diag(Q.sum(axis=1))))
    return dict(zip(states, P.clip(0, 1), strict=True))


def assert_follows(result, P):
    seen = Counter(tuple(state.sizes) for state in result.states)
    for state, p in P.items():
        allowed = 5 * math.sqrt(RUNS * p * (1 - p)) + 2 if p > 1e-12 else 0
        assert abs(seen[state] - RUNS * p) <= allowed, state


@pytest.mark.parametrize("tabulated", [1024, pytest.param(3, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("kernel", "F", "start"),
    [
        ("1/s + 1/g", "0.3", [1] * 7),
        ("sg", "(s+g)/(4sg)", [4, 2, 2]),
        ("abs(s-g)", "1 if min(s,g) == 2 else 0", [7]),
        ("0", "0.2", [6]),
    ],
)
def test_states_with_breaks_follow_the_master_equation(monkeypatch, kernel, F, start, tabulated):
    for module in _plan, _legs:
        monkeypatch.setattr(module, "TABLE_LIMIT", tabulated)
    result = aw.simulate(kernel, time=1.2, start=start, breaks=F, runs=RUNS, seed=1, keep=True)
    assert_follows(result, by_matrix(start, [(kernel, 1.2)], aw.kernel(F)))


@pytest.mark.parametrize("F", [0, 0.4])
def test_a_sweep_follows_a_schedule_by_the_clock(F):
    changing = aw.schedule(time={0: "1", 0.5: "0", 0.8: "sg", 9: "s+g"})
    options = {"start": [2, 2, 2, 2], "breaks": F, "runs": RUNS, "seed": 2, "keep": True}
    swept = aw.sweep(aw.simulate, changing, time=[0, 0.5, 0.7, 1.3], **options)
    spans = [("1", 0), ("1", 0.5), ("0", 0.2), ("0", 0.1), ("sg", 0.5)]
    for result, count in zip(swept, [1, 2, 3, 5], strict=True):
        assert_follows(result, by_matrix([2, 2, 2, 2], spans[:count], lambda s, g: F))


@pytest.mark.parametrize(
    ("kernel", "arguments", "singles"),
    [
        ("1/s + 1/g", {"N": 20, "time": 2, "breaks": 0.1}, 3.05048663),
        ("sg", {"N": 20, "time": 15, "breaks": aw.bonds(0.5)}, 4.37042365),
        (aw.schedule(time={0: "1", 1: "sg"}), {"N": 16, "time": 2}, 2.88437072),
        (aw.schedule(time={0: "sg", 1: "1"}), {"N": 16, "time": 2}, 3.86671942),
        (aw.schedule(t={0: "1", 10: "s+g"}), {"N": 30, "t": 20}, 4.42223624),
        (aw.schedule(t={0: "1/s + 1/g", 12: "sg"}), {"N": 30, "t": 20}, 5.26453961),
    ],
)
def test_the_singles_are_those_of_the_master_equation(kernel, arguments, singles):
    result = aw.simulate(kernel, **arguments, runs=RUNS, seed=3)
    assert abs(result.mean[1] - singles) < 5 * result.stderr[1]


def test_every_quantity_is_that_of_the_kept_states():
    options = {"start": [6, 6], "breaks": 0.5, "runs": 200, "seed": 4, "keep": True}
    for result in aw.sweep(aw.simulate, "continuum", time=[0.3, 2], **options):
        result = pickle.loads(pickle.dumps(result))
        n = np.array([np.bincount(state.sizes, minlength=13) for state in result.states])
        assert result.mean == pytest.approx(n.mean(axis=0))
        assert result.histogram(1).tolist() == np.bincount(n[:, 1], minlength=13).tolist()
        assert result.covariance(1, 2) == pytest.approx(np.cov(n[:, 1], n[:, 2], bias=True)[0, 1])
        for P, of in (result.largest, max), (result.clusters, len):
            counts = np.bincount([of(state.sizes) for state in result.states], minlength=13)
            assert pytest.approx(counts) == 200 * P


def test_the_numbers_are_the_same_for_any_workers_or_executor():
    def states(**where):
        changing = aw.schedule(time={0: "1", 1: "s+g"})
        options = {"breaks": 0.2, "runs": 3000, "seed": 5, "keep": True, **where}
        return aw.simulate(changing, 12, time=2, **options).states

    with ThreadPoolExecutor(2) as pool:
        assert states(workers=1) == states(workers=3) == states(executor=pool, workers=2)


def test_no_breaks_and_a_schedule_of_one_kernel_change_nothing():
    def mean(kernel, **more):
        return aw.simulate(kernel, 20, time=1, runs=50, seed=6, **more).mean.tolist()

    assert mean("sg") == mean("sg", breaks=0) == mean(aw.schedule(time={0: "sg", 0.5: "sg"}))


@pytest.mark.slow
@settings(max_examples=15)
@given(
    st.sampled_from(["constant", "turbulent", "(sg)^5", "exp(900) sg"]),
    st.sampled_from([0.05, "1/(s+g)", "exp(-sg)"]),
    st.lists(st.integers(1, 12), min_size=1, max_size=6),
)
def test_mass_is_kept(kernel, F, start):
    result = aw.simulate(kernel, time=1, start=start, breaks=F, runs=5, seed=7, keep=True)
    assert [state.N for state in result.states] == [sum(start)] * 5


@pytest.mark.slow
def test_a_size_past_the_tables_breaks_at_its_rate():
    # It lasts with probability exp(−time · F · (g − 1)/2).
    p = math.exp(-0.001 * 2999 / 2)
    result = aw.simulate("0", time=1, start=[3000], breaks=0.001, runs=500, seed=8)
    assert abs(result.mean[3000] - p) < 5 * math.sqrt(p * (1 - p) / 500)


@pytest.mark.parametrize(
    ("kernel", "arguments", "error", "words"),
    [
        ("1", {"N": 9, "time": math.inf, "breaks": 1}, aw.InputError, "use solve"),
        ("1", {"N": 9, "time": 1e30, "breaks": 1}, aw.OutOfReachError, "shorter time"),
        ("1", {"N": 9, "time": 1e-9, "breaks": "exp(800)"}, aw.OutOfReachError, "too fast"),
        ("1", {"start": [2000], "time": 1, "breaks": "1500-s-g"}, aw.KernelError, "^breaks"),
        (aw.schedule(t={0: "1", 2: "0"}), {"N": 9, "t": 3}, aw.StuckError, "t of at most 2"),
        (aw.schedule(t={0: "1", 2: "3-s-g"}), {"N": 9, "t": 6}, aw.KernelError, "negative"),
    ],
)
def test_what_cannot_be_simulated_is_refused(kernel, arguments, error, words):
    with pytest.raises(error, match=words):
        aw.simulate(kernel, **arguments, runs=20, seed=9)
