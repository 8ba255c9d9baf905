import csv
from pathlib import Path

import pytest
from PIL import Image

import aggwidgets as aw
from aggwidgets.cli import main

DATA = Path(__file__).parents[1] / "data" / "snapshots"
SIZES, SERIES = str(DATA / "histogram.csv"), str(DATA / "spreadsheet-series.csv")
STATE = aw.State({1: 9, 2: 5, 4: 2, 7: 1})
FIT = ["--kernel", "(sg)^a", "-p", "a=-3:2"]


def run(capsys, *words):
    return main(list(map(str, words))), *capsys.readouterr()


def test_compare_prints_what_python_gives(capsys):
    words = ["--kernel", "constant", "--kernel", "linear_chain", "--kernel", "(sg)^a"]
    kernels = ["constant", aw.kernel("linear_chain", alpha=2), aw.kernel("(sg)^a", a="1/3")]
    found = run(capsys, "compare", SIZES, *words, "-p", "a=1/3", "-p", "alpha=2")
    assert found == (0, f"{aw.compare(STATE, kernels)!r}\n", "")


def test_compare_takes_each_snapshot_or_the_one_asked_for(capsys):
    assert run(capsys, "compare", SERIES)[1].count("compare: N = 34") == 2
    out = run(capsys, "compare", SERIES, "--snapshot", 2, "--kernel", "all", "--runs", 0)[1]
    assert out.count("compare: ") == 1 and "at time 10" in out and "turbulent" in out


def test_a_doubtful_file_is_settled_by_the_options_that_the_message_names(capsys):
    code, _, error = run(capsys, "compare", DATA / "two-bare-columns.csv")
    assert code == 2 and "--size=0 --count=1" in error
    assert (
        "N = 39"
        in run(capsys, "compare", DATA / "two-bare-columns.csv", "--size=0", "--count=1")[1]
    )
    out = run(capsys, "compare", DATA / "two-bare-columns.csv", "--size=1", "--count=False")[1]
    assert "N = 20" in out
    assert "N = 34" in run(capsys, "compare", DATA / "particle-areas.txt", "--unit", 12.5)[1]
    assert "warning: The mass changes" in run(capsys, "compare", DATA / "mass-drifts.csv")[2]


def test_fit_prints_what_python_gives_and_saves_the_profile(capsys, tmp_path):
    expected = aw.fit(STATE, "(sg)^a", a=(-3, 2))
    assert run(capsys, "fit", SIZES, *FIT, "-o", tmp_path / "a.csv")[:2] == (0, f"{expected!r}\n")
    rows = csv.DictReader((tmp_path / "a.csv").read_text(encoding="utf-8").splitlines())
    assert [float(row["log_likelihood"]) for row in rows] == list(expected.profile["a"][1])
    assert "exists already" in run(capsys, "fit", SIZES, *FIT, "-o", tmp_path / "a.csv")[2]
    run(capsys, "fit", SIZES, *FIT, "-o", tmp_path / "a.png")
    with Image.open(tmp_path / "a.png") as image:
        assert len(image.getcolors(1 << 24)) > 10


def test_fit_says_how_it_takes_a_series(capsys):
    assert "give --independent" in run(capsys, "fit", SERIES, *FIT)[1]
    assert "of separate experiments" in run(capsys, "fit", SERIES, *FIT, "--independent")[1]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["compare", "absent.csv"], "can't be opened"),
        (["compare", SERIES, "--snapshot", "3"], "from 1 to 2"),
        (["compare", SIZES, "-p", "beta=1"], "None of the kernels has"),
        (["compare", SIZES, "--kernel", "(sg)^a"], "-p a=2"),
        (["compare", SIZES, "-p", "alpha=0:1"], "finite number"),
        (["fit", SIZES], "--kernel"),
        (["fit", SIZES, "--kernel", "(sg)^a"], "-p NAME=LOW:HIGH"),
        (["fit", SIZES, "--kernel", "additive"], "-p a=-1:1"),
        (["fit", SIZES, "--kernel", "soot", "-p", "d_f=1:2:3"], "A=0:5"),
        (["fit", SIZES, "--kernel", "soot", "-p", "seed=1:2"], "can't name a parameter"),
    ],
)
def test_bad_input_is_one_line_that_names_the_cause(capsys, words, message):
    code, out, error = run(capsys, *words)
    assert (code, out) == (2, "") and message in error and error.count("\n") == 1
