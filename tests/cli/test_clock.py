"""The solvers' commands at a clock time, and over many steps or times."""

import io

import numpy as np
import pandas as pd
import pytest

import aggwidgets as aw
from aggwidgets.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(line.split()), *capsys.readouterr())


@pytest.mark.parametrize("command", ["predict", "solve", "simulate --seed 1", "mean-field"])
def test_two_monomers_wait_for_the_clock(run, command):
    code, out, err = run(f"{command} --kernel 1 --N 2 --time 2")
    singles = 0.5 if command == "mean-field" else 2 * np.exp(-1)
    assert code == 0 and "time = 2 " in err
    assert pd.read_csv(io.StringIO(out))["mean"][0] == pytest.approx(singles, abs=0.05)


def test_a_range_makes_a_sweep_with_both_its_ends(run, tmp_path):
    assert run("solve --kernel product --N 6 --time 0:0.3:0.1,2 -o a.csv")[0] == 0
    expected = aw.sweep(aw.solve, "product", 6, time=[0, 0.1, 0.2, 0.3, 2]).columns()
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "a.csv"), pd.DataFrame(expected))
    assert run("solve --kernel product --N 6 --t 0:5 --quantity largest -o a.svg")[0] == 0
    assert "largest cluster" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_mended_weights_say_once_where_they_are_weak(run):
    code, out, err = run("predict --kernel continuum --N 20 --t 15 --weights mended")
    assert code == 0 and "mended weights" in err and err.count("are weak") == 1
    with pytest.warns(UserWarning, match="weak"):
        expected = aw.predict("continuum", 20, 15, weights="mended").mean[1:]
    np.testing.assert_allclose(pd.read_csv(io.StringIO(out))["mean"], expected)


@pytest.mark.parametrize(
    ("words", "way_out"),
    [
        ("--t 0.5", "use --time"),
        ("--t 1,2.5", "use --time"),
        ("--t 1 --time 1", "not allowed with"),
        ("", "--t/-t --time"),
        ("--time -1", "starts at 0"),
        ("--time 3:1", "rising"),
        ("--time 0:1:0", "rising"),
        ("--time 0:1:1e-9", "at most 10,000"),
        ("--time 1 --quantity largest", "for plots"),
    ],
)
def test_a_bad_clock_gets_one_line(run, words, way_out):
    code, out, err = run(f"solve --kernel 1 --N 6 {words}")
    assert (code, out, err.count("\n")) == (2, "", 1) and way_out in err
