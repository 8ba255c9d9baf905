import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import aggwidgets as aw
from aggwidgets.solvers.scaling import _limit

RADIUS_0 = ("planetesimal", "planetesimal_runaway", "soot", "differential_settling")


@pytest.mark.parametrize("name", ["constant", "additive", "product"])
@pytest.mark.parametrize("t", [1, 2000, 4900, 5000, 5100, 8000, 9900, 9999])
def test_basic_kernels_tend_to_the_closed_forms_of_appendix_d(name, t):
    limit = aw.scaling_limit(name, 10_000, t)
    closed = aw.mean_field(name, 10_000, t, gel="stockmayer")
    assert_allclose(limit.c, closed.mean / 10_000, rtol=2e-6, atol=1e-16)
    assert limit.gel_mass == pytest.approx(closed.gel_mass, abs=1e-3)


def test_after_the_gel_point_the_limit_is_stockmayers_and_not_florys():
    limit = aw.scaling_limit("product", N=100, t=80)
    assert round(limit.c[1], 4) == 0.1472
    assert (limit.w_star, limit.G) == pytest.approx((1 / math.e, 1 / 2), rel=1e-7)
    assert "gel: 60" in repr(limit)


@pytest.mark.parametrize("t", [30, 90, 99])
def test_the_linear_chain_limit_follows_from_its_omega(t):
    # ξ_s = s/2^(s−1), so G = w/(1 − x)² with x = w/2, and the mean size is (1 + x)/(1 − x).
    theta, s = t / 100, np.arange(101)
    x = theta / (2 - theta)
    limit = aw.scaling_limit("linear_chain", 100, t)
    assert_allclose(limit.c, (1 - theta) * (1 - x) ** 2 * s * x ** (s - 1.0), rtol=1e-8)
    assert (limit.w_star, limit.radius) == pytest.approx((2 * x, 2), rel=1e-9)


@pytest.mark.parametrize("name", [name for name in aw.catalogue() if name not in RADIUS_0])
def test_predict_tends_to_the_limit_for_every_catalogue_kernel(name):
    limit = aw.scaling_limit(name, 10, 2).c[1:6]
    near, nearer = (aw.predict(name, N, N // 5).mean[1:6] / N - limit for N in (500, 2000))
    assert abs(nearer).max() < max(abs(near).max() / 2, 1e-12)
    assert abs(4 * nearer - near).max() / 3 < 1e-4  # What is left once the 1/N term is taken out.


@pytest.mark.parametrize(
    ("kernel", "theta"),
    [("free_molecular", 0.95), ("(sg)^0.75", 0.8), ("condensation", 0.9), ("min(s,g)^3", 0.8)],
)
def test_predict_extrapolates_to_the_limit_where_the_series_needs_its_tail(kernel, theta):
    a, b = (aw.predict(kernel, N, round(theta * N)).mean[1:4] / N for N in (2000, 4000))
    limit = aw.scaling_limit(kernel, 100, round(theta * 100))
    assert_allclose(2 * b - a, limit.c[1:4], rtol=1e-4)


def test_the_limit_solves_smoluchowskis_equations_only_where_the_method_is_exact():
    def gap(kernel):
        return abs(aw.scaling_limit(kernel, 100, 60).mean - aw.mean_field(kernel, 100, 60).mean)

    assert gap("constant_additive").max() < 1e-3
    assert gap("linear_chain")[1] > 1


def test_the_limit_holds_k_clusters_and_all_the_mass():
    limit = aw.scaling_limit("continuum", 100_000, 99_000)
    assert limit.mean.sum() == pytest.approx(1000, rel=1e-7)
    assert limit.mean @ np.arange(100_001) == pytest.approx(100_000, rel=1e-7)


@pytest.mark.parametrize(
    ("kernel", "radius"),
    [("additive", 1 / math.e), ("modified_product", 8 / 27), ("condensation", 4 / 27),
     ("turbulent", math.inf), ("max(0, 10-s-g)", math.inf)],
)  # fmt: skip
def test_the_radius_is_that_of_the_closed_form(kernel, radius):
    assert aw.scaling_limit(kernel, 10, 2).radius == pytest.approx(radius, rel=1e-6)


@pytest.mark.parametrize(
    "kernel",
    [*RADIUS_0, "(sg)^2", "(s+g) log(s+g)", "2^min(s,g)", "1 + (s-1)(g-1)(s+g)",
     lambda s, g: (s + g) ** 1.01],
)  # fmt: skip
def test_a_series_of_radius_0_is_refused_with_the_reason(kernel):
    with pytest.raises(aw.KernelError, match=r"grows .* G\(w\) has radius 0.*predict"):
        aw.scaling_limit(kernel, 100, 10)


def test_terms_that_rise_again_past_those_summed_give_no_false_limit(monkeypatch):
    monkeypatch.setattr(_limit, "_TERMS", (256, 512))
    with pytest.raises(aw.OutOfReachError, match="hasn't settled"):
        aw.scaling_limit("1 + min((s+g)^2/10^6, s+g)", 100, 80)


def test_a_kernel_with_a_largest_cluster_is_refused_past_it(monkeypatch):
    monkeypatch.setattr(_limit, "_TERMS", (256, 512))
    with pytest.raises(aw.KernelError, match="no cluster larger than 9"):
        aw.scaling_limit("max(0, 10-s-g)", 100, 95)


def test_a_function_gives_the_same_limit_as_its_formula():
    function = aw.scaling_limit(lambda s, g: np.sqrt(s + g), 100, 70)
    assert_allclose(function.c, aw.scaling_limit("sqrt(s+g)", 100, 70).c, rtol=1e-10)


def test_before_any_merge_there_are_only_monomers():
    limit = aw.scaling_limit("product", 5, 0)
    assert limit.mean.tolist() == [0, 5, 0, 0, 0, 0]
    assert "w* = 0" in limit._repr_html_()
