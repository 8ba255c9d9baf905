from pathlib import Path

from playwright.sync_api import expect

DATA = Path(__file__).parents[1] / "data" / "snapshots"


def upload(widget, path):
    with widget.notebook.page.expect_file_chooser() as chooser:
        widget.root.get_by_role("button", name="Upload").click()
    chooser.value.set_files(path)
    expect(widget.root).to_contain_text(path.name)
    widget.notebook.settle()


def test_an_uploaded_file_replaces_the_simulated_example(notebook):
    w = notebook.show("w = aw.SnapshotComparer(); w")
    assert "Simulated, not measured" in w.text
    upload(w, DATA / "spreadsheet-series.csv")
    assert "sizes from column 'Chain length'" in w.text and "Simulated" not in w.text
    w.click("snapshot:1")
    assert notebook.value("w.result.state.sizes") == (11, 9, 6, 3, 3, 1, 1)
    assert notebook.value("w.result.verdict") in w.text


def test_a_file_larger_than_one_websocket_message_arrives_whole(notebook, tmp_path):
    path = tmp_path / "wordy.csv"
    path.write_text("size,note\n" + f"1,{'x' * 12_000}\n" * 1000 + "3,last", encoding="ascii")
    upload(notebook.show("w = aw.SnapshotComparer(); w"), path)
    assert notebook.value("dict(w.result.state.counts)") == {1: 1000, 3: 1}


def test_a_doubt_about_pasted_numbers_is_settled_from_a_menu(notebook):
    w = notebook.show("w = aw.SnapshotComparer(); w")
    w.root.get_by_label("or paste").fill("1 1 2\n5 1")
    w.button("Read")
    assert "size='all'" in w.message
    w.choose("all: every number")
    assert w.message == ""
    assert notebook.value("w.result.state.sizes") == (5, 2, 1, 1, 1)


def test_a_kernel_is_fitted_and_its_best_form_joins_the_ranking(notebook):
    w = notebook.show("w = aw.SnapshotComparer(); w")
    w.button("Fit alpha")
    w.button("all, as one system")
    assert "4 snapshots of one system" in w.text and notebook.value("w.result.verdict") in w.text
    best = notebook.value("w.result.best['alpha']")
    w.button("Rank the best kernel")
    assert f"linear_chain ({best})" in w.text and notebook.value("len(w.result)") == 5
