import io
import re
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import aggwidgets as aw
from aggwidgets import closed_forms
from aggwidgets._precision import context
from aggwidgets.solvers.combinatorial import _floats, _linear, _series
from tests.reference import brute_force, moments, reference_files


def assert_close(floats, core, rtol=1e-9):
    """To `rtol` wherever the reference is above 1e-200, and as small elsewhere."""
    core = np.array([float(value) for value in core])
    large = core > 1e-200
    np.testing.assert_allclose(floats[large], core[large], rtol=rtol)
    assert ((floats[~large] >= 0) & (floats[~large] < 2e-200)).all()


@pytest.mark.parametrize("file", reference_files("theory"), ids=lambda file: file.kernel)
def test_the_authors_numbers_are_reproduced(file):
    r = aw.predict(file.kernel, file.N, file.t)
    assert_close(r.mean, file.mean, rtol=1e-12)
    assert_close(r.std, file.std, rtol=1e-12)


def test_the_core_has_all_twenty_of_the_authors_digits():
    (file,) = (file for file in reference_files("theory") if file.kernel == "product")
    r, ctx = aw.predict("product", file.N, file.t, precision=30), context(30)
    for row in file.rows:
        for name, values in (("mean", r.mean), ("std", r.std)):
            assert abs(values[int(row["s"])] - ctx.mpf(row[name])) <= 1e-19 * ctx.mpf(row[name])


@pytest.mark.parametrize("kernel", ["1", "sg", "3+s+g", "1/s+1/g", "|s-g|+1", "(s+g)^2"])
@pytest.mark.parametrize(
    ("N", "t"), [(1, 0), (2, 1), (7, 0), (7, 1), (7, 3), (8, 5), (8, 6), (7, 6)]
)
def test_every_quantity_is_that_of_the_weighted_histories(kernel, N, t):
    expected = brute_force(aw.kernel(kernel).exact, [1] * N, t, normalise_each_step=False)
    exact, floats = aw.predict(kernel, N, t, precision="rational"), aw.predict(kernel, N, t)
    for sizes, p in expected.items():
        assert exact.probability(sizes) == p
        assert floats.probability(sizes) == pytest.approx(p, rel=1e-12)
    for s in range(1, N + 1):
        assert (exact.mean[s], exact.variance[s]) == moments(expected, s)
        P = [sum(p for z, p in expected.items() if z.count(s) == n) for n in range(N - t + 1)]
        assert list(exact.distribution(s)) == P
        assert_close(floats.distribution(s), P)
    assert all(isinstance(value, Fraction) for value in [*exact.mean, *exact.variance])
    assert_close(floats.mean, exact.mean)
    assert_close(floats.variance, exact.variance)


@pytest.mark.parametrize(
    ("kernel", "N", "t"),
    [
        ("(sg)^5", 150, 100),
        ("(sg)^-6", 150, 140),
        ("(sg)^-6", 200, 100),
        ("turbulent", 130, 127),
        ("exp(-sg)", 90, 70),
        ("exp(sg)", 90, 60),
        ("exp(10^5 sg)", 30, 20),
        ("1e-300 sg", 60, 50),
        ("s + g - 1.5", 60, 40),
        ("1e-12 + s + g", 60, 40),
        ("10^(-150 |sin(pi(s+g)/2)|)", 81, 60),
        ("continuum", 1_000_000, 60),
        ("additive", 1_000_000, 60),
        ("constant", 1_000_000, 60),
        ("constant", 63, 60),
        ("constant", 62, 60),
    ],
)
def test_float64_agrees_with_the_core_on_hard_cases(kernel, N, t):
    floats, core = aw.predict(kernel, N, t), aw.predict(kernel, N, t, precision=20)
    assert_close(floats.mean[: t + 3], core.mean[: t + 3])
    assert_close(floats.variance[: t + 3], core.variance[: t + 3])
    assert_close(floats.distribution(2)[: t + 3], core.distribution(2)[: t + 3])


def test_turbulent_rates_outside_float64_match_a_recursion_in_logarithms():
    N, K = 1000, aw.kernel("turbulent")
    assert K(500, 500) == 0 < np.exp(K.log_rates(500, 500) / 10)
    log_y = np.zeros(N)
    for g in range(2, N):
        h = np.arange(1, g)
        terms = K.log_rates(h, g - h) + log_y[h] + log_y[g - h]
        log_y[g] = np.logaddexp.reduce(terms) - np.log(2 * (g - 1))
    two_clusters = log_y[1:] + log_y[:0:-1]
    expected = 2 * np.exp(two_clusters - np.logaddexp.reduce(two_clusters))
    assert_close(aw.predict(K, N, N - 2).mean[1:N], expected)


@given(st.integers(1, 900), st.integers(1, 900), st.integers(0, 900))
def test_a_product_in_blocks_has_the_terms_of_the_whole_product(m, n, more):
    a, b = (np.random.default_rng(size).integers(1, 99, size).astype(float) for size in (m, n))
    count = max(m, n) + more
    assert np.array_equal(_series._lowest_terms(a, b, count), np.convolve(a, b)[:count])


def test_the_slow_series_agrees_with_the_fast_one(monkeypatch):
    fast = aw.predict("product", 80, 60)
    monkeypatch.setattr(_floats, "_SMALLEST_LOG_Z", 1.0)
    slow = aw.predict("product", 80, 60)
    assert_close(slow.mean, fast.mean)
    assert_close(slow.distribution(1), fast.distribution(1))


@pytest.mark.parametrize("kernel", ["constant", "additive", "3+s+g"])
@pytest.mark.parametrize("s", [1, 3, 40])
def test_inclusion_exclusion_agrees_with_the_series(kernel, s, monkeypatch):
    r = aw.predict(kernel, 400, 370)
    series = r.distribution(s)
    monkeypatch.setattr(_linear, "_QUICK_WORK", 0)
    assert_close(r.distribution(s), series)


@pytest.mark.parametrize("t", [1_000, 600_000, 999_997])
def test_the_additive_kernel_is_right_for_a_million_monomers(t):
    N, ctx = 1_000_000, context(40)
    k, r = N - t, aw.predict("additive", N, t)
    for s in (1, 2, 30, t // 2, t):
        top = ctx.binomial(N, s) * ctx.mpf(s) ** (s - 1) * ctx.binomial(N - 1 - s, k - 2)
        bottom = ctx.binomial(N - 1, k - 1) * ctx.mpf(N) ** t / ctx.mpf(N - s) ** (t - s + 1)
        assert_close(r.mean[[s]], [top / bottom], rtol=1e-11)


@pytest.mark.parametrize("t", [8191, 8192, 99_400])
def test_the_constant_kernel_is_right_across_the_blocks_of_its_arrays(t):
    N = t + 600
    r = aw.predict("constant", N, t)
    for s in (1, 2, 600, 4096, 4097, 4098, 7000):
        exact = closed_forms.constant_mean(N, N - t, s)
        assert r.mean[s] == pytest.approx(float(exact), rel=1e-9, abs=1e-200)
    assert r.mean @ np.arange(N + 1) == pytest.approx(N, rel=1e-11)


def test_a_small_variance_beside_a_large_mean_keeps_its_digits():
    N, k = 1_000_000, 999_000
    mean = closed_forms.constant_mean(N, k, 1)
    variance = closed_forms.constant_pairs(N, k, 1) + mean - mean**2
    assert aw.predict("constant", N, N - k).variance[1] == pytest.approx(variance, rel=1e-12)


def test_the_core_gives_the_digits_asked_for_whatever_mp_dps_is():
    exact = aw.predict("(sg)^9", 30, 20, precision="rational")
    with mpmath.workdps(5):
        r = aw.predict("(sg)^9", 30, 20, precision=80)
        assert mpmath.mp.dps == 5
    for got, wanted in zip([*r.mean, *r.variance], [*exact.mean, *exact.variance], strict=True):
        assert abs(got.man * Fraction(2) ** got.exp - wanted) <= wanted / 10**80


@given(st.sampled_from(list(aw.catalogue())), st.integers(1, 300), st.floats(0, 1))
def test_mass_clusters_and_probability_add_up(name, N, theta):
    r = aw.predict(name, N, round(theta * (N - 1)))
    assert r.mean.sum() == pytest.approx(r.k, rel=1e-11)
    assert r.mean @ np.arange(N + 1) == pytest.approx(N, rel=1e-11)
    P, n = r.distribution(1), np.arange(r.k + 1)
    assert P @ n == pytest.approx(r.mean[1], rel=1e-10)
    assert P @ (n - r.mean[1]) ** 2 == pytest.approx(r.variance[1], rel=1e-8, abs=1e-20)


@pytest.mark.parametrize(
    ("kernel", "expected"),
    [
        ("2s+2g+7", True),
        ("(s+g)^2/(s+g)", True),
        ("sqrt(2)(s+g) + pi", True),
        ("max(s,g) + min(s,g)", True),
        (aw.kernel("linear_chain", alpha=0), True),
        (aw.kernel("milk", f=2), True),
        (lambda s, g: 0.1 * (s + g) + 3, True),
        ("(s+g)^2", False),
        ("product", False),
        ("1 + 1e-30 sqrt(sg)", False),
        ("min(s+g, 20)", False),
        (lambda s, g: 1 + (s == g == 11), False),
    ],
)
def test_exactness_is_worked_out_from_the_kernel(kernel, expected):
    assert aw.predict(kernel, 40, 30).is_exact is expected


def test_dimers_use_the_rescaled_kernel():
    """Eqs. (97)–(100), corrected. The unscaled kernel would give 91/68."""
    r = aw.predict("1+s+g", t=3, start={2: 6}, precision="rational")
    true = brute_force(lambda s, g: 1 + s + g, [2] * 6, 3)
    assert (r.N, r.k, r.mean[2], r.mean[3]) == (12, 3, Fraction(276, 203), 0)
    assert all(r.probability(sizes) == p for sizes, p in true.items())
    assert r.probability([5, 5, 2]) == 0
    assert list(r.distribution(3)) == [1, 0, 0, 0]
    assert_close(aw.predict("1+s+g", 12, 3, start={2: 6}).variance, r.variance)


@pytest.mark.parametrize("precision", [None, 20, "rational"])
@pytest.mark.parametrize(
    ("kernel", "N", "last_t"),
    [
        ("(s-g)^2/(s+g)", 10, 0),
        ("0", 10, 0),
        (lambda s, g: int(min(s, g) == 1), 10, 5),
        (lambda s, g: int(s != g or s == 1), 12, 6),
    ],
)
def test_a_process_is_refused_from_the_first_step_at_which_it_can_stick(
    kernel, N, last_t, precision
):
    assert sum(aw.predict(kernel, N, last_t, precision=precision).mean) == pytest.approx(N - last_t)
    with pytest.raises(aw.StuckError, match=f"at t = {last_t},"):
        aw.predict(kernel, N, last_t + 1, precision=precision)


def test_zeros_that_block_nothing_are_fine():
    def rate(s, g):
        return int(s != g or s == 1)

    expected = brute_force(rate, [1] * 11, 8, normalise_each_step=False)
    assert aw.predict(rate, 11, 8).mean[4] == pytest.approx(moments(expected, 4)[0])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"N": 0, "t": 0}, "N = 0"),
        ({"N": 10.5, "t": 1}, "N = 10.5"),
        ({"N": float("inf"), "t": 1}, "N = inf"),
        ({"N": 10}, "t = None"),
        ({"N": 10, "t": 10}, "from 0 to 9"),
        ({"N": 10**9, "t": 1}, "at most 10,000,000"),
        ({"N": 10**6, "t": 10**5}, "use simulate"),
        ({"N": 10**4, "t": 5000, "precision": 30}, "at most 2,000"),
        ({"N": 10, "t": 1, "precision": "high"}, "precision = 'high'"),
        ({"N": 10, "t": 1, "start": {2: 10}}, "has mass 20"),
        ({"t": 1, "start": {1: 2, 2: 2}}, "solve, simulate or mean_field"),
    ],
)
def test_bad_arguments_name_the_cause(arguments, message):
    with pytest.raises(aw.InputError, match=re.escape(message)):
        aw.predict("product", **arguments)


def test_a_result_says_what_it_lacks_and_never_overwrites(tmp_path):
    r = aw.predict("constant", 4, 2, precision="rational")
    with pytest.raises(ValueError, match="no standard error"):
        _ = r.stderr
    with pytest.raises(ValueError, match="k = 2 and N = 4"):
        r.probability([2, 1])
    text = io.StringIO()
    r.to_csv(text)
    assert text.getvalue().startswith("s,mean,std\n1,2/3,0.4714")
    path = tmp_path / "mine.csv"
    path.write_text("my work", encoding="utf-8")
    with pytest.raises(ValueError, match="overwrite=True"):
        r.to_csv(path)
    assert path.read_text(encoding="utf-8") == "my work"
    assert "<td>2/3</td>" in r._repr_html_()


@pytest.mark.parametrize("bump", ["100exp(-(s+g-40)^2)", "100/(1 + (s+g-40)^60)"])
def test_a_kernel_that_is_constant_but_for_a_narrow_bump_is_not_taken_for_constant(bump):
    K = aw.kernel(f"1 + {bump}")
    r = aw.predict(K, 1000, 950)
    assert not r.is_exact
    assert r.mean[40] > 5 * closed_forms.constant_mean(1000, 50, 40)
    assert aw.predict("sqrt(2)(s+g) + pi", 100_000, 90_000).is_exact
