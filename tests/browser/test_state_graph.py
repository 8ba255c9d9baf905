from playwright.sync_api import expect


def test_a_student_finds_where_eq_21_goes_wrong_and_where_it_is_exact(notebook):
    w = notebook.show("w = aw.StateGraph(reveal='all'); w")
    w.press("monomers N", "ArrowLeft")
    box = w.root.locator('[data-key="state:4 1"]')
    expect(box).to_contain_text("31/42 ≈ 0.7381")
    expect(box).to_contain_text("8/11 ≈ 0.7273")

    w.click("state:3 1 1")
    assert "Ω = [3, 1, 1]" in w.text
    notebook.page.keyboard.press("ArrowRight")
    notebook.page.keyboard.press("Enter")
    notebook.settle()
    assert notebook.value("w.state.sizes") == (2, 2, 1)

    w.type("K(s, g) =", "s+g")
    w.slide("monomers N", 10)
    assert "right for every state here" in w.text
    assert "≠" not in w.picture
    expect(w.root.locator('[data-key^="state:"]')).to_have_count(42)
    w.click("state:4 3 2 1")
    with notebook.narrow():
        assert w.overflow() == 0
    assert w.message == ""
