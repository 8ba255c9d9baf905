import io
import math
import pickle

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar
from scipy.stats import binom, chi2

import aggwidgets as aw
from aggwidgets._host import finish
from aggwidgets.inference._example import simulated_example
from aggwidgets.inference.search._axis import axis_for
from aggwidgets.inference.search._profile import Point, scan
from aggwidgets.solvers.simulation._simulate import sample_states

pytestmark = pytest.mark.filterwarnings("error")
FALL = chi2.ppf(0.95, 1) / 2


def snapshots(K, N, t, count=1, seed=2):
    return [aw.State(sizes.tolist()) for sizes in sample_states(K, N, t, count, seed)]


def by_scipy(f, low, high):
    """The peak of an exact log-likelihood, and its interval."""
    best = minimize_scalar(lambda x: -f(x), bounds=(low, high)).x
    ends = (brentq(lambda x: f(x) - f(best) + FALL, end, best) for end in (low, high))
    return best, tuple(ends)


def test_four_monomers_give_the_binomial_answer():
    def log_likelihood(a):
        p = 2 * 2**a / (2 * 2**a + 1)  # Of [3, 1], with K = (sg)^a.
        return 30 * math.log(p) + 10 * math.log(1 - p)

    f = aw.fit([[3, 1]] * 30 + [[2, 2]] * 10, "(sg)^a", a=(-5, 5), runs=0)
    _, interval = by_scipy(log_likelihood, -5, 5)
    assert f.best["a"] == pytest.approx(math.log2(1.5), abs=0.01)
    assert f.interval["a"] == pytest.approx(interval, abs=0.01)
    assert f.log_likelihood == pytest.approx(log_likelihood(math.log2(1.5)), abs=0.005)
    assert f.kernel == aw.kernel("(sg)^a", **f.best) and f.fits is None


@pytest.mark.parametrize("ends", [(0, 200), (0.001, 1e6), (0, 1e6)])
def test_a_lopsided_peak_is_found_in_a_range_of_any_width(ends):
    [state] = snapshots("4 + s + g", 2000, 1500)
    best, interval = by_scipy(
        lambda A: math.log(aw.predict(aw.kernel("A+s+g", A=A), 2000, 1500).probability(state)),
        0,
        50,
    )
    f = aw.fit(state, "constant_additive", A=ends, runs=0)
    assert (f.best["A"], *f.interval["A"]) == pytest.approx((best, *interval), rel=0.02)


@pytest.mark.slow
def test_with_chains_it_finds_what_the_master_equation_finds(monkeypatch):
    monkeypatch.setattr("aggwidgets.inference._likelihood.cost_of_all", lambda state: math.inf)
    state = [14, 9, 8, 6, 4, 3, 2, 1, 1]

    def exact(alpha):
        return math.log(aw.solve(aw.kernel("linear_chain", alpha=alpha), 48, 39).probability(state))

    best, interval = by_scipy(exact, -3, 4)
    f = aw.fit(state, "linear_chain", alpha=(-3, 4))
    assert f.stderr > 0 and f.fits
    assert (f.best["alpha"], *f.interval["alpha"]) == pytest.approx((best, *interval), abs=0.05)


def test_noise_is_smoothed_out_of_the_peak():
    rng = np.random.default_rng(1)

    def noisy(x, careful):
        yield 0, 1
        return Point(-(x**2) / 2 + rng.normal(0, 0.1), 0.1)

    axis = axis_for(lambda x: np.array([x]), -7, 13)
    peaks = [finish(scan(noisy, axis, peak_only=False)).peak()[0] for _ in range(50)]
    assert np.sqrt(np.mean(np.square(peaks))) < 0.15  # The highest point alone is off by 0.3.


@pytest.mark.slow
def test_the_interval_covers_the_truth():
    states = snapshots("linear_chain", 138, 107, 150)
    fits = [aw.fit(s, "linear_chain", alpha=(-2, 5), runs=0, seed=i) for i, s in enumerate(states)]
    low, high = binom.interval(0.999, len(fits), 0.95)
    assert low <= sum(f.interval["alpha"][0] <= 1 <= f.interval["alpha"][1] for f in fits) <= high
    assert np.median([f.best["alpha"] for f in fits]) == pytest.approx(1, abs=0.15)


def test_it_says_when_two_parameters_act_as_one():
    [state] = snapshots("4 + s + g", 2000, 1500)
    one = aw.fit(state, "c + s + g", c=(0, 20), runs=0)
    with pytest.warns(UserWarning, match="can't determine a and b apart"):
        two = aw.fit(state, "a + b + s + g", a=(1, 20), b=(-1, 1), runs=0)
    assert sum(two.best.values()) == pytest.approx(one.best["c"], abs=0.1)
    assert two.undetermined == ["a", "b"]


@pytest.mark.slow
def test_two_parameters_match_a_grid_of_exact_values():
    K = "(s+g)^a (sg)^b"
    counts = {(4, 1, 1): 120, (3, 2, 1): 150, (2, 2, 2): 30}
    states = [sizes for sizes, n in counts.items() for _ in range(n)]

    def log_likelihood(a, b):
        k11, k12, k13, k22 = 2**a, 3**a * 2**b, 4**a * 3**b, 4**a * 4**b
        trimer = 4 * k12 / (4 * k12 + 6 * k11)
        first = trimer * k13 / (k13 + k11)
        last = (1 - trimer) * k11 / (k11 + 4 * k12 + k22)
        first += (1 - trimer) * k22 / (k11 + 4 * k12 + k22)
        return 120 * np.log(first) + 150 * np.log(1 - first - last) + 30 * np.log(last)

    a, b = np.meshgrid(np.linspace(-9, 9, 601), np.linspace(-9, 9, 601))
    grid = log_likelihood(a, b)
    with pytest.warns(UserWarning):
        f = aw.fit(states, K, a=(-9, 9), b=(-9, 9), runs=0)
    assert log_likelihood(**f.best) == pytest.approx(grid.max(), abs=0.03)
    for name, values in {"a": a, "b": b}.items():
        inside = values[grid > grid.max() - FALL]
        assert f.interval[name] == pytest.approx((inside.min(), inside.max()), abs=0.1)


def test_it_says_when_the_best_value_is_at_the_edge():
    [state] = snapshots("constant", 3000, 2000)
    with pytest.warns(UserWarning, match="at the edge of its range"):
        f = aw.fit(state, "constant_additive", A=(0, 2))
    assert (f.best, f.at_edge, f.interval["A"][1]) == ({"A": 2}, ["A"], 2)
    assert not f.fits and f.verdict.startswith("Even the best kernel doesn't fit")


@pytest.mark.parametrize("K", ["c (1/s + 1/g)", "c s + c g", lambda s, g, c: c * s * g])
def test_a_constant_factor_is_never_determined(K):
    with pytest.warns(UserWarning, match="can't determine c: .* constant factor"):
        f = aw.fit(simulated_example()[0], K, c=(0.5, 4), runs=0)
    assert (f.undetermined, f.interval, f.at_edge) == (["c"], {"c": (0.5, 4)}, [])


@pytest.mark.parametrize("state", [[3, 2, 1], [5], [1, 1]])
def test_it_says_when_the_data_are_too_few(state):
    with pytest.warns(UserWarning, match="can't determine alpha"):
        f = aw.fit(state, "linear_chain")
    assert (f.undetermined, f.interval) == (["alpha"], {"alpha": (0, 3)})


def test_values_that_give_no_valid_kernel_are_left_out():
    [state] = snapshots("4 + s + g", 2000, 1500)
    wide, valid = (aw.fit(state, "A + s + g", A=(low, 30), runs=0) for low in (-30, 0))
    assert wide.interval["A"] == pytest.approx(valid.interval["A"], rel=0.02)


def width(f):
    [(low, high)] = f.interval.values()
    return high - low


def test_one_system_at_several_times_isnt_counted_several_times():
    run = aw.merge_history("(sg)^-0.5", 30, 24, seed=1)
    states = [run.state(t) for t in (18, 20, 22, 24)]
    with pytest.warns(UserWarning, match="one system"):
        series = aw.fit(states, "(sg)^a", a=(-4, 3))
    told = aw.fit(states, "(sg)^a", a=(-4, 3), independent=False)
    separate = aw.fit(states, "(sg)^a", a=(-4, 3), independent=True)
    assert series.interval == told.interval and not series.independent
    assert series.best["a"] == pytest.approx(separate.best["a"], abs=0.02)
    assert width(series) / width(separate) == pytest.approx(2, rel=0.1)


def test_a_files_times_mark_a_series_even_if_its_mass_drifts():
    text = "time,size,count\n1,1,9\n1,2,5\n1,4,2\n2,1,4\n2,3,4\n2,6,2\n"
    with pytest.warns(UserWarning, match="mass changes"):
        states = aw.read_snapshots(io.StringIO(text))
    with pytest.warns(UserWarning, match="one system"):
        aw.fit(states, "(sg)^a", a=(-4, 3), runs=0)
    assert aw.fit([s.sizes for s in states], "(sg)^a", a=(-4, 3), runs=0).independent


def test_states_that_cant_be_one_systems_are_multiplied():
    f = aw.fit([[9, 2, 1, 1, 1, 1], [4, 4, 4, 3]], "(sg)^a", a=(-4, 4), runs=0)
    parts = (aw.log_likelihood(state, f.kernel).value for state in f.states)
    assert f.independent and f.log_likelihood == pytest.approx(sum(parts), abs=0.01)


def test_a_long_series_is_thinned_to_twelve_times():
    run = aw.merge_history("additive", 400, 350, seed=1)
    states = [run.state(t) for t in range(0, 351, 5)]
    f = aw.fit(states, "A + s + g", A=(-1.9, 50), independent=False, runs=0)
    assert (len(f.states), f.states[0].t, f.states[-1].t) == (12, 5, 350)


def test_several_experiments_together_reject_a_family_that_one_doesnt():
    states = snapshots("(sg)^-0.5", 100, 60, 12)
    with pytest.warns(UserWarning, match="edge"):
        assert aw.fit(states[0], "A + s + g", A=(0, 500), runs=199).fits
        assert not aw.fit(states, "A + s + g", A=(0, 500), runs=199).fits


def test_it_warns_when_small_clusters_seem_to_be_missing():
    with pytest.warns(UserWarning) as caught:
        aw.fit({2: 50, 4: 20}, "constant_additive", runs=0)
    assert any("unit=2" in str(warning.message) for warning in caught)


def test_it_is_repeated_pickled_shown_and_plotted():
    def rate(s, g, a):
        return (s * g) ** a

    rate.__name__, seen = "<b>mine", []
    state = simulated_example()[1]
    f = aw.fit(state, rate, a=(-2, 1), seed=None, progress=lambda a, b: seen.append(a / b))
    assert seen == sorted(seen) and seen[-1] == 1
    again = aw.fit(state, "(sg)^a", a=(-2, 1), seed=f.seed)
    assert pickle.loads(pickle.dumps(again)).verdict == f.verdict
    assert "<b>mine" in repr(f) and "<b>mine" not in f._repr_html_()
    x, fall = aw.plot(f).lines[0].get_data()
    assert np.interp(f.interval["a"], x, fall) == pytest.approx([-FALL] * 2, abs=0.15)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"states": []}, "no clusters"),
        ({"states": "sizes.csv"}, "read_snapshots"),
        ({"states": [[3, 2], [0]]}, "size = 0"),
        ({"states": [[3, 2]] * 1001}, "over 1,000"),
        ({"alpha": (2, 1)}, "low < high"),
        ({"alpha": (0, math.inf)}, "finite"),
        ({"alpha": (0, 1, 2)}, r"\(low, high\)"),
        ({"alpah": (0, 1)}, "Did you mean 'alpha'"),
        ({"alpha": (0, 1), "ALPHA": (0, 2)}, "twice"),
        ({"alpha": 1}, "no parameter left"),
        ({"kernel": "additive"}, "compare"),
        ({"kernel": "transition"}, "one or two"),
        ({"kernel": "(sg)^a"}, "give it a range"),
        ({"kernel": "a - s - g", "a": (-2, 1)}, "negative"),
        ({"kernel": "(s + g - 2)^a", "a": (1, 2)}, "forbids a merge"),
        ({"independent": "yes"}, "independent"),
        ({"runs": 5}, "at least 99"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(aw.InputError, match=message):
        aw.fit(**{"states": [3, 2, 1], "kernel": "linear_chain"} | arguments)


@pytest.mark.parametrize("ends", [(0, 100), (0, 1e5), (-1e3, 1e3)])
def test_a_peak_beside_a_plateau_is_found_and_its_ln_p_is_the_kernels(ends):
    [state] = aw.simulate("5+s+g", 300, 240, runs=1, keep=True, seed=2).states
    f = aw.fit(state, "1+B(s+g)", B=ends, runs=0)
    assert (f.best["B"], *f.interval["B"]) == pytest.approx((0.18, 0.03, 0.98), abs=0.005)
    truth = math.log(aw.predict(f.kernel, 300, 240).probability(state))
    assert f.log_likelihood == pytest.approx(truth, abs=1e-9)


def test_a_power_is_found_in_a_range_of_mostly_impossible_kernels(engine):
    states = [[3, 1]] * 30 + [[2, 2]] * 10
    narrow, wide = (aw.fit(states, "(sg)^a", a=(-3 * w, 5 * w), runs=0) for w in (1, 1000))
    assert wide.best["a"] == pytest.approx(math.log2(1.5), abs=0.01)
    assert wide.interval["a"] == pytest.approx(narrow.interval["a"], abs=0.02)


@pytest.mark.slow
def test_two_parameters_are_found_in_ranges_a_thousand_times_as_wide():
    # The shares of the constant kernel, so the peak is at a = b = 0.
    states = [[4, 1, 1]] * 210 + [[3, 2, 1]] * 420 + [[2, 2, 2]] * 70
    states += [[7, 1]] * 60 + [[6, 2]] * 60 + [[5, 3]] * 60 + [[4, 4]] * 30
    options = {"runs": 0, "independent": True}
    narrow, wide = (
        aw.fit(states, "(s+g)^a (sg)^b", a=(-4 * w, 5 * w), b=(-3 * w, 2 * w), **options)
        for w in (1, 1000)
    )
    assert wide.best == pytest.approx({"a": 0, "b": 0}, abs=0.03)
    assert wide.log_likelihood == pytest.approx(narrow.log_likelihood, abs=0.02)
    for name, (low, high) in narrow.interval.items():
        expected = pytest.approx((narrow.best[name], low, high), abs=0.02 * (high - low))
        assert (wide.best[name], *wide.interval[name]) == expected


def test_the_samples_of_a_file_are_separate_experiments(engine):
    runs = [aw.merge_history("5+s+g", 200, 140 + 4 * i, seed=i).state() for i in range(6)]
    rows = (f"{i},{s},{n}\n" for i, run in enumerate(runs, 1) for s, n in run.counts.items())
    states = aw.read_snapshots(io.StringIO("sample,size,count\n" + "".join(rows)), time="sample")
    f = aw.fit(states, "A+s+g", A=(0, 100), runs=99)
    told = aw.fit(runs, "A+s+g", A=(0, 100), runs=99, independent=True)
    assert f.independent and (f.interval, f.p_value) == (told.interval, told.p_value)
