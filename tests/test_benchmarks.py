"""The benchmarks judge rightly, and their baselines answer the same question. Nothing is timed."""

from collections import namedtuple
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import __main__ as command
from benchmarks._all_pairs import final_counts
from benchmarks._harness import Measured, Row, rows_of, verdict
from benchmarks.simulate import BASELINE_RUNS, within_sampling_error
from tests.reference import brute_force, moments

OURS, THEIRS = Measured(1.0, [1.0, 2.0], megabytes=100), Measured(10.0, [1.0, 2.0], megabytes=90)


@pytest.mark.parametrize(
    ("targets", "theirs", "result"),
    [
        ({"speedup": 10}, THEIRS, "met"),
        ({"speedup": 11}, THEIRS, "missed"),
        ({"speedup": 2}, replace(THEIRS, answer=[1.0, 2.001]), "wrong answer"),
        ({"speedup": 2}, replace(THEIRS, answer=None), "wrong answer"),
        ({"seconds": 2, "megabytes": 99}, None, "missed"),
        ({"seconds": 0.9}, None, "missed"),
        ({"seconds": 2, "check": lambda answer: False}, None, "wrong answer"),
        ({}, None, "–"),
    ],
)
def test_a_row_is_met_only_with_the_right_answer_and_every_target(targets, theirs, result):
    assert verdict(Row("work", lambda: OURS, **targets), OURS, theirs) == result


@pytest.mark.parametrize(("speedup", "status"), [(10, 0), (11, 1)])
def test_the_command_prints_both_sides_and_fails_on_a_miss(monkeypatch, capsys, speedup, status):
    row = Row("a | b", lambda: OURS, baseline=lambda: THEIRS, against="plain", speedup=speedup)
    monkeypatch.setattr(command, "rows_of", lambda topic: [row])
    monkeypatch.setattr(command, "measure_apart", lambda topic, i, side: getattr(row, side)())
    monkeypatch.setattr(command, "disturbance", lambda before, after: "")
    assert command.main(["simulate"]) == status
    line = capsys.readouterr().out.splitlines()[-1]
    measured = "**10×**: 1 s against 10 s (rounds: 10–10×)"
    assert line.startswith(rf"| a \| b | plain | {speedup}× | {measured} | 100 MB")


@pytest.mark.parametrize(("last", "result"), [(THEIRS.answer, "missed"), (None, "wrong answer")])
def test_the_middle_round_counts_and_any_wrong_answer(monkeypatch, last, result):
    baselines = iter([THEIRS, replace(THEIRS, seconds=2), Measured(30, last, megabytes=90)])
    row = Row("work", lambda: OURS, baseline=lambda: next(baselines), against="plain", speedup=11)
    monkeypatch.setattr(command, "measure_apart", lambda topic, i, side: getattr(row, side)())
    assert command.cells("", 0, row)[-3:] == [
        "**10×**: 1 s against 10 s (rounds: 2–30×)",
        "100 MB against 90 MB",
        result,
    ]


def test_time_that_the_host_took_is_noted_unless_it_is_slight():
    Times = namedtuple("Times", ["user", "idle", "steal"])
    assert "10%" in command.disturbance(Times(5, 5, 5), Times(55, 45, 15))
    assert command.disturbance(Times(5, 5, 5), Times(64, 45, 6)) == ""


@pytest.mark.parametrize("topic", command.topics())
def test_every_topic_has_rows_and_each_ratio_has_its_baseline(topic):
    assert rows_of(topic)
    assert all(row.baseline and row.against for row in rows_of(topic) if row.speedup)


def test_a_side_that_crashes_in_its_own_process_is_a_failed_row():
    # The topic's row has no baseline, so asking its process for one raises there.
    row = replace(rows_of("figures")[0], baseline=lambda: THEIRS)
    assert command.cells("figures", 0, row)[-3:] == [
        "its process ended with status 1",
        "–",
        "failed",
    ]


def test_the_all_pairs_baseline_samples_the_true_process():
    N, t, runs = 7, 4, 3000
    K = np.add.outer(np.arange(N + 1.0), np.arange(N + 1.0)) ** 2
    counts = final_counts.py_func(K, N, t, runs, 1)
    exact = brute_force(lambda s, g: (s + g) ** 2, [1] * N, t)
    for s in range(1, N + 1):
        mean, variance = map(float, moments(exact, s))
        assert abs(counts[:, s].mean() - mean) <= 4 * np.sqrt(variance / runs)


def test_two_simulators_that_differ_are_told_apart():
    mean, variance = np.array([0, 9.0]), np.array([0, BASELINE_RUNS])
    assert within_sampling_error((mean, variance), np.array([0, 13.0]))
    assert not within_sampling_error((mean, variance), np.array([0, 15.0]))
