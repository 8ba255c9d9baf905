import csv
import math
import subprocess
import sys
from fractions import Fraction
from functools import partial
from xml.etree import ElementTree

import numpy as np
import pytest

import aggwidgets as aw
from aggwidgets.closed_forms._matching import in_table
from tests.widgets.shared import SharedChecks, click, control, page_text

KernelExplorer = partial(aw.KernelExplorer, reveal="all")


class TestKernelExplorer(SharedChecks):
    ceilings = {"N": 8}  # noqa: RUF012
    texts = ("100-s-g", "exp(sg)", "2(s+g)", "log(s+g)", "max(0, 6-s-g)")

    def make(self):
        return KernelExplorer(N=6)

    def same(self, shown, computed):
        if hasattr(shown, "total_variation"):
            return np.allclose(shown.total_variation, computed.total_variation, 1e-9, 1e-13)
        return super().same(shown, computed)


def opened(*arguments, **settings):
    widget = KernelExplorer(*arguments, **settings)
    widget.wait(60)
    return widget


def cells(widget):
    rects = ElementTree.fromstring(widget._session.scene.picture).iterfind(".//*[@data-key]")
    return {rect.get("data-key"): rect for rect in rects}


def test_it_opens_on_the_continuum_kernel_with_its_exponents_and_class():
    text = page_text(opened())
    assert "Homogeneous: λ = 0, μ = −1/3, ν = 1/3." in text and "Class III" in text
    assert "no closed form" in text and "furthest off" in text


def test_a_cell_is_lighter_the_faster_its_pair_merges():
    found = cells(opened("product", N=4))
    assert found["pair:3 4"][0].text == "K(3, 4) = 12"
    assert found["pair:3 4"].get("fill") == found["pair:2 6"].get("fill")
    greens = [int(found[f"pair:{s} {s}"].get("fill")[3:5], 16) for s in range(1, 13)]
    assert greens == sorted(set(greens))


def test_a_click_on_a_cell_works_out_its_rate_and_moves_the_sliders():
    w = opened("condensation", N=4)
    click(w, "pair:3 5")
    assert (w.s, w.g, control(w, "size s").value) == (3, 5, 3)
    assert "K(3,5)=24" in page_text(w) and "≈3.208" in page_text(w)  # 7 · 11 / 24


def test_doubling_sizes_reach_2048():
    w = opened("additive", N=4, sizes="doubling")
    click(w, "pair:2048 4")
    assert "K(2048,4)=2,052" in page_text(w)


def test_the_error_is_zero_for_the_additive_kernel_and_the_known_one_for_the_product():
    w = opened("additive", N=5)
    assert "0 at every t" in page_text(w) and "true probability" in page_text(w)
    w.kernel = "product"
    w.wait(60)
    assert w.result["error"].total_variation[3] == pytest.approx(31 / 42 - 8 / 11)
    assert "t=3: it puts 1.08%" in page_text(w)


def test_omega_is_exact_where_the_kernel_is_rational():
    w = opened("constant", N=4)
    assert list(w.result["omega"][1:5]) == [1, 1, Fraction(3, 2), 3]
    assert "15/2" in page_text(w) and "the constant kernel" in page_text(w)


@pytest.mark.parametrize(
    "kernel",
    [*aw.closed_forms.SOLVED, "fibrin", "milk", "g*s", "3 + 2(s+g)", "sqrt(2)", "sqrt(1/s + 1/g)",
     lambda s, g: (s + g) / 2],
)  # fmt: skip
def test_a_kernel_of_table_i_gets_its_closed_form_however_it_is_written(kernel):
    match = in_table(aw.kernel(kernel))
    closed = [match.omega(g) for g in range(1, 13)]
    assert closed == pytest.approx(aw.omega(kernel, 12)[1:], rel=1e-10)


@pytest.mark.parametrize("kernel", ["continuum", "spouge", "min(s + g, 50)", "|s-g|", "100-s-g"])
def test_other_kernels_get_no_closed_form(kernel):
    assert in_table(aw.kernel(kernel)) is None


def test_every_catalogue_kernel_is_drawn_without_complaint():
    w = opened(N=5, sizes="doubling")
    for name in aw.catalogue():
        w.kernel = name
        w.wait(60)
        assert w.message == "" and w.result["exponents"].kernel.name == name
        assert "\\" not in page_text(w) and "nan" not in w._session.scene.picture
    assert "Not homogeneous" in page_text(opened("turbulent", N=4))


def test_a_kernel_that_gets_stuck_keeps_its_heat_map_and_says_why_it_has_no_error():
    w = opened("|s-g|", N=6)
    assert w.result["error"] is None and "gets stuck" in w.message
    assert cells(w)["pair:2 2"][0].text == "K(2, 2) = 0"


def test_a_kernel_that_turns_negative_has_no_exponents_but_the_rest():
    w = opened("100 - s - g", N=6)
    assert w.result["exponents"] is None and "negative at large sizes" in w.message
    assert w.result["error"] is not None


def test_a_parameter_past_the_range_of_a_float_is_written_out():
    w = opened(aw.kernel("a(s+g)", a="1e400"), N=4)
    assert "a=1×10400" in page_text(w).replace(" ", "")


def test_a_rate_of_0_at_a_large_size_matches_no_closed_form():
    assert in_table(aw.kernel("condensation", A=-1000)) is None


def test_the_error_for_an_old_n_is_never_shown():
    w = opened(N=6)
    w.N = 26
    assert w.result["error"] is None or w.result["error"].N == 26
    w.wait(60)
    assert w.result["error"].N == 26


def test_the_csv_holds_the_rates_the_weights_and_the_error(tmp_path):
    opened("product", N=5).save(tmp_path / "k.csv")
    with (tmp_path / "k.csv").open(encoding="utf-8") as file:
        rows = {tuple(row[:4]): row[4] for row in csv.reader(file)}
    assert float(rows["K", "3", "4", ""]) == 12 and float(rows["omega", "", "5", ""]) == 125
    assert math.isclose(float(rows["error_total_variation", "", "", "3"]), 31 / 42 - 8 / 11)


@pytest.mark.parametrize(
    "text, rate",
    [
        (r"\frac{1}{s}+\frac{1}{g}", 5 / 6),
        ("K(x,y)=x+y", 5),
        ("m1*m2", 6),
        ("(sg)^λ", 6),
        ("np.maximum(s, g)", 3),
    ],
)
def test_the_box_reads_a_kernel_as_people_write_it(text, rate):
    w = KernelExplorer(N=4)
    control(w, "K(s, g) =").value = text
    w.wait(60)
    assert w.message == "" and float(w.kernel(2, 3)) == pytest.approx(rate)
    assert "\\" not in w._session.scene.panel


@pytest.mark.parametrize(
    "K",
    [
        lambda: aw.kernel("continuum") + 0.1 * aw.kernel("turbulent"),
        lambda: [[1 + s * g for s in range(6)] for g in range(6)],
    ],
)
def test_a_sum_of_kernels_and_a_table_of_rates_are_drawn(K):
    w = aw.MomentPlot(K(), N=6, t=3, runs=0, reveal="all")
    assert w.message == "" and "\\" not in w._session.scene.formula
    assert w.result.mean == pytest.approx(aw.predict(K(), 6, 3).mean)


def test_the_default_widget_loads_no_heavy_library():
    code = (
        "import sys, aggwidgets as aw; aw.KernelExplorer().wait(); "
        "print(sorted({'numba', 'sympy', 'scipy', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "[]"
