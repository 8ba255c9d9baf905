from math import comb


def test_a_student_builds_an_ordering_and_types_other_sizes(notebook):
    w = notebook.show("w = aw.TimeOrderingCounter(reveal='all'); w")
    assert w.root.locator('[data-key^="ordering:"]').count() == 10
    w.click("grow:1")
    assert "4 completions left" in w.text
    w.click("grow:0")
    assert "3 completions left" in w.text
    w.button("Undo")
    assert "4 completions left" in w.text
    w.click("ordering:9")
    assert notebook.value("w.ordering") == (1, 1, 0, 0, 0)

    w.type("sizes", "41, 41")
    assert f"{comb(80, 40):,}" in w.text
    w.type("sizes", "4, three")
    assert "whole numbers" in w.message and f"{comb(80, 40):,}" in w.text and not w.overflow()
