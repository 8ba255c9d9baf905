"""The controls that all widgets share."""

import ipywidgets as ipw
import pytest

import aggwidgets as aw

from .using import control, parts


@pytest.mark.parametrize("t", [490, 496, 497, 498])
def test_plays_whole_steps_end_on_the_last_merge(t):
    w = aw.MomentPlot("constant", 500, t, runs=0)
    [play] = [part for part in parts(w) if isinstance(part, ipw.Play)]
    assert play.step == 4
    while play.value + play.step <= play.max:  # As the browser's timer does.
        play.value += play.step
    assert (w.t, w.message, play.value, play.max) == (499, "", 499, 499)
    w.close()


def test_a_number_box_refuses_what_is_not_whole_and_keeps_the_text():
    w = aw.MomentPlot("constant", 50, 5, runs=0)
    box = control(w, "mass N, typed")
    box.value = "12.7"
    assert (w.N, box.value) == (50, "12.7") and "12.7 won't do: give a whole number" in w.message
    box.value = "1,200"
    assert (w.N, box.value, w.message) == (1200, "1200", "")
    w.close()
