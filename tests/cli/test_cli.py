"""The commands that print or save an answer."""

import csv
import io
import os
import re
import subprocess
import sys
from fractions import Fraction

import pytest

import aggwidgets as aw
from aggwidgets.cli import main
from tests.reference import brute_force, moments

SMALL = ["--kernel", "product", "--N", "6", "--t", "4"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder, for its exit code, stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: (main(words), *capsys.readouterr())


def means(table):
    return [Fraction(row["mean"]) for row in csv.DictReader(io.StringIO(table))]


def enumerated(rate, sizes, t, **options):
    states = brute_force(rate, sizes, t, **options)
    return [moments(states, s)[0] for s in range(1, sum(sizes) + 1)]


def test_predict_prints_the_reviews_solution_and_says_that_it_is_approximate(run):
    code, out, err = run("predict", *SMALL, "--precision", "rational")
    assert code == 0
    assert means(out) == enumerated(lambda s, g: s * g, [1] * 6, 4, normalise_each_step=False)
    assert "an approximation" in err


def test_solve_takes_a_formula_an_exact_parameter_and_a_start(run):
    words = ["--kernel", "a + sg", "-p", "a=1/3", "--start", "1:3,2:2", "--t", "3"]
    code, out, err = run("solve", *words, "--precision", "rational")
    assert code == 0
    assert means(out) == enumerated(lambda s, g: Fraction(1, 3) + s * g, [1, 1, 1, 2, 2], 3)
    assert "master equation" in err


def test_simulate_names_a_seed_that_repeats_the_run(run):
    _, out, err = run("simulate", *SMALL, "--runs", "1e3")
    assert out.startswith("s,mean,std,stderr\n")
    (seed,) = re.findall(r"seed (\d+)", err)
    again = run("simulate", *SMALL, "--runs", "1000", "--seed", seed, "--workers", "2")
    assert again[1] == out


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.csv", b"s,mean"), ("é 1.PNG", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")],
)
def test_a_file_is_overwritten_only_by_force(run, tmp_path, name, start):
    (tmp_path / name).write_bytes(b"mine")
    code, _, err = run("predict", *SMALL, "--output", name)
    assert (code, (tmp_path / name).read_bytes()) == (2, b"mine")
    assert "--force" in err
    assert run("predict", *SMALL, "--output", name, "--force")[:2] == (0, "")
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("predict --kernel adittive --N 6 --t 2", "additive"),
        ("predict --kernel s-g --N 6 --t 4", "K"),
        ("predict --kernel constant --N 6 --t 6", "from 0 to 5"),
        ("predict --kernel constant --N six --t 2", "--N"),
        ("predict --kernel constant --N 1e999999999 --t 2", "--N"),
        ("predict --kernel constant --N 6.5 --t 2", "whole number"),
        ("predict --kernel constant --t 2", "--N 100"),
        ("predict --kernel constant --N 6", "--t"),
        ("predict --kernel constant --N 6 --t 2 -p A", "A=2"),
        ("predict --kernel constant --N 6 --t 2 -p A=2", "A"),
        ("predict --kernel constant --N 6 --t 2 --precision high", "rational"),
        ("predict --kernel constant --N 6 --t 2 --seed 1", "--seed"),
        ("predict --kernel constant --N 6 --t 2 --output a.doc", ".png"),
        ("predict --kernel constant --N 6 --t 2 --output no/a.png", "no folder"),
        ("predict --kernel constant --N 6 --t 2 --log", "--output"),
        ("predict --kernel product --start 1:2,2:2 --t 2", "simulate"),
        ("solve --kernel constant --start 1:2,1:2 --t 2", "each size once"),
        ("solve --kernel continuum --N 400 --t 300", "simulate"),
        ("simulate --kernel constant --N 6 --t 2 --runs 0", "runs"),
        ("figures out --only ,", "7,8"),
        ("plot", "predict"),
    ],
)
def test_bad_input_gets_one_line_and_exit_code_2(run, line, words):
    code, out, err = run(*line.split())
    assert (code, out) == (2, "")
    assert err.startswith("aggwidgets: error: ")
    assert err.count("\n") == 1
    assert words in err


def test_ctrl_c_is_quiet(run, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(aw, "predict", interrupted)
    assert run("predict", *SMALL) == (130, "", "")


def test_a_reader_that_stops_early_causes_no_complaint():
    words = ["predict", "--kernel", "constant", "--N", "100000", "--t", "3"]
    command = [sys.executable, "-m", "aggwidgets", *words]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"s,mean")
        process.stdout.close()
        assert len(process.stderr.read().splitlines()) == 1  # What was computed, and no more.


def test_kernels_lists_the_catalogue_legibly_on_a_windows_console():
    done = subprocess.run(
        [sys.executable, "-m", "aggwidgets", "kernels"],
        env={**os.environ, "PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        check=True,
        encoding="cp1252",
    )
    assert [line for line in done.stdout.splitlines() if line[0] != " "] == list(aw.catalogue())
    assert "?" not in done.stdout


def test_figures_saves_those_asked_for_and_lists_them(run, tmp_path):
    code, out, _ = run("figures", "out", "--only", "3", "--runs", "10")
    assert code == 0
    assert out
    assert sorted((tmp_path / line).resolve() for line in out.splitlines()) == sorted(
        (tmp_path / "out").resolve().iterdir()
    )
