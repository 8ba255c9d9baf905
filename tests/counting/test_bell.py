import subprocess
import sys
from fractions import Fraction
from math import comb, factorial, perm, prod

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import aggwidgets as aw
from aggwidgets._precision import context

CASES = [(1, 1), (6, 1), (6, 3), (6, 6), (30, 8), (70, 41)]


def by_definition(N, k, x):
    """Eq. (A1)."""
    return sum(
        aw.count_partitions(state) * prod(x[g - 1] for g in state.sizes)
        for state in aw.states(N, k)
    )


numbers = st.one_of(st.integers(-3, 3), st.fractions(-5, 5, max_denominator=9))


@given(st.integers(0, 12), st.integers(0, 6), st.lists(numbers, min_size=12, max_size=12))
def test_exact_values_match_the_definition_with_zeros_and_signs(N, k, x):
    assert aw.bell(N, k, x) == by_definition(N, k, x)


@pytest.mark.parametrize("zeros", range(1, 5))
def test_small_clusters_may_be_forbidden(zeros):
    x = [0] * zeros + list(range(2, 20))
    assert all(aw.bell(N, 3, x) == by_definition(N, 3, x) for N in range(18))


def test_the_edges():
    assert aw.bell(0, 0, []) == 1
    assert aw.bell(3, 0, []) == aw.bell(2, 3, []) == aw.bell(0, 2, []) == 0


@pytest.mark.parametrize(("N", "k"), [*CASES, (1234, 1200)])
def test_identities_a3_a5_a11_and_a12(N, k):
    signed = [(-1) ** (k - j) * comb(k, j) for j in range(k + 1)]
    stirling = sum(c * j**N for j, c in enumerate(signed)) // factorial(k)
    falling = sum(c * perm(j + k + N - 1, N) for j, c in enumerate(signed)) // factorial(k)
    assert aw.bell(N, k, lambda g: 1) == stirling
    assert aw.bell(N, k, lambda g: g ** (g - 1)) == comb(N - 1, k - 1) * N ** (N - k)
    assert aw.bell(N, k, factorial) == comb(N - 1, k - 1) * factorial(N) // factorial(k)
    assert aw.bell(N, k, lambda g: factorial(g) * g) == falling


@pytest.mark.parametrize(("N", "k"), [(5, 1), (6, 3), (9, 4)])
def test_identities_a4_and_a6_hold_for_symbols(N, k):
    a, b = sympy.symbols("a b")
    x = sympy.symbols(f"x1:{N + 1}")
    B = aw.bell(N, k, x)
    assert sympy.expand(sympy.bell(N, k, x)) == B
    for s in range(1, N + 1):
        assert B.diff(x[s - 1]) == comb(N, s) * aw.bell(N - s, k - 1, x)
    assert aw.bell(N, k, lambda g: a * b**g * x[g - 1]) == sympy.expand(a**k * b**N * B)


def test_symbols_give_one_term_for_each_state():
    assert len(aw.bell(30, 8, sympy.symbols("x1:24")).args) == aw.count_states(30, 8)


def test_expressions_mix_with_numbers_and_come_back_expanded():
    A = sympy.Symbol("A")
    x = [1, (A + 1) ** 2, Fraction(1, 3), 1 / A, sympy.sqrt(2), 0]
    assert aw.bell(8, 3, x) == sympy.expand(by_definition(8, 3, x))
    assert aw.bell(6, 3, [sympy.sqrt(2)] * 4) == 180 * sympy.sqrt(2)
    assert aw.bell(90, 20, sympy.factorial) == aw.bell(90, 20, factorial)


@pytest.mark.parametrize(("N", "k"), CASES)
def test_floats_and_mpf_are_right_to_their_own_precision(N, k):
    exact = aw.bell(N, k, lambda g: Fraction(g, 4))
    assert aw.bell(N, k, lambda g: g / 4) == float(exact)
    ctx, before = context(60), mpmath.mp.dps
    value = aw.bell(N, k, lambda g: ctx.mpf(g) / 4)
    assert value.context is ctx and mpmath.mp.dps == before
    assert abs(value * exact.denominator / exact.numerator - 1) < 1e-59


def test_numpy_integers_do_not_overflow():
    value = aw.bell(60, 8, np.arange(1, 60))
    assert type(value) is int and value == comb(60, 8) * 8**52


def test_numbers_do_not_load_sympy():
    code = "import sys, aggwidgets as aw; aw.bell(3, 2, [1, .5]); sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("N", "k", "x", "words"),
    [
        (6, 3, [1, 1, 1], "give x_1 to x_4"),
        (6, 3, "1111", "give a list"),
        (6, 3, {1: 1, 2: 1, 3: 1, 4: 1}, "give a list"),
        (6, 3, [1, "a", 1, 1], "x_2 = 'a'"),
        (6, 3, [1, 1, float("nan"), 1], "x_3 = nan"),
        (6.5, 3, [1] * 4, "N = 6.5"),
        (200, 150, [1e9] * 51, "a float can't hold"),
        (10**6, 3, factorial, "too long"),
        (10**9, 10**9 - 3, [3] * 4, "too long"),
        (100, 20, sympy.symbols("x1:90"), "terms"),
    ],
)
def test_bad_arguments_are_refused_with_the_way_out(N, k, x, words):
    with pytest.raises(aw.InputError, match=words):
        aw.bell(N, k, x)
