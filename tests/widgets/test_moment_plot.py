import csv
import re
from functools import partial

import numpy as np
import pytest

import aggwidgets as aw
from aggwidgets.closed_forms import constant_mean
from aggwidgets.plots._theme import BLUE, GREEN, RED
from tests.widgets.shared import SharedChecks, click, control, page_text

MomentPlot = partial(aw.MomentPlot, reveal="all")


class TestMomentPlot(SharedChecks):
    ceilings = {"N": 16}  # noqa: RUF012
    texts = ("dimers", "3-mers", "1: 4, 3: 2", "monomers", "0-mers", "2: 0", "9999: 9999")
    avoided = ("3", "4")  # These ask for 10⁵ and 10⁶ runs.

    def make(self):
        return MomentPlot(N=12, runs=1000)


def done(*arguments, **options):
    w = MomentPlot(*arguments, **options)
    w.wait(60)
    return w


def saved_table(w, folder):
    w.save(folder / "table.csv")
    rows = list(csv.DictReader((folder / "table.csv").read_text("utf-8").splitlines()))
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


def lines(w, colour):
    """The vertices, in pixels, of each line of this colour."""
    found = re.findall(
        rf'<path d="M([^"MZ]*)" stroke="{re.escape(colour)}"', w._session.scene.picture
    )
    return [np.array(d.split(), float).reshape(-1, 2) for d in found]


def test_it_opens_on_the_additive_kernel_with_points_on_the_curve():
    w = done()
    theory, simulated = w.result, w.results["simulate"]
    assert (w.kernel.name, w.N, w.t, simulated.runs) == ("additive", 100, 60, 10_000)
    assert (abs(simulated.mean - theory.mean)[1:15] < 4.5 * simulated.stderr[1:15]).all()


@pytest.mark.parametrize("quantity, power", [("mean", 0), ("weighted", 2)])
@pytest.mark.parametrize("log", [False, True])
def test_the_curve_drawn_is_the_closed_form(quantity, power, log):
    w = done("constant", 10, 6, runs=0, quantity=quantity, log_x=log, log_y=log)
    [pixels] = lines(w, BLUE)
    s = np.arange(1, 8)
    y = s**power * np.array([float(constant_mean(10, 4, size)) for size in s])
    for drawn, values, sign in (pixels[:7, 0], s, 1), (pixels[:7, 1], y, -1):
        values = np.log(values) if log else values
        slope, offset = np.polyfit(values, drawn, 1)
        assert sign * slope > 5 and np.allclose(slope * values + offset, drawn, atol=0.1)


@pytest.mark.parametrize(("band", "runs"), [(True, 10), (False, 10), (True, 0)])
def test_the_hint_names_only_what_is_on_show(band, runs):
    words = page_text(done(N=9, band=band, runs=runs))
    assert ("dots" in words, "the rings" in words) == (runs > 0, runs > 0 and band)


def test_points_from_some_of_the_runs_say_so_until_all_are_in():
    w = done()
    with w._session.panel.lock:  # This keeps the finished runs from being drawn.
        w.runs = 100_000
        assert "simulated, 10,000 runs" in page_text(w)
    w.wait(60)
    assert w.results["simulate"].runs == 100_000 and "10,000 runs" not in page_text(w)


def test_the_label_says_whether_the_theory_is_exact():
    w = done("2s + 2g + 7", 20, 12, runs=0)
    assert "Exact" in page_text(w) and "Approximation" not in page_text(w)
    click(w, "product")
    w.wait(60)
    assert "Approximation" in page_text(w) and control(w, "K(s, g) =").value == "sg"


def test_the_formula_has_the_numbers_put_in():
    text = page_text(done("constant", 6, 3, s=2, runs=0))
    assert "k=6−3=3" in text and "B4,2B6,3=0.9" in text.replace(" ", "")


def test_settings_and_controls_move_each_other_and_lowering_n_moves_t():
    w = done(runs=0)
    w.t = 80
    assert control(w, "merges t").value == 80
    control(w, "mass N").value = 30
    w.wait(60)
    assert (w.N, w.t, w.result.t, control(w, "merges t").max, w.message) == (30, 29, 29, 29, "")


def test_a_typed_letter_gets_a_slider():
    w = done(N=20, runs=0)
    control(w, "K(s, g) =").value = "(s+g)^a"
    control(w, "a").value = 0.1 + 0.2
    w.wait(60)
    assert w.result.kernel == aw.kernel("(s+g)^a", a="3/10")


def test_a_kernel_that_gets_stuck_keeps_the_last_picture_until_it_is_mended():
    w = done(N=20, runs=0)
    picture = w._session.scene.picture
    w.kernel = "|s-g|"
    w.wait(60)
    assert "K(1, 1)" in w.message and w._session.scene.picture == picture
    w.start = {1: 4, 2: 4}
    assert "equal clusters" in w.message
    w.start, w.kernel = None, "constant"
    w.wait(60)
    assert w.message == "" and w.result.kernel.name == "constant"


def test_the_exact_and_mean_field_curves_and_their_differences(tmp_path):
    w = done("product", 5, 3, runs=0, exact=True, mean_field=True, differences=True)
    table = saved_table(w, tmp_path)
    assert table["solve_mean"][3] == pytest.approx(31 / 42)
    assert table["predict_mean"][3] == pytest.approx(8 / 11)
    assert [len(lines(w, colour)) for colour in (BLUE, RED, GREEN)] == [2, 1, 2]
    gap = (table["predict_mean"] - table["solve_mean"])[:5]
    assert np.corrcoef(gap, lines(w, BLUE)[1][:, 1])[0, 1] < -0.99
    assert "minus the true one" in page_text(w)


def test_an_exact_curve_out_of_reach_is_a_notice_beside_the_theory():
    w = done("continuum", 500, 475, runs=0, exact=True)
    assert "out of reach" in w.message and list(w.results) == ["predict"]


def test_the_variance_to_mean_ratio_is_that_of_the_enumerated_distribution(tmp_path):
    # P(n_2) = 3/10, 3/5, 0, 1/10, so the mean is 9/10 and the variance 69/100.
    w = done("constant", 6, 3, runs=0, quantity="variance_to_mean")
    assert saved_table(w, tmp_path)["predict_variance_to_mean"][1] == pytest.approx(69 / 90)


def test_a_start_sets_n_and_keeps_its_proportions_when_n_moves():
    w = done("1 + s + g", t=3, start={2: 6}, runs=0)
    assert (w.N, w.s) == (12, 2) and w.result.mean[2] == pytest.approx(276 / 203)
    w.N = 7
    assert (w.N, w.start, w.t, control(w, "mass N").step) == (6, {2: 3}, 2, 2)
    control(w, "start").value = "3-mers"
    assert (w.start, w.t) == ({3: 2}, 1)


def test_a_mixture_shows_the_true_process_and_says_why_there_is_no_theory():
    w = done("constant", t=1, start={1: 2, 2: 1}, runs=1000, exact=True)
    assert "covers only a start of equal clusters" in page_text(w)
    assert list(w.results) == ["solve", "simulate"] and w.result.mean[3] == pytest.approx(2 / 3)


@pytest.mark.parametrize(
    "arguments, named",
    [
        ({"N": 10, "t": 10}, "t = 10"),
        ({"N": 10**6}, "N = 1000000"),
        ({"N": 10, "start": {2: 3}}, "has mass 6"),
        ({"quantity": "median"}, "'weighted'"),
        ({"kernel": "adittive"}, "additive"),
    ],
)
def test_a_bad_argument_is_refused_by_name(arguments, named):
    with pytest.raises(aw.InputError, match=named):
        MomentPlot(**arguments)


def test_points_fill_in_and_can_be_stopped_and_resumed():
    w, seen = MomentPlot("constant", 401, 400, runs=0), set()
    w.observe(lambda change: seen.add(getattr(change.new.get("simulate"), "runs", 0)), "results")
    with w._session.panel.lock:
        w.runs = 10_000
        click(w, "stop")
    w.wait(60)
    assert "Stopped" in page_text(w) and "simulate" not in w.results
    click(w, "resume")
    w.wait(60)
    assert seen - {0} == {1000, 10_000} and "Stop" not in page_text(w)
