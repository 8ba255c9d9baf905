import csv
import re
import subprocess
import sys
from collections import Counter
from functools import partial
from itertools import combinations

import numpy as np
import pytest

import aggwidgets as aw
from aggwidgets.widgets.process_player import _scene, _widget
from aggwidgets.widgets.process_player._pool import HEIGHT, Pool
from tests.reference import brute_force
from tests.widgets.shared import SharedChecks, click, control, keys, page_text

ProcessPlayer = partial(aw.ProcessPlayer, reveal="all")


class TestProcessPlayer(SharedChecks):
    ceilings = {"N": 9}  # noqa: RUF012

    @pytest.fixture(autouse=True)
    def few_runs(self, monkeypatch):
        monkeypatch.setattr(_widget, "MAX_RUNS", 20)

    def make(self):
        return ProcessPlayer(N=8)


def saved(widget, tmp_path):
    path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
    widget.save(path)
    header, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
    return dict(zip(header, np.array(rows, float).T, strict=True))


def test_stepping_follows_the_seeded_run_and_stops_at_both_ends():
    w, run = ProcessPlayer("additive", N=7, t=0, seed=5), aw.merge_history("additive", 7, seed=5)
    assert control(w, "Step back").disabled
    for t, (s, g) in enumerate(run.sizes.tolist()):
        assert w.result == run.state(t) and f"next: {g} + {s} → {s + g}" in page_text(w)
        control(w, "Step").click()
    assert w.result == aw.State([7]) and control(w, "Step").disabled and keys(w) == []
    control(w, "Step back").click()
    assert w.result == run.state(5)


def test_the_odds_shown_are_those_of_trying_every_pair():
    w = ProcessPlayer("product", N=20, t=9)
    weights = Counter()
    for s, g in combinations(sorted(w.result.sizes), 2):
        weights[s, g] += s * g
    shown = re.findall(r'label="Sizes (\d+) and (\d+):[^"]* of ([\d.]+)%', w._session.scene.picture)
    assert {(int(s), int(g)): float(percent) for s, g, percent in shown} == {
        pair: pytest.approx(100 * weight / weights.total(), rel=5e-3)
        for pair, weight in weights.items()
    }


def test_the_second_merges_odds_count_the_pairs_as_well_as_the_rates():
    w = ProcessPlayer("product", N=6, t=1)
    for key, pairs, chance in (("pair:1:1", 6, "≈0.4286"), ("pair:1:2", 4, "≈0.5714")):
        click(w, key)
        [lines] = re.findall(r'<path d="([^"]*)"[^>]* opacity="0.5"', w._session.scene.picture)
        assert lines.count("M") == pairs and chance in page_text(w).replace(" ", "")
    w.t = 5
    assert w.message == "" and 'opacity="0.5"' not in w._session.scene.picture


def test_the_histogram_averages_the_runs_with_the_next_seeds(tmp_path):
    w = ProcessPlayer("product", N=10, t=6, seed=3)
    control(w, "Another run").click()
    control(w, "+10 runs").click()
    for t, runs in ((6, 12), (2, 12), (2, 5)):
        w.t, w.runs = t, runs
        states = [aw.merge_history("product", 10, seed=3 + i).state(t) for i in range(runs)]
        n = np.array([[state.counts[s] for s in range(1, 11)] for state in states])
        columns = saved(w, tmp_path)
        assert columns[f"average of {runs} runs"] == pytest.approx(n.mean(axis=0))
        assert columns["stderr"] == pytest.approx(n.std(axis=0) / runs**0.5)
        assert w.result == states[-1]
    control(w, "Clear runs").click()
    assert (w.seed, w.runs) == (8, 1) and "One run" in page_text(w)


def test_many_runs_settle_on_the_true_mean_within_four_standard_errors(tmp_path):
    columns = saved(ProcessPlayer("(sg)^2", N=6, t=4, runs=600), tmp_path)
    truth = brute_force(lambda s, g: (s * g) ** 2, [1] * 6, 4)
    mean = [float(sum(P * sizes.count(s) for sizes, P in truth.items())) for s in range(1, 7)]
    assert columns["true mean"] == pytest.approx(mean)
    assert (abs(columns["average of 600 runs"] - mean) <= 4 * columns["stderr"]).all()


def test_runs_of_an_old_kernel_are_never_averaged_with_the_new(tmp_path):
    w = ProcessPlayer("(sg)^6", N=12, t=8, runs=5_000)
    w.kernel = "(sg)^-6"
    w.runs = 30
    fresh = ProcessPlayer("(sg)^-6", N=12, t=8, runs=30)
    np.testing.assert_equal(saved(w, tmp_path), saved(fresh, tmp_path))


def test_adding_runs_can_be_stopped_and_the_title_counts_only_those_made():
    w = ProcessPlayer(runs=10_000)
    click(w, "stop")
    w.wait(60)
    assert "Stopped" in page_text(w) and "10,000 runs" not in page_text(w)


def test_past_the_reach_of_the_true_mean_the_dots_are_called_an_approximation(monkeypatch):
    monkeypatch.setattr(_scene, "_MOST_STATES", 10)
    w = ProcessPlayer("continuum", N=12, t=9)
    w.wait(60)
    assert "may miss" in w.message and "counting method:" in page_text(w)
    w.t = 3
    w.wait(60)
    assert w.message == "" and "true mean" in page_text(w)


def test_a_kernel_with_a_dead_end_leaves_a_message_and_the_last_run():
    w = ProcessPlayer(N=10)
    before = w.result
    w.kernel = "(s-g)^2"
    assert "stuck" in w.message and w.result == before
    w.kernel = "constant"
    w.N = 3
    assert w.message == "" and (w.t, w.result) == (2, aw.State([3]))


@pytest.mark.parametrize(("name", "N"), [("constant", 2), ("additive", 30), ("product", 100)])
def test_beads_stay_in_the_pool_and_touch_only_their_own_cluster(name, N):
    pool = Pool(aw.merge_history(name, N, seed=2))
    for t in range(N):
        at, sizes = map(np.array, zip(*pool.beads(t), strict=True))
        radius, distance = pool.bead / 2, abs(at[:, None] - at)
        assert radius <= at.real.min() and at.real.max() <= 640 - radius
        assert radius <= at.imag.min() and at.imag.max() <= HEIGHT - radius
        assert (distance + np.eye(N) * 99).min() > 0.999 * pool.bead
        joined = np.linalg.matrix_power(distance < 1.001 * pool.bead, 16).sum(axis=1)
        assert joined.tolist() == sizes.tolist()
        assert Counter(joined.tolist()) == {s: s * n for s, n in pool.run.state(t).counts.items()}


def test_playing_and_adding_runs_load_no_numba():
    code = (
        "import sys, aggwidgets as aw; w = aw.ProcessPlayer('continuum', runs=3); w.t = 25; "
        "w.wait(); sys.exit(bool({'numba', 'sympy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
