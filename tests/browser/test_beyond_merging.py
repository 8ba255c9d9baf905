from playwright.sync_api import expect


def test_a_student_plays_a_box_to_rest(notebook):
    box = notebook.show("w = aw.BreakingBox(); w")
    assert "merges and" in box.text and "misplaced: 8.1%" in box.text
    box.press("clock time", "End")
    assert "misplaced: none" in box.text
    box.press("clock time", "ArrowLeft")
    box.press("clock time", "ArrowLeft")
    box.button("Play or pause")
    expect(box.root).to_contain_text("At rest it is exact")
    box.press("breaking b", "ArrowRight")
    assert notebook.value("(w.b, str(w.time))") == (0.2, "inf")
    box.button("Show all")
    with notebook.narrow():
        assert box.overflow() == 0


def test_a_student_moves_the_change_and_swaps_the_order(notebook):
    plot = notebook.show("w = aw.SchedulePlot(); w")
    plot.press("change after", "ArrowRight")
    plot.button("Swap the order")
    assert "9 merges: product" in plot.text
    assert notebook.value("(w.kernel.name, w.change)") == ("product", 9)
    plot.button("Show all")
    with notebook.narrow():
        assert plot.overflow() == 0
