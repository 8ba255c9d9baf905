from playwright.sync_api import expect


def test_a_student_clicks_a_pair_and_compares_two_kernels(notebook):
    w = notebook.show("w = aw.KernelExplorer(reveal='all'); w")
    assert "Class III" in w.text
    w.click("pair:3 5")
    assert notebook.value("(w.s, w.g)") == (3, 5)
    w.press("size s", "ArrowRight")
    assert notebook.value("w.s") == 4

    w.choose("additive")
    expect(w.root).to_contain_text("0 at every t")
    w.type("K(s, g) =", "s*g")
    w.slide("monomers N", 5)
    expect(w.root).to_contain_text("1.08% of the probability")
    assert "It gels" in w.text and "the product kernel" in w.text

    w.type("K(s, g) =", "s-g")
    assert "symmetric" in w.message and "It gels" in w.text
