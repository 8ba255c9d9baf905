import math
from collections import Counter
from fractions import Fraction

import cloudpickle
import mpmath
import numpy as np
import pytest
import sympy
from matplotlib.mathtext import MathTextParser

import aggwidgets as aw
from aggwidgets._precision import context

CATALOGUE = aw.catalogue()
AWKWARD = [
    "(sg)^500",
    "exp(-sg) + exp(-2sg)",
    "(1 + 1e-30sg) - 1",
    "1 - exp(-sg/10^9)",
    "|s^(1/3) - g^(1/3)| + 1e-9",
    "floor(s^(1/3)) + floor(g^(1/3))",
    "floor((s + g)/2) + ceil(sg/49)",
    "max(exp(s), exp(g)) / min(exp(-s), exp(-g))",
    "log(1 + exp(s+g)) cbrt(sg)",
    "s!g!/C(s+g, s)",
    "1e-400 (2 + sin(pi sg/7)) tanh(sg) log2(s+g) log10(s+g)",
    "1 + cos(pi(s+g)) + 1e-30",
    "sin(sg)^2 + cos(sg)^2 tan(s+g)^2",
    "|sin(pi(s+g)/3)| + |cos(pi |s-g|/2)| + 1e-20 min(s, g)",
]


def test_the_catalogue_has_every_kernel_of_the_review():
    assert list(Counter(K.group for K in CATALOGUE.values()).values()) == [8, 12, 3, 4, 9, 3]
    assert all(K.models and K.reference and K.formula for K in CATALOGUE.values())


@pytest.mark.parametrize("text", [*CATALOGUE, *AWKWARD])
def test_numpy_mpmath_and_sympy_agree(text):
    K, ctx = aw.kernel(text), context(40)
    pairs = [(2, 3), (64, 27), (900, 899)]
    for (s, g), log_rate in zip(pairs, K.log_rates(*np.transpose(pairs)), strict=True):
        value = K.symbolic().subs({"s": s, "g": g}).evalf(45, maxn=500)
        expected = ctx.mpf(value._mpf_)
        assert abs(K._mp(ctx, s, g) / expected - 1) < 1e-38
        assert log_rate == pytest.approx(float(ctx.log(expected)), rel=1e-13, abs=1e-11)
    assert MathTextParser("path").parse(f"${K.latex}$").width > 0


@pytest.mark.parametrize("name", CATALOGUE)
def test_each_slider_end_gives_a_process_that_runs(name):
    K = CATALOGUE[name]
    for parameter, limits in K.ranges.items():
        assert limits.low <= limits.default <= limits.high
        for value in (limits.low, limits.high):
            r = aw.predict(K.with_parameters(**{parameter: value}), 20, 15)
            assert r.mean.sum() == pytest.approx(5)
    assert aw.kernel(K.formula, **K.parameters)(5, 7) == K(5, 7) > 0


def test_long_arrays_give_the_same_rates_as_single_pairs():
    K = CATALOGUE["transition"]
    s, g = np.random.default_rng(1).integers(1, 30, (2, 1000))
    assert K(s, g) == pytest.approx([K(*pair) for pair in zip(s, g, strict=True)], rel=1e-14)


@pytest.mark.parametrize(
    "text",
    [
        *AWKWARD,
        "1 + (-1)^(s+g) + 1e-20 sg",
        "(1 + 1e-30 (floor(sg/5) + max(s, g))) - 1",
        "(1 + 1e-30 (s - g)^2) - 1",
        "(1 + 1e-30 pi) - 1",
    ],
)
def test_a_table_in_float64_is_mpmaths_at_every_pair(text):
    K, sizes = aw.kernel(text), np.arange(1, 15)
    digits = [[K._digits(s, g, 53) for g in sizes.tolist()] for s in sizes.tolist()]
    expected = np.array([[float(x.context.log(x)) for x in row] for row in digits])
    assert K.log_rates(sizes[:, None], sizes) == pytest.approx(expected, rel=1e-13, abs=1e-10)


@pytest.mark.parametrize(("text", "calls"), [("1 + cos(pi(s+g))", 99), ("1 + sin(sg)^2", 0)])
def test_mpmath_is_asked_once_for_pairs_that_must_have_the_same_rate(text, calls, monkeypatch):
    K, sizes, asked = aw.kernel(text), np.arange(1, 101), []
    digits = K._digits
    monkeypatch.setattr(K, "_digits", lambda *pair: asked.append(pair) or digits(*pair))
    K(sizes[:, None], sizes)
    assert len(asked) == calls  # One for each odd sum from 3 to 199.


@pytest.mark.parametrize(
    ("limit", "parameters"),
    [("continuum", {"Kn": 1e-7, "q": 1e-9}), ("free_molecular", {"Kn": 1e9, "q": 1e3})],
)
def test_the_transition_kernel_reaches_both_limits(limit, parameters):
    s, g = np.array([1, 1, 8, 300]), np.array([1, 50, 27, 2])
    ratio = aw.kernel("transition", **parameters)(s, g) / CATALOGUE[limit](s, g)
    assert ratio == pytest.approx(ratio[0], rel=1e-6)


def test_a_third_is_a_third_at_any_precision_and_mp_dps_is_untouched():
    with mpmath.workdps(7):
        assert abs(aw.kernel("(sg)^(1/3)")._mp(context(200), 3, 9) - 3) < 1e-199
        assert mpmath.mp.dps == 7


def test_a_difference_that_is_exactly_zero_gives_zero():
    assert aw.kernel("(sqrt(s)sqrt(g))^2 - sg + |s-g|")(7, 7) == 0


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        ("10 - s - g", "negative at K"),
        ("1/|s + g - 9|", "infinite"),
        ("sqrt(10 - s - g)", "undefined"),
        ("s^g^s^g + g^s^g^s", "too large"),
        ("s + g + max(s - 9, 0)", "symmetric"),
        (lambda s, g: 10 - s - g, "negative at K"),
        (lambda s, g: 1 / abs(s + g - 9), "infinite"),
        (lambda s, g: np.sqrt(10 - s - g), "undefined"),
        (lambda s, g: s + g + (s > 9), "symmetric"),
        (lambda s, g: np.exp(-20.0 * s * g), "underflows"),
        (lambda s, g: ([1] * 9)[s + g], "IndexError"),
    ],
)
def test_faults_count_only_on_the_sizes_in_use(definition, message):
    assert aw.predict(definition, 30, 2).mean.sum() == pytest.approx(28)
    with pytest.raises(aw.KernelError, match=message):
        aw.predict(definition, 30, 25)


@pytest.mark.parametrize(
    ("function", "formula"),
    [
        (lambda s, g: max(s, g), "max(s, g)"),
        (lambda s, g: np.max([s, g]), "max(s, g)"),
        (lambda s, g: math.comb(s + g, s), "C(s+g, s)"),
        (lambda s, g: (s * g) ** 5, "(sg)^5"),
        (lambda s, g: (s * g) ** 90, "(sg)^90"),
        (lambda s, g: 1 / s + 1 / g, "1/s + 1/g"),
        (lambda s, g: 1, "1"),
    ],
)
def test_functions_agree_with_formulas(function, formula):
    s, g = np.array([1, 2, 9000]), np.array([3, 2, 40])
    K, twin = aw.kernel(function), aw.kernel(formula)
    assert K.log_rates(s, g) == pytest.approx(twin.log_rates(s, g), rel=1e-11)
    assert K.exact(3, 7) == twin.exact(3, 7)


def test_a_function_in_floats_is_not_passed_off_as_exact():
    K = aw.kernel(lambda s, g: math.sqrt(s * g))
    with pytest.raises(aw.KernelError, match="isn't rational"):
        aw.predict(K, 6, 3, precision="rational")
    with pytest.warns(UserWarning, match="15 digits"):
        aw.predict(K, 6, 3, precision=50)


def test_a_function_that_reads_a_changed_variable_is_not_cached():
    power = 0
    K = aw.kernel(lambda s, g: (s * g) ** power)
    assert aw.predict(K, 5, 3).probability([4, 1]) == pytest.approx(1 / 2)
    power = 1
    assert aw.predict(K, 5, 3).probability([4, 1]) == pytest.approx(8 / 11)


def test_a_kernel_survives_pickling_and_its_repr_rebuilds_it():
    K = aw.kernel("(s+g)^a / pi", a=Fraction(1, 3))
    assert cloudpickle.loads(cloudpickle.dumps(K)) == K
    assert repr(K) == 'aw.kernel("(s+g)^a / pi", a="1/3")'
    assert K.symbolic() == sympy.cbrt(sum(sympy.symbols("s g"))) / sympy.pi


@pytest.mark.parametrize("size", [0, -1, 1.5, "2", None])
def test_sizes_are_whole_numbers(size):
    with pytest.raises(aw.InputError, match="whole numbers"):
        CATALOGUE["additive"](size, 1)


def test_a_huge_exponent_does_not_magnify_rounding():
    assert aw.kernel("(1 + 1/(sg)^5)^((sg)^5)")(900, 899) == pytest.approx(np.e, rel=1e-14)


def test_0_and_1_take_an_exponent_of_any_size():
    assert aw.kernel("(s-s)^gamma(sg) + (s/s)^gamma(sg)")(5000, 5000) == 1


def test_a_changed_copy_hashes_like_the_kernel_that_it_equals():
    K = aw.kernel("condensation", A=1)
    names = {K: "one", aw.kernel("condensation", A=2): "two"}
    assert names[K.with_parameters(A=2)] == "two"
