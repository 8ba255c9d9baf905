from playwright.sync_api import expect


def test_the_other_curves_the_start_and_the_saved_files(notebook):
    plot = notebook.show('w = aw.MomentPlot("product", N=5, t=3, s=4, runs=0, reveal="all"); w')
    for box in "true process", "mean field", "differences":
        plot.check(box)
    assert "method 0.7273" in plot.text and "process 0.7381" in plot.text  # 8/11 and 31/42.
    assert "Each curve minus the true one" in plot.text
    name, table = plot.download("csv")
    assert name.startswith("MomentPlot_kernel=") and table.startswith(
        b"s,predict_mean,predict_std,solve_mean"
    )
    assert plot.download("png")[1].startswith(b"\x89PNG")
    plot.type("start", "1: 2, 2: 3")
    assert (
        "N = 8, t = 3 from a mixture" in plot.text and "only a start of equal clusters" in plot.text
    )
    with notebook.narrow():
        assert plot.overflow() == 0


def test_the_browser_does_not_round_what_python_set(notebook):
    plot = notebook.show('w = aw.MomentPlot(aw.kernel("(s+g)^a", a="1/3"), 20, runs=0); w')
    assert notebook.value("str(w.kernel)") == "(s+g)^a (a = 1/3)"
    plot.press("a", "ArrowRight")
    assert notebook.value("str(w.kernel)") == "(s+g)^a (a = 0.4)"
    plot.slide("a", "-3.125")
    assert notebook.value("str(w.kernel)") == "(s+g)^a (a = -3.125)"
    notebook.run("w.start = {7: 100}; w.t = 99; w.start = {4: 201}")
    assert notebook.value("(w.N, w.t, w.start)") == (804, 99, {4: 201})


def test_a_drag_ends_on_its_last_value_and_play_starts_again_from_the_end(notebook):
    plot = notebook.show("w = aw.MomentPlot(N=30, runs=0); w")
    plot.drag("merges t", 1)
    notebook.settle()
    assert "t = 29" in plot.text and notebook.value("w.t") == 29
    notebook.run("seen = []; w.observe(lambda change: seen.append(change.new), 't')")
    play = plot.root.get_by_role("button", name="Play or pause")
    play.click()
    expect(plot.handle("merges t")).not_to_have_attribute("aria-valuenow", "29.0")
    play.click()
    notebook.settle()
    assert notebook.value("seen")[0] == 0


def test_plot_appears_once_with_or_without_a_semicolon(notebook):
    call = 'aw.plot(aw.predict("constant", 9, 5))'
    for code in call, f"{call};", f'ax = {call}\nax.set_title("Mine");':
        expect(notebook.run(code).locator(".jp-OutputArea-output img")).to_have_count(1)


def test_a_picture_of_older_settings_is_dimmed(notebook):
    plot = notebook.show("aw.MomentPlot(N=9, runs=0)")
    plot.type("K(s, g) =", "0")
    expect(plot.root.locator(".aw-scene")).to_have_css("opacity", "0.45")
    plot.type("K(s, g) =", "1")
    expect(plot.root.locator(".aw-scene")).to_have_css("opacity", "1")
