def test_a_student_builds_a_history_finds_it_among_the_18_and_takes_x_g_apart(notebook):
    w = notebook.show("w = aw.GrowthTreeExplorer(reveal='all'); w")
    w.button("Start over")
    w.click("cluster:1")
    w.click("cluster:3")
    w.root.locator('[data-key="cluster:2"]').press("Enter")
    notebook.settle()
    assert "merge with {2}" in w.text
    w.click("cluster:4")
    assert "1 way left" in w.text

    w.button("Browse")
    assert w.root.locator('[data-key^="history:"]').count() == 18
    assert "{1} + {3}, then {2} + {4}, then {1, 3} + {2, 4}" in w.text
    w.check("group by shape")
    assert w.text.count("one tree, 2 orders") == 3

    w.button("Recursion")
    w.type("K(s, g) =", "s*g")
    w.slide("size g", 5)
    w.click("term:1")
    assert "last merge is 1 + 4" in w.text and "960+540+540+960=3,000" in w.text.replace(" ", "")
    assert notebook.value("(w.h, w.result)") == (1, 3000)
    w.type("K(s, g) =", "s+")
    assert w.message and "960+540+540+960=3,000" in w.text.replace(" ", "") and not w.overflow()
