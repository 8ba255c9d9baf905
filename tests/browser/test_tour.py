"""The main job, end to end: `aggwidgets lab`, lesson 00, and a student at its first plot."""

from playwright.sync_api import expect


def test_a_student_runs_the_tour_moves_t_and_types_kernels(notebook):
    assert notebook.landing == "00_tour.ipynb"
    notebook.open(notebook.landing)
    notebook.run_all()
    expect(notebook.root.locator(".jp-OutputArea-output img")).to_have_count(1)  # From aw.plot.
    plot = notebook.widgets()[0]
    assert "additive kernel, N = 100, t = 60" in plot.text and "Exact" in plot.text
    assert "theory 21.55 2.631 simulated 21." in plot.text

    before = plot.picture
    plot.press("merges t", "ArrowRight", times=2)
    assert "t = 62" in plot.text and plot.picture != before

    before = plot.picture
    plot.type("K(s, g) =", "s - g")
    assert "isn't symmetric" in plot.message and plot.picture == before

    plot.type("K(s, g) =", "sqrt(s)sqrt(g)")
    assert plot.message == "" and "Approximation" in plot.text
    assert "K = sqrt(s)sqrt(g), N = 100, t = 62" in plot.text and "…" not in plot.text
