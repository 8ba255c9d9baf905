import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import aggwidgets as aw

# λ and ν, read off each formula by hand at the default parameters.
BY_HAND = {
    "constant": (0, 0), "product": (2, 1), "additive": (1, 1), "linear_chain": (-1, 0),
    "condensation": (2, 1), "constant_additive": (1, 1), "disassortative": (0, 1),
    "modified_product": (2, 1), "inverse_sum_constant": (0, 0), "inverse_sum": (-1, -1),
    "power_of_sum": (1 / 2, 1 / 2), "power_condensation": (1, 1 / 2), "inverse_product": (-2, -1),
    "inverse_constant_product": (-2, -1), "electrorheological": (0, 1 / 2), "spouge": (2, 1),
    "berry": (1, 1), "sum_of_powers": (1, 1), "fournier_laurencot": (1 / 4, 1 / 2),
    "modulus": (1, 1), "planetesimal_early": (2 / 3, 2 / 3), "planetesimal_runaway": (4 / 3, 4 / 3),
    "planetesimal": (4 / 3, 4 / 3), "continuum": (0, 1 / 3), "free_molecular": (1 / 6, 2 / 3),
    "transition": (0, 1 / 3), "transition_harmonic": (0, 1 / 3), "dust_ballistic": (0.4, 0.9),
    "dust_diffusive": (1 / 1.8 - 0.91, 1 / 1.8), "saturn_rings": (2 / 3, 1 / 3),
    "protein": (2 - 2 / 1.8, 1), "magnetorheological": (-1 / 2, 0), "fibrin": (2, 1),
    "milk": (2, 1), "soot": (2 / 1.8 - 1 / 2, 2 / 1.8), "turbulent": (None, 7 / 9),
}  # fmt: skip


@pytest.mark.parametrize("name", BY_HAND)
def test_catalogue_exponents_are_those_of_the_formulas(name):
    e = aw.exponents(name)
    assert (e.lambda_, e.nu) == pytest.approx(BY_HAND[name], abs=1e-8)


@pytest.mark.parametrize(
    ("name", "mu", "class_", "gels"),
    [("product", 1, "I", True), ("constant", 0, "II", False), ("additive", 0, "II", False),
     ("linear_chain", -1, "III", False)],
)  # fmt: skip
def test_the_examples_of_appendix_c_fall_in_its_classes(name, mu, class_, gels):
    e = aw.exponents(name)
    assert (e.mu, e.class_, e.gels, e.gels_at_once) == (mu, class_, gels, False)
    assert e.is_homogeneous


@given(st.integers(-40, 40), st.integers(-40, 40))
def test_a_symmetrised_monomial_gives_back_its_powers(a, b):
    mu, nu = sorted([a / 20, b / 20])
    e = aw.exponents(aw.kernel("s^a g^b + g^a s^b", a=mu, b=nu))
    assert (e.lambda_, e.mu, e.nu) == pytest.approx((mu + nu, mu, nu), abs=1e-8)
    assert e.is_homogeneous
    assert e.class_ == ("I" if mu > 0 else "II" if mu == 0 else "III")
    assert e.gels == (a + b > 20 or nu > 1)


@pytest.mark.parametrize(
    ("function", "lambda_", "nu"),
    [
        (lambda s, g: max(s, g), 1, 1),
        (lambda s, g: np.cbrt(s * g) + 1, 2 / 3, 1 / 3),
        (lambda s, g: math.sqrt(s + g) + 1, 1 / 2, 1 / 2),
        (lambda s, g: (np.cbrt(s) + np.cbrt(g)) ** 2 * np.sqrt(1 / s + 1 / g), 1 / 6, 2 / 3),
        (lambda s, g: (s + g) // 2, 1, 1),
    ],
)
def test_functions_have_exponents_too(function, lambda_, nu):
    e = aw.exponents(function)
    assert (e.lambda_, e.nu) == pytest.approx((lambda_, nu), abs=1e-6)


def test_a_function_that_loops_over_the_sizes_is_not_given_huge_ones():
    seen = []

    def triangle(s, g):
        seen.append(int(s + g))
        assert seen[-1] < 2**30
        return sum(range(seen[-1]))

    assert aw.exponents(triangle).gels_at_once
    assert max(seen) < 2**30


def test_a_kernel_with_an_offset_is_homogeneous_only_at_large_sizes():
    e = aw.exponents("1 + s + g")
    assert (e.lambda_, e.is_homogeneous) == (1, False)
    assert "Not homogeneous, but" in repr(e)
    assert aw.exponents(aw.kernel("constant_additive", A=0)).is_homogeneous


@pytest.mark.parametrize(
    "kernel",
    ["turbulent", "log(s+g)", "2 + sin(s+g)", "max(0, 10-s-g)", "2^min(s,g)",
     lambda s, g: math.exp(-s - g)],
)  # fmt: skip
def test_a_kernel_that_follows_no_power_is_not_homogeneous(kernel):
    e = aw.exponents(kernel)
    assert (e.lambda_, e.mu, e.class_, e.gels, e.is_homogeneous) == (None, None, None, None, False)
    assert "Not homogeneous, even at large sizes" in repr(e)


@pytest.mark.parametrize(
    "kernel",
    [
        "planetesimal",
        "soot",
        "(s+g)^1.01",
        "(s+g)^1.1 log(s+g)",
        "exp(s+g)",
        lambda s, g: 2 ** (s + g),
    ],
)
def test_a_rate_that_outgrows_the_size_gels_at_once(kernel):
    e = aw.exponents(kernel)
    assert e.gels and e.gels_at_once


@pytest.mark.parametrize(
    ("kernel", "gels"),
    [
        *((f"(s+g) log(s+g)^{power}", None) for power in (0.01, 0.5, 1, 3)),
        ("(s+g) log(log(s+g+9))", None),
        ("(s+g) exp(sqrt(log(s+g)))", None),
        ("sg log(s+g)", True),  # It is above a multiple of the product kernel.
    ],
)
def test_slopes_cannot_decide_a_rate_that_outgrows_the_size_by_less_than_a_power(kernel, gels):
    e = aw.exponents(kernel)
    assert (e.gels, e.gels_at_once) == (gels, None)
    assert "slopes can't decide" in repr(e) and "gels at once" not in repr(e)


@pytest.mark.parametrize(
    ("kernel", "words"),
    [("100 - s - g", "negative"), (lambda s, g: np.ones((50, 50))[s, g], "can't be evaluated")],
)
def test_a_kernel_that_is_no_rate_at_large_sizes_is_refused(kernel, words):
    with pytest.raises(aw.KernelError, match=words):
        aw.exponents(kernel)


def test_the_display_gives_fractions_and_escapes_the_kernels_name():
    def function(s, g):
        return (s * g) ** (1 / 3)

    function.__name__ = "<b>"
    html = aw.exponents(function)._repr_html_()
    assert "λ = 2/3, μ = 1/3, ν = 1/3" in html and "Class I " in html and "<b>" not in html
