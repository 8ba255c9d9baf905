"""`mean_field` with breaks, schedules, sources, sinks and counts that aren't whole."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import aggwidgets as aw
from aggwidgets.cli import main

REST = math.inf


def by_hand(spans, start, F="0", source=0, sink=lambda s: 0, M=150):
    """c_0..c_M after each (kernel, duration) in turn, from the equations on every size."""
    s = np.arange(1, M + 1)
    total, c = s[:, None] + s, np.array([start.get(size, 0.0) for size in s])
    breaks = aw.kernel(F)(s[:, None], s) * (total <= M)

    def by_total(pairs):
        return np.bincount(total.ravel(), pairs.ravel())[1 : M + 1]

    def slope(_, c, K):
        net = K * np.outer(c, c) - breaks * c[np.minimum(total, M) - 1]
        return by_total(net) / 2 - net.sum(axis=1) + source * (s == 1) - sink(s) * c

    for kernel, duration in spans:
        K = aw.kernel(kernel)(s[:, None], s)
        c = solve_ivp(slope, (0, duration), c, args=[K], rtol=1e-9, atol=1e-14).y[:, -1]
    return np.append(0, c)


def assert_close(result, c):
    assert_allclose(result.mean[:21] / result.N, c[:21], rtol=3e-4, atol=1e-9)


@pytest.mark.parametrize("F", ["0", "0.3/(s+g)"])
@pytest.mark.parametrize("flows", [{}, {"source": 0.7}, {"source": 2, "sink": lambda s: 0.1 * s}])
def test_every_term_agrees_with_the_equations_on_every_size(F, flows):
    changing = aw.schedule(time={0: "constant", 0.5: "0", 0.8: "linear_chain"})
    start = {1: 40, 3: 20}
    swept = aw.sweep(aw.mean_field, changing, start=start, time=[0, 0.5, 2], breaks=F, **flows)
    spans = [("constant", 0.5), ("0", 0.3), ("linear_chain", 1.2)]
    for result, done in zip(swept, [0, 1, 3], strict=True):
        assert_close(result, by_hand(spans[:done], {1: 0.4, 3: 0.2}, F, **flows, M=80))


def test_breaks_agree_with_them_on_either_engine(engine):
    result = aw.mean_field("1/s + 1/g", 50, time=2, breaks=0.1)
    assert_close(result, by_hand([("1/s + 1/g", 2)], {1: 1}, "0.1", M=60))


@pytest.mark.parametrize("time", [REST, 1e12])
def test_at_rest_a_constant_kernel_with_bonds_has_a_geometric_distribution(time):
    result = aw.mean_field("constant", 100, time=time, breaks=aw.bonds(0.25))
    z = 0.5  # Balance gives c_g = F z^g with F = 2b, and this z makes Σ g c_g = 1.
    assert_close(result, np.append(0, z ** np.arange(1, 21) / 2))


def test_the_steady_state_is_the_limit_of_a_large_system_at_rest():
    options = {"kernel": "product", "N": 2000, "time": REST, "breaks": aw.bonds(4)}
    assert_allclose(aw.mean_field(**options).mean[:4], aw.predict(**options).mean[:4], rtol=2e-3)


@pytest.mark.slow
def test_with_a_source_the_sizes_settle_while_the_mass_grows():
    result = aw.mean_field("constant", 30, time=REST, source=1, start={})
    c = [math.gamma(g - 0.5) / math.sqrt(2 * math.pi) / math.factorial(g) for g in range(1, 21)]
    assert_close(result, np.append(0, c))
    assert (result.lost_mass, result.gel_mass) == (math.inf, 0)
    assert "grows without end" in repr(pickle.loads(pickle.dumps(result)))
    with pytest.warns(UserWarning, match="100.0% of the mass"):
        result.moment(1)


@pytest.mark.slow
def test_an_empty_box_fills_as_the_closed_form_says():
    swept = aw.sweep(aw.mean_field, "constant", 500, time=[0, 1e-9, 1, 3], source=2, start={})
    for result in swept:
        assert result.moment(0) / 500 == pytest.approx(2 * math.tanh(result.time), rel=3e-4)
        assert result.moment(1) + result.lost_mass == pytest.approx(1000 * result.time, rel=3e-4)
    assert aw.plot(swept).has_data()
    assert aw.plot(swept[-1]).has_data()


def test_a_sink_takes_out_at_rest_what_the_source_puts_in():
    result = aw.mean_field("constant", 400, time=REST, source=1, sink="0.01 s")
    assert 0.01 * result.moment(2) / 400 == pytest.approx(1, rel=3e-4)
    assert result.lost_mass < 1
    assert not aw.mean_field("constant", 20, time=REST, sink=1).mean.any()


@settings(max_examples=5)
@given(st.sampled_from(["constant", "continuum", "s + g"]), st.floats(0.5, 5), st.floats(0.1, 1))
@pytest.mark.slow
def test_breaks_keep_the_mass(kernel, F, time):
    assert aw.mean_field(kernel, 500, time=time, breaks=F).moment(1) == pytest.approx(500)


def test_a_schedule_by_merges_is_one_by_the_clock_at_the_times_of_those_merges():
    result = aw.mean_field(aw.schedule(t={0: "constant", 40: "additive"}), start={2: 100}, t=60)
    # K = 1 takes the clusters from 0.5 to 0.3 in the time 8/3, and s + g makes them fall as e^−t.
    spans = [("constant", 8 / 3), ("additive", math.log(1.5))]
    assert result.time == pytest.approx(8 / 3 + math.log(1.5), rel=3e-4)
    assert_close(result, by_hand(spans, {2: 0.5}))


def test_counts_need_not_be_whole():
    result = aw.mean_field("linear_chain", start={1: 10.5, 2: 3.25, 3: 1}, time=1)
    assert_close(result, by_hand([("linear_chain", 1)], {1: 0.525, 2: 0.1625, 3: 0.05}, M=60))
    half = aw.mean_field("constant", 21, start={1: 10.5}, time=2)
    assert_allclose(half.mean[:9], aw.mean_field("constant", 21, time=1).mean[:9] / 2, rtol=3e-4)
    with pytest.raises(aw.InputError, match=r"whole number.*Only mean_field"):
        aw.solve("constant", start={1: 1.5, 3: 0.5}, t=0)


@pytest.mark.parametrize(
    ("kernel", "options", "message"),
    [
        ("1", {"N": None, "start": {}, "source": 1}, "give N too"),
        ("1", {"N": None, "start": {1: 2.5}}, "give N too"),
        ("1", {"start": {}}, "no clusters"),
        pytest.param("0", {"source": 1, "time": REST}, "finite time", marks=pytest.mark.slow),
        pytest.param("s+g", {"source": 1, "time": REST}, "fall towards 0", marks=pytest.mark.slow),
        pytest.param("sg", {"breaks": 1e-3, "time": 3}, "1,024 sizes", marks=pytest.mark.slow),
    ],
)
def test_what_has_no_answer_is_refused(kernel, options, message):
    with pytest.raises(aw.InputError, match=message):
        aw.mean_field(kernel, **{"N": 20, "time": 1, **options})


def test_the_command_line_takes_a_source_and_a_sink(capsys):
    command = "mean-field --kernel 0 --N 10 --time inf --source 3 --sink 2s --start {}"
    assert main(command.split()) == 0
    assert float(capsys.readouterr().out.split()[1].split(",")[1]) == pytest.approx(15)
