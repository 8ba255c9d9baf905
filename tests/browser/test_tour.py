"""The main job, end to end: `aggwidgets lab`, the tour, and a student at its plot and exercise."""

from playwright.sync_api import expect

import aggwidgets as aw

from .test_lessons import opened


def test_a_student_runs_the_tour_moves_t_types_kernels_and_answers(notebook):
    def singles(kernel, t):
        return f"{aw.predict(kernel, N=100, t=t).mean[1]:.4g}"

    assert notebook.landing == "00_tour.ipynb"
    with opened(notebook, notebook.landing):
        notebook.run_all()
        plot = notebook.widgets()[-1]
        assert singles("additive", 60) in plot.text

        before = plot.picture
        plot.press("merges t", "ArrowRight", times=2)
        assert singles("additive", 62) in plot.text and plot.picture != before

        before = plot.picture
        plot.type("K(s, g) =", "s - g")
        assert "isn't symmetric" in plot.message and plot.picture == before

        plot.type("K(s, g) =", "sqrt(s)sqrt(g)")
        assert plot.message == "" and singles("sqrt(s g)", 62) in plot.text

        for answer, reply in ("1/2", "✗ Not yet."), ("1/3", "✓ Right."):
            cell = notebook.run(f'check("two-dimers", {answer})')
            expect(cell.locator(".jp-OutputArea")).to_contain_text(reply)
