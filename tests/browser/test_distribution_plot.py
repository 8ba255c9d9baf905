def test_a_student_changes_the_size_the_scale_and_the_kernel(notebook):
    plot = notebook.show("w = aw.DistributionPlot(runs=1000, reveal='all'); w")
    assert "constant kernel, N = 100, t = 20" in plot.text
    assert "simulated, 1,000 runs" in plot.text and "for few clusters" in plot.text
    plot.slide("monomers N", 5)
    plot.slide("merges t", 3)
    plot.press("size s", "ArrowRight", times=2)
    assert "clusters of size 4" in plot.text and "= 0.5" in plot.text  # [4, 1] or [3, 2].
    plot.check("log y")
    assert "10⁻⁵" in plot.text
    plot.choose("product")
    assert "Approximation" in plot.text and "Eq. (37)" not in plot.text
    assert "= 0.7273" in plot.text  # 8/11.
    with notebook.narrow():
        assert plot.overflow() == 0


def test_fig_6b_shows_its_theory_at_once_and_its_long_simulation_can_be_stopped(notebook):
    plot = notebook.show("w = aw.DistributionPlot(runs=0, reveal='all'); w")
    plot.root.get_by_role("button", name="a large system").click()
    plot.root.get_by_text("N = 100,000, t = 99,400").wait_for()
    plot.button("Stop")
    assert "Stopped" in plot.text and "3.509 ± 1.862" in plot.text
    assert notebook.value("(w.N, w.t, w.s)") == (100_000, 99_400, 5)
