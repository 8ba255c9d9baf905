"""The main job, end to end: `aggwidgets lab`, the tour, and a student at its plot and exercise."""

import pytest
from playwright.sync_api import expect

import aggwidgets as aw

from .test_lessons import opened

SINGLES = "next(float(w.result.mean[1]) for w in Out.values() if isinstance(w, aw.MomentPlot))"


def test_a_student_runs_the_tour_moves_t_types_kernels_and_answers(notebook):
    def shows(kernel, t):
        return notebook.value(SINGLES) == pytest.approx(aw.predict(kernel, N=100, t=t).mean[1])

    assert notebook.landing == "00_tour.ipynb"
    with opened(notebook, notebook.landing):
        notebook.run_all()
        plot = notebook.widgets()[-1]
        assert "t = 60" in plot.text and "(exact)" in plot.text and shows("additive", 60)

        before = plot.picture
        plot.press("merges t", "ArrowRight", times=2)
        assert "t = 62" in plot.text and plot.picture != before and shows("additive", 62)

        before = plot.picture
        plot.type("K(s, g) =", "s - g")
        assert "isn't symmetric" in plot.message and plot.picture == before

        plot.type("K(s, g) =", "sqrt(s)sqrt(g)")
        assert plot.message == "" and "(approximate)" in plot.text and shows("(sg)^(1/2)", 62)

        for answer, reply in ("1/2", "Not yet"), ("1/3", "Right"):
            cell = notebook.run(f'check("two-dimers", {answer})')
            expect(cell.locator(".jp-OutputArea")).to_contain_text(reply)
