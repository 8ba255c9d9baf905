"""What a release pickled loads whole, and the calls that made it still give the same numbers."""

import base64
import copy
import json
import pickle

import pytest

import aggwidgets as aw

from . import describe

RECORDS = [
    pytest.param(code, record, id=f"{release.name}-{code}")
    for release in describe.RELEASES
    for code, record in json.loads((release / "pickles.json").read_bytes()).items()
]
each_record = pytest.mark.parametrize(("code", "record"), RECORDS)
WORDING = {"verdict", "warnings", "latex", "method", "models", "reference", "meaning"}


def assert_holds(then, now, where):
    """All that could be read then reads the same now. There may be more, and words may differ."""
    if isinstance(then, dict):
        for name in then:
            assert name in now, f"{where}.{name} has gone"
            if name in WORDING:
                assert bool(now[name]) == bool(then[name]), f"{where}.{name}"
            else:
                assert_holds(then[name], now[name], f"{where}.{name}")
    elif isinstance(then, list):
        for i, (old, new) in enumerate(zip(then, now, strict=True)):
            assert_holds(old, new, f"{where}[{i}]")
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=1e-9, abs=1e-13, nan_ok=True), where
    else:
        assert now == then, where


@each_record
def test_a_pickle_loads_whole_and_can_be_shown_copied_and_saved_again(code, record):
    loaded = pickle.loads(base64.b64decode(record["pickle"]))
    # Attributes that are newer than the pickle are read too, so each needs a default.
    assert_holds(record["facts"], describe.facts(loaded), code)
    assert repr(loaded)
    assert getattr(loaded, "_repr_html_", lambda: "none")()
    for again in copy.deepcopy(loaded), pickle.loads(pickle.dumps(loaded)):
        assert_holds(record["facts"], describe.facts(again), code)
    fresh = describe.made(code)
    missing = set(describe.facts(fresh)) - set(dir(loaded)) - set(describe.facts(loaded))
    assert not missing, "give these a default in the class"


@each_record
def test_the_same_call_gives_the_same_numbers(code, record):
    then, made = dict(record["facts"]), describe.made(code)
    if code.startswith("aw.fit("):
        assert_same_curve(then.pop("log_likelihood"), then.pop("profile"), made)
    assert_holds(then, describe.facts(made), code)


def assert_same_curve(top, profile, fitted):
    """A fit may try other values along the same curve. In 0.2.0 its ln P was read off that curve,
    to within the 0.001 that the smoothing allowed, and wasn't worked out for the best kernel.
    """
    assert fitted.log_likelihood == pytest.approx(top, abs=1e-3)
    [(name, old)] = profile.items()
    for xs, values in old, fitted.profile[name]:
        assert (xs[0], xs[-1]) == fitted.ranges[name]
        for x, value in zip(xs, values, strict=True):
            K = aw.kernel(fitted.kernel, **{name: x})
            total = sum(aw.log_likelihood(state, K).value for state in fitted.states)
            assert total == pytest.approx(value, rel=1e-9)
