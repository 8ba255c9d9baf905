import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure

import aggwidgets as aw
from aggwidgets.closed_forms import constant_mean


def labels(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("precision", [None, 20, "rational"])
@pytest.mark.parametrize("quantity, power", [("mean", 0), ("weighted", 2)])
def test_the_line_is_the_closed_form(precision, quantity, power):
    ax = aw.plot(aw.predict("constant", 8, 5, precision=precision), quantity=quantity)
    s, y = ax.lines[0].get_data()
    assert s.tolist() == list(range(1, 9))
    assert y == pytest.approx([g**power * float(constant_mean(8, 3, g)) for g in range(1, 9)])


def test_the_band_is_one_standard_deviation_to_either_side():
    # For N = 6 and k = 3, n_2 has mean 9/10 and variance 69/100.
    [band] = aw.plot(aw.predict("constant", 6, 3)).collections
    outline = band.get_paths()[0].vertices
    edges = np.unique(outline[outline[:, 0] == 2, 1])
    assert edges == pytest.approx([0.9 - 0.69**0.5, 0.9 + 0.69**0.5])


def test_four_methods_share_a_title_and_differ_in_colour():
    methods = aw.predict, aw.solve, aw.simulate, aw.mean_field
    given = Figure().add_subplot()
    ax = aw.plot(*(method("product", 12, 8) for method in methods), ax=given, log_y=True)
    assert ax is given and ax.get_yscale() == "log"
    assert ax.get_title() == "product kernel, N = 12, t = 8"
    assert labels(ax) == [
        "counting method (approximate)",
        "true process",
        "simulated, 10,000 runs",
        "mean field",
    ]
    assert len({line.get_color() for line in ax.lines}) == 4
    assert [line.get_linestyle() == "None" for line in ax.lines] == [False, False, True, False]


def test_the_legend_names_what_differs_also_over_several_calls():
    early, late = (aw.predict("constant", 10, t) for t in (2, 7))
    assert labels(aw.plot(early, late)) == [
        "t = 2, counting method (exact)",
        "t = 7, counting method (exact)",
    ]
    ax = aw.plot(late, ax=aw.plot(early))
    assert ax.get_title() == "" and "t = 2" in labels(ax)[0] and "t = 7" in labels(ax)[1]
    assert ax.lines[0].get_color() != ax.lines[1].get_color()


def test_a_title_of_ones_own_is_kept():
    ax = Figure().add_subplot(title="Mine")
    assert aw.plot(aw.predict("constant", 6, 3), ax=ax).get_title() == "Mine"


def test_a_start_of_trimers_is_drawn_at_multiples_of_three():
    ax = aw.plot(aw.predict("constant", t=2, start={3: 4}))
    assert ax.lines[0].get_xdata().tolist() == [3, 6, 9, 12]


@pytest.mark.parametrize("N, t", [(1, 0), (9, 0), (9, 8)])
@pytest.mark.parametrize("quantity", ["mean", "variance_to_mean"])
def test_a_single_state_draws_on_log_axes(N, t, quantity):
    ax = aw.plot(aw.predict("additive", N, t), quantity=quantity, log_x=True, log_y=True)
    assert ax._repr_mimebundle_()[0]["image/png"]
    assert ax.get_xlim()[0] < t + 1 < ax.get_xlim()[1]


def test_bad_arguments_are_refused_by_name():
    r = aw.predict("constant", 6, 3)
    for results, options, named in [
        ((), {}, "nothing"),
        ((r.mean,), {}, "give results"),
        ((r,), {"ax": Figure()}, "ax ="),
        ((r,), {"quantity": "std"}, "quantity = 'std'"),
        ((r,), {"labels": ["a", "b"]}, "list of 1"),
    ]:
        with pytest.raises(aw.InputError, match=named):
            aw.plot(*results, **options)
    with pytest.raises(aw.NotAvailableError, match="no variance"):
        aw.plot(aw.mean_field("constant", 6, 3), quantity="variance_to_mean")


def test_first_pictures_need_neither_pyplot_nor_numba_nor_sympy():
    code = (
        "import sys, aggwidgets as aw; aw.MomentPlot(runs=0)._repr_mimebundle_(); "
        "aw.DistributionPlot(runs=0); aw.plot(aw.predict('product', 9, 5))._repr_mimebundle_(); "
        "print(sorted({'numba', 'sympy', 'matplotlib.pyplot'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "[]"


def test_sweeps_are_drawn_against_time():
    times = [2, 0, 1]
    exact = aw.sweep(aw.solve, "product", 12, time=times)
    sampled = aw.sweep(aw.simulate, "product", 12, time=times, runs=50, seed=1)
    ax = aw.plot(exact, sampled, sizes=[1, 4])
    assert ax.get_legend_handles_labels()[1][1::2] == [
        "s = 4, true process ± σ",
        "s = 4, simulated, 50 runs",
    ]
    assert ax.lines[1].get_xydata().tolist() == [
        [r.time, r.mean[4]] for r in [*exact[1:], exact[0]]
    ]
    for quantity, last in [
        ("clusters", sampled[0].moment(0)),
        ("largest", sampled[0].mean_largest),
        ("polydispersity", sampled[0].polydispersity),
    ]:
        assert aw.plot(sampled, quantity=quantity, log_y=True).lines[0].get_ydata()[-1] == last
    assert aw.plot(*exact).get_legend_handles_labels()[1][0] == "time = 2, true process"


def test_the_mean_fields_clusters_include_those_larger_than_N():
    for when, k in [({"time": [0, 30]}, [20, 20 * 2 / 32]), ({"t": [0, 19]}, [20, 1])]:
        ax = aw.plot(aw.sweep(aw.mean_field, "constant", 20, **when), quantity="clusters")
        assert ax.lines[-1].get_ydata() == pytest.approx(k)


def test_sweeps_that_cannot_share_axes_are_refused():
    by_clock, by_steps = (aw.sweep(aw.solve, "1", 5, **{over: [1, 2]}) for over in ("time", "t"))
    for arguments, options, words in [
        ((by_clock, by_steps), {}, "different axes"),
        ((by_clock, by_clock[0]), {}, "one kind"),
        ((by_clock,), {"sizes": [9]}, "from 1 to 5"),
        ((by_clock[0],), {"quantity": "largest"}, "for a sweep"),
    ]:
        with pytest.raises(aw.InputError, match=words):
            aw.plot(*arguments, **options)
