"""Kernels as people have them: in LaTeX, in other letters, in SymPy, as tables and as sums."""

import math
import pickle
import re
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy

import aggwidgets as aw
from aggwidgets.kernels._lookup import kernel_for_typing

CATALOGUE = aw.catalogue()
SIZES = np.arange(1, 13)
s, g, u, v, a = sympy.symbols("s g u v a", positive=True)


def table(K):
    return K(SIZES[:, None], SIZES)


def same(K, function):
    expected = [[float(function(int(x), int(y))) for y in SIZES] for x in SIZES]
    return table(K) == pytest.approx(np.array(expected), rel=1e-12)


# The value of each at (s, g) = (4, 9), worked by hand.
TYPED = {
    r"\frac{1}{s}+\frac{1}{g}": Fraction(13, 36),
    "\frac1s + \frac1g": Fraction(13, 36),
    r"$K(s,g) = \left(\sqrt{s}+\sqrt g\right)^{2}$": 25,
    r"\[ K_{i,j} \propto \lvert i-j \rvert + \min\{i, j\} \]": 9,
    r"\sqrt[3]{6sg} \cdot \binom{s+g}{2}": 468,
    r"\left\lfloor \dfrac{sg}{5} \right\rfloor \times 2": 14,
    r"\begin{cases} sg & \text{if } s+g < 10 \\ s+g, & \text{otherwise} \end{cases}": 13,
    **dict.fromkeys(["u+v", "x + y", "m1+m2", "s1+s2", "m_1 + m_2", "v₁+v₂", "v + v'", "X+Y"], 13),
    **dict.fromkeys(["m_i + m_j", "n+m", "a+b", r"x_{1}+x_{2}", "lambda p, w: p + w"], 13),
    **dict.fromkeys(["K(x,y)=x+y", "β(u, v) = u + v", "K(w,z) := w+z", "K_{mn} = m + n"], 13),
    "K(x,y) = s + g": 13,
    "sqrt(uv) + max(u, v)": 15,
    "m1m2": 36,
    "K(u, v) = (uv)^a, a = 1/2": 6,
    "np.power(s*g, 0.5)": 6,
    "np.maximum(s, g) + numpy.minimum(s, g)": 13,
    "np.max([s, g]) + np.square(np.absolute(s - g))": 34,
    "np.where(s == g, 1, 1/np.abs(s - g))": Fraction(1, 5),
    "1 if s > 5 and g > 5 else 2": 2,
    "1 + (3 < min(s, g) <= 4)": 2,
    "np.mod(s + g, 5) + (s + g)//2": 9,
}


@pytest.mark.parametrize("text", TYPED)
def test_a_formula_is_read_and_so_are_its_own_text_and_latex(text):
    K = aw.kernel(text)
    assert K.exact(4, 9) == TYPED[text]
    assert K(4, 9) == pytest.approx(float(TYPED[text]), rel=1e-13)
    for again in (K.formula, K.latex):
        assert table(aw.kernel(again, **K.parameters)) == pytest.approx(table(K), rel=1e-13)


@pytest.mark.parametrize("name", CATALOGUE)
def test_a_catalogue_kernel_is_read_from_its_latex_and_from_sympy(name):
    K = CATALOGUE[name]
    forms = [aw.kernel(K.latex, **K.parameters), aw.kernel(K._repr_latex_())]
    forms += [aw.kernel(K.latex)] if "\\" in K.latex else []  # "A + s + g" is any typed formula.
    for other in [*forms, aw.kernel(K.symbolic())]:
        assert table(other) == pytest.approx(table(K), rel=1e-11)


@pytest.mark.parametrize(
    ("text", "name"),
    [("(sg)^λ", "lambda"), ("(sg)^gamma", "gamma"), (r"(uv)^{\nu}", "nu"), ("(sg)^\beta", "beta")],
)
def test_a_greek_letter_is_a_parameter(text, name):
    assert kernel_for_typing(text, {name: 2}).exact(2, 3) == 36
    with pytest.raises(aw.KernelError) as refusal:
        aw.kernel(text)
    advised = re.search(r"as in (\w+)=2", str(refusal.value))[1]
    K = aw.kernel(text, **{advised: 2})
    assert advised != "lambda" and K.parameters == {name: 2}
    assert K.with_parameters(**{advised: 1}).exact(2, 3) == 6


@pytest.mark.parametrize(
    ("expression", "function"),
    [
        ((s + g) ** 2 / 3, lambda x, y: (x + y) ** 2 / 3),
        (1 / u + 1 / v + 0.1 * sympy.sqrt(u * v), lambda x, y: 1 / x + 1 / y + (x * y) ** 0.5 / 10),
        (sympy.exp(-sympy.Abs(s - g)) * sympy.pi, lambda x, y: math.exp(-abs(x - y)) * math.pi),
        (sympy.Lambda((a, v), sympy.Max(a, v)), max),
        (sympy.Eq(sympy.Function("K")(s, g), s * g), lambda x, y: x * y),
        (sympy.Integer(2), lambda x, y: 2),
        (
            sympy.Piecewise((1, sympy.Eq(s, g)), (2, (s > 5) | (g > 5)), (1 / abs(s - g), True)),
            lambda x, y: 1 if x == y else 2 if max(x, y) > 5 else 1 / abs(x - y),
        ),
        (1 + sympy.Heaviside(s + g - 6), lambda x, y: 1.5 + np.sign(x + y - 6) / 2),
    ],
    ids=range(8),
)
def test_a_sympy_expression_is_a_kernel_with_a_formula(expression, function):
    K = aw.kernel(expression)
    assert same(K, function) and same(aw.kernel(K.formula), function)
    assert same(pickle.loads(pickle.dumps(K)), function)


def test_a_formula_in_pieces_agrees_in_every_arithmetic():
    K = aw.kernel(
        "(sg)^400 if s^(1/3) + g^(1/3) <= 4 else 1/|s - 2|/|g - 2| if min(s,g) > 2 else 7"
    )
    logs = K.log_rates([8, 8, 2, 2], [8, 9, 2, 40])
    assert logs == pytest.approx(
        [400 * math.log(64), -math.log(42), 400 * math.log(4), math.log(7)]
    )
    assert K.exact(8, 8) == 64**400
    assert aw.kernel(a * s * g, a=2).exact(2, 3) == 12


ADDITIVE = SIZES[:, None] + SIZES
PAIRS = {(x, y): x + y for x in range(1, 8) for y in range(x, 9 - x)}


@pytest.mark.parametrize(
    "rates",
    [
        ADDITIVE[:7, :7],
        ADDITIVE.tolist(),
        np.pad(ADDITIVE, ((1, 0), (1, 0))),
        pd.DataFrame(ADDITIVE),
        pd.DataFrame(ADDITIVE, SIZES, SIZES).iloc[::-1],
        sympy.Matrix(ADDITIVE),
        PAIRS,
        {x: {y: x + y for y in range(1, 9)} for x in range(1, 9)},
    ],
    ids=range(8),
)
def test_a_table_gives_what_its_formula_does(rates):
    for solver in (aw.predict, aw.solve):
        assert solver(rates, 8, 6).mean == pytest.approx(solver("additive", 8, 6).mean, rel=1e-12)
    assert pickle.loads(pickle.dumps(aw.kernel(rates))).exact(5, 2) == 7


def test_a_table_serves_the_simulator_and_names_a_missing_pair():
    r, exact = aw.simulate(PAIRS, 8, 5, runs=4000, seed=1), aw.solve("additive", 8, 5)
    assert r.mean == pytest.approx(exact.mean, abs=0.06)  # Over four standard errors.
    for rates in (PAIRS, ADDITIVE[:3, :3]):
        with pytest.raises(aw.KernelError, match="no rate for the sizes"):
            aw.predict(rates, 20, 15)


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        (np.ones((2, 3)), "square"),
        ([1, 2], "square"),
        (["constant", "additive"], "square"),
        ([[1, 2], [3, 4]], "K(1, 2) = 2.0 but K(2, 1) = 3.0"),
        ([[1, -2], [-2, 4]], "K(1, 2) = -2.0"),
        ({(1, 2): 1, (2, 1): 2}, "symmetric"),
        ({(0, 1): 1}, "pair of sizes"),
        ({(1, 1): "fast"}, "finite number"),
        ({}, "empty"),
        (sympy.besselj(0, s * g), "besselj"),
        (a * s * g, "a=2"),
        ("(r1 + r2)^3", "s^(1/3) in place of r1"),
        ("u + 2v", "symmetric"),
        (r"\int sg", r"\int"),
        ("2 * (s+g) choose s", "C(n, k)"),
    ],
    ids=range(15),
)
def test_what_is_no_kernel_is_refused_with_the_cause(definition, message):
    with pytest.raises(aw.KernelError, match=re.escape(message)):
        aw.kernel(definition)


def test_kernels_combine_into_a_formula_that_keeps_their_parameters():
    continuum, turbulent = CATALOGUE["continuum"], CATALOGUE["turbulent"]
    K = continuum + 0.1 * turbulent
    assert same(K, lambda x, y: continuum(x, y) + 0.1 * turbulent(x, y))
    assert K.ranges["C"] == turbulent.ranges["C"]
    assert same(aw.kernel(K.formula, **K.parameters), K)
    assert same(aw.kernel(K.latex, **K.parameters), K)
    product, additive = CATALOGUE["product"], CATALOGUE["additive"]
    mixed = (np.float64(2) * product - 1) ** 2 / additive + 3 / product * Fraction(1, 3)
    assert mixed.exact(2, 3) == Fraction(121, 5) + Fraction(1, 6)
    assert sum([product, additive])._bilinear(100) == (0, 1, 1)
    with pytest.raises(aw.KernelError, match=r"aw\.kernel"):
        product + "additive"


def test_parameters_of_one_name_but_two_values_stay_apart():
    K = aw.kernel("condensation", A=2) + aw.kernel("constant_additive", A=5)
    assert K.parameters == {"A": 2, "A_2": 5}
    assert K.exact(1, 2) == 12 + 8


def test_a_function_combines_too_and_stays_exact():
    K = aw.kernel(max) / 3 + aw.kernel("sg")
    assert K.exact(2, 4) == Fraction(28, 3)
    expected = aw.predict("max(s,g)/3 + sg", 9, 5, precision=30).mean[1]
    assert abs(aw.predict(K, 9, 5, precision=30).mean[1] - expected) < 1e-28
    assert same(aw.kernel(max) * aw.kernel("sqrt(sg)"), lambda x, y: max(x, y) * (x * y) ** 0.5)


def test_the_kernels_of_shear_and_gravity_follow_from_the_drops_radii():
    def long(x, y):
        """In cm³/s, for drops of x and y monomers of radius 25 μm."""
        one = 4 / 3 * math.pi * 25e-4**3
        rate = 9.44e9 * one**2 * (x * x + y * y) if max(x, y) <= 8 else 5.78e3 * one * (x + y)
        return rate / (5.78e3 * one)

    r = np.cbrt(SIZES)[:, None]
    assert table(CATALOGUE["laminar_shear"]) == pytest.approx((r + r.T) ** 3)
    settling = table(aw.kernel("differential_settling", A=0))
    assert settling == pytest.approx((r + r.T) ** 2 * abs(r**2 - r.T**2))
    expected = [[long(x, y) for y in SIZES] for x in SIZES]
    assert table(CATALOGUE["long"]) == pytest.approx(np.array(expected), rel=5e-4)


@pytest.mark.parametrize("sizes", [{3, 2, 1}, frozenset([3, 2])])
def test_a_set_of_sizes_is_refused_since_it_drops_repeats(sizes):
    for use in (aw.State, aw.count_partitions, aw.solve("constant", 6, 3).probability):
        with pytest.raises(aw.InputError, match="drops repeated sizes"):
            use(sizes)
