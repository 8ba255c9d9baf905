from playwright.sync_api import expect


def test_a_student_finds_why_sizes_2_2_1_give_15_and_not_30(notebook):
    w = notebook.show("w = aw.PartitionEnumerator(reveal='all'); w")
    lit_term = w.root.locator(".aw-formula .aw-lit").first
    expect(lit_term).to_have_text("15ω4ω12")

    w.slide("monomers N", 5)
    w.click("state:1")
    expect(lit_term).to_have_text("15ω22ω1")
    expect(w.root.locator('[data-key^="partition:"]')).to_have_count(15)
    assert "30 ÷ 2 = 15" in w.text and "Z = 60" in w.text

    w.root.locator('[data-key="state:0"]').press("Enter")
    expect(lit_term).to_have_text("10ω3ω12")

    w.type("K(s, g) =", "s+g")
    assert f"Z = {5 * 4 * 5 * 3}" in w.text  # Each step's total rate is N(k − 1).
    w.type("K(s, g) =", "s-g")
    assert "symmetric" in w.message and "Z = 300" in w.text

    notebook.run("w.kernel = 'constant'; w.state = [6, 5, 5, 4, 4, 3, 2, 1]")
    w.type("Partition", 2**60 + 2)
    expect(w.root.locator(f'[data-key="partition:{2**60 + 1}"][aria-pressed=true]')).to_be_visible()
    with notebook.narrow():
        assert w.overflow() == 0
