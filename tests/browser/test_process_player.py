from playwright.sync_api import expect

import aggwidgets as aw


def test_a_student_steps_reads_the_odds_adds_runs_and_plays_to_the_end(notebook):
    w = notebook.show("w = aw.ProcessPlayer(N=6, t=0, reveal='all'); w")
    expect(w.root.locator(".aw-glide circle")).to_have_count(6)

    w.type("K(s, g) =", "s*g")
    w.root.evaluate("el => { el.ontransitionrun = (e) => (window[e.propertyName + 'Glided'] = 1) }")
    w.button("Step")
    notebook.page.wait_for_function("window.cxGlided")
    assert "t = 1: 5 clusters" in w.text
    w.click("pair:1:2")
    # Four pairs at the rate 2, against six at the rate 1.
    expect(w.root.locator(".aw-formula")).to_contain_text("0.5714")

    w.button("+10 runs")
    expect(w.root).to_contain_text("Average of 11 runs")
    w.slide("merges t", 4)
    s, g = aw.merge_history("s*g", 6, seed=11).state(4).sizes
    assert f"next: {g} + {s} → 6" in w.text

    w.button("Play or pause")
    expect(w.root).to_contain_text("One cluster is left")
    assert notebook.value("w.result.sizes") == (6,) and w.message == ""
    with notebook.narrow():
        assert w.overflow() == 0


def test_a_player_closed_while_it_plays_leaves_no_timer_running(notebook):
    w = notebook.show("w = aw.ProcessPlayer(N=40, t=0); w")
    w.button("Play or pause")
    expect(w.root.locator(".fa-pause")).to_be_visible()
    notebook.run("w.close()")
    notebook.page.wait_for_timeout(1500)  # Its next step would come now, and raise in the page.
    notebook.check()
    expect(notebook.root.locator(".aw")).to_have_count(0)
