"""The harness notices the faults that a notebook hides."""

import pytest


def test_an_exception_in_a_callback_fails_the_test(notebook):
    plot = notebook.show("w = aw.MomentPlot(N=9, runs=0); w.observe(lambda _: 1 / 0, 't'); w")
    with pytest.raises(AssertionError, match="ZeroDivisionError"):
        plot.press("merges t", "ArrowRight")


def test_an_error_in_the_page_fails_the_test(notebook):
    notebook.page.evaluate("setTimeout(() => { throw new Error('on purpose'); })")
    with pytest.raises(AssertionError, match="on purpose"):
        notebook.settle()
