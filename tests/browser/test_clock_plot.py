def test_a_student_raises_N_and_sees_the_gel(notebook):
    plot = notebook.show("w = aw.ClockPlot(); w")
    assert "product kernel, N = 40" in plot.text and "exact mean" in plot.text
    plot.button("the largest")
    plot.press("monomers N", "End")
    assert "share of the mass" in plot.text and "spread of 100 runs" in plot.text
    plot.button("one size")
    plot.press("size s", "ArrowRight")
    assert notebook.value("(w.N, w.quantity, w.s)") == (10_000, "count", 2)
    plot.button("Show all")
    assert "Smoluchowski's equations give" in plot.text
    with notebook.narrow():
        assert plot.overflow() == 0
