"""What is special to the NumPy twin of `simulate`. The `engine` fixture gives it the rest."""

import pickle

import numpy as np
import pytest
from scipy.stats import kstest

import aggwidgets as aw
from aggwidgets._host import Job, MissingLibraryError, finish
from aggwidgets.solvers.process import read_question
from aggwidgets.solvers.simulation import _plan, _simulation, _workers
from aggwidgets.solvers.simulation._simulate import (
    sample_states,
    simulate_each_in_slices,
)
from aggwidgets.solvers.simulation.twin import _engine
from aggwidgets.solvers.simulation.twin._random import streams_of, uniforms


def simulate_in_slices(kernel, N, t, **options):
    question = read_question(kernel, N, t, None, None, {})
    return (yield from simulate_each_in_slices([question], **options))[0]


@pytest.fixture(autouse=True)
def twin(without):
    without("numba", "threads")


def test_its_numbers_are_uniform_and_unrelated():
    u = uniforms(streams_of(np.random.SeedSequence(1), range(400)), range(500))
    assert kstest(u.ravel(), "uniform").pvalue > 1e-3
    for one, other in (u[1:], u[:-1]), (u[:, 1:], u[:, :-1]):
        assert abs(np.corrcoef(one.ravel(), other.ravel())[0, 1]) < 4 / np.sqrt(u.size)


@pytest.mark.parametrize("kernel", ["continuum", "exp(sg)"])
def test_a_run_is_the_same_whichever_are_made_beside_it(monkeypatch, kernel):
    many = sample_states(kernel, 60, 50, 300, seed=1)
    monkeypatch.setattr(_engine, "_RUNS_PER_BATCH", 3)
    assert (sample_states(kernel, 60, 50, 7, seed=1) == many[:7]).all()


@pytest.mark.parametrize("when", [{"t": 7}, {"time": 0.4}], ids=str)
@pytest.mark.parametrize("kernel", ["3", "2 + 3(s+g)", "sg/2"])
def test_runs_made_one_by_one_follow_the_master_equation(monkeypatch, kernel, when):
    """Within five standard errors."""
    monkeypatch.setattr(_plan, "_SIDE_BY_SIDE", 0)
    monkeypatch.setattr("aggwidgets.solvers.simulation.twin._bilinear._DRAWS_PER_SLICE", 16)
    start, runs = {2: 7, 4: 2, 8: 1}, 2000
    assert _plan.plan_for(read_question(kernel, None, 7, None, start, {})).is_bilinear
    ((name, value),) = when.items()
    halfway = {name: [value // 2 if name == "t" else value / 2, value]}
    sampled = aw.sweep(aw.simulate, kernel, start=start, runs=runs, seed=1, **halfway)
    for one, exact in zip(sampled, aw.sweep(aw.solve, kernel, start=start, **halfway), strict=True):
        assert (abs(one.mean - exact.mean) <= 5 * exact.std / np.sqrt(runs) + 3 / runs).all()
    few = {"start": start, "runs": 20, "seed": 1}
    last = aw.sweep(aw.simulate, kernel, **few, **halfway)[-1]
    assert (last.mean == aw.simulate(kernel, **few, **when).mean).all()


@pytest.mark.parametrize(("kernel", "N", "runs"), [("continuum", 50, 100), ("product", 9000, 1)])
def test_it_pauses_within_a_batch_and_gives_the_numbers_of_simulate(monkeypatch, kernel, N, runs):
    monkeypatch.setattr(_workers, "_SLICE_SECONDS", -1)
    seen = []
    slices = simulate_in_slices(kernel, N, N - 5, runs=runs, seed=1)
    result = finish(slices, lambda done, total: seen.append(done / total))
    assert len(set(seen)) > 10 and seen == sorted(seen) and seen[-1] == 1
    assert (result.mean == aw.simulate(kernel, N, N - 5, runs=runs, seed=1).mean).all()


@pytest.mark.parametrize("absent", [[], ["threads"], ["numba"], ["numba", "threads"]], ids=str)
def test_days_of_work_can_be_cancelled(without, absent):
    without(*absent)
    job = Job(lambda _: simulate_in_slices("continuum", 500, 475, runs=10**9))
    job.start()
    assert not job.wait(0.05)
    job.cancel()
    assert job.wait(60) and job.value is job.error is None


def test_a_sweeps_extremes_can_be_worked_out_in_slices(monkeypatch):
    questions = [read_question("continuum", 20, None, time, None, {}) for time in (1, 2)]
    results = finish(simulate_each_in_slices(questions, runs=50, seed=1))
    expected = aw.simulate("continuum", 20, time=1, runs=50, seed=1).largest
    finish(results[0]._prepare_extremes())
    monkeypatch.delattr(_engine, "Engine")
    assert (results[0].largest == expected).all()


def test_a_result_goes_back_to_the_engine_that_made_it(without):
    def stored():
        return pickle.dumps(aw.simulate("continuum", 21, 15, runs=60, seed=8))

    by_twin = stored()
    without()
    by_numba = stored()
    for result in map(pickle.loads, [by_twin, by_numba]):
        assert result.largest[11:].tolist() == result.mean[11:].tolist()
    _simulation._replayed.clear()
    without("numba")
    with pytest.raises(MissingLibraryError, match="numba"):
        _ = pickle.loads(by_numba).moment_stderr(2)
