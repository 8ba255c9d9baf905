"""What every solver's result can do."""

import copy
import io
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import aggwidgets as aw


def pickled(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("again", [pickled, copy.deepcopy, lambda r: pickled(pickled(r))])
@pytest.mark.parametrize("precision", [None, 40, "rational"])
@pytest.mark.parametrize("kernel", ["additive", "product", "linear_chain"])
@pytest.mark.parametrize("solver", [aw.predict, aw.solve])
def test_a_pickled_or_copied_result_gives_the_same_answers(solver, kernel, precision, again):
    r = solver(kernel, t=3, start={2: 6}, precision=precision)
    twin = again(r)
    assert repr(twin) == repr(r)
    assert list(twin.mean) == list(r.mean) and list(twin.std) == list(r.std)
    assert list(twin.distribution(2)) == list(r.distribution(2))
    assert twin.probability([6, 4, 2]) == r.probability([6, 4, 2]) > 0


def test_a_comparison_and_a_count_in_mpmath_can_be_pickled():
    ranking = aw.compare([4, 2, 1, 1], runs=0)
    assert list(pickled(ranking)) == list(ranking)
    x = aw.count_histories(6, "continuum")
    assert (pickled(x), str(pickled(x) / 3)) == (x, str(x / 3))


def test_the_csv_has_every_digit_of_a_long_fraction():
    r, file = aw.solve("1e-900 + sg(s+g)", N=9, t=7, precision="rational"), io.StringIO()
    r.to_csv(file)
    top, bottom = file.getvalue().splitlines()[1].split(",")[1].split("/")
    assert len(bottom) > 4300
    assert Fraction(Decimal(top)) / Fraction(Decimal(bottom)) == r.mean[1]


def test_what_cannot_take_a_csv_is_named(tmp_path):
    for path in (None, 5, io.BytesIO(), tmp_path / "absent" / "r.csv"):
        with pytest.raises(aw.InputError, match="path = "):
            aw.predict("constant", 5, 3).to_csv(path)


@pytest.mark.filterwarnings("error")
def test_a_whole_number_of_any_type_will_do_and_no_other():
    for N in (5.0, np.int8(5), np.float32(5), Fraction(5), mpmath.mpf(5)):
        assert aw.predict("constant", N, 3).k == 2
    for N in (True, 5.5, np.float64("inf"), float("nan"), mpmath.inf, "5"):
        with pytest.raises(aw.InputError, match="N = "):
            aw.predict("constant", N, 0)
