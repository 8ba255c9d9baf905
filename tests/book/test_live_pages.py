"""The live book's pages, used untidily: stopping, reloading, and taking the work elsewhere."""

import json

import nbformat
import pytest
from playwright.sync_api import expect

import aggwidgets as aw
from aggwidgets.course import progress
from aggwidgets.launch._copying import copy_lessons
from tests.book.reading import NO_PYTHON, PHONE
from tests.release import describe, student

pytestmark = [pytest.mark.slow, pytest.mark.browser]

METERED = "Object.defineProperty(navigator, 'connection', { value: { saveData: true } });"
PICTURE_TOP = """(holder) => [...holder.querySelectorAll(".aw-picture:not(.aw-unseen *)")]
    .find((picture) => picture.offsetHeight).getBoundingClientRect().top"""


def test_on_a_metered_line_python_waits_and_then_takes_over_at_the_same_place(reader):
    reader.page.add_init_script(METERED)
    reader.open("lessons/00_tour.html")
    expect(reader.page.locator(".aw-python")).to_contain_text("to start Python")
    assert not [url for url in reader.loaded if url.endswith((".wasm", ".tar.gz", "manager.js"))]
    holder = reader.page.locator(".aw-widgets").nth(1)
    holder.get_by_role("button", name="product").click()
    holder.locator(".aw-recording:visible input").press("End")
    expect(holder).to_contain_text("product kernel, N = 100, t = 99")
    before = holder.evaluate(PICTURE_TOP)
    reader.wake()
    assert "product kernel, N = 100, t = 99" in reader.widget(1).text
    expect(holder.locator(".aw-recording:visible")).to_have_count(0)
    assert holder.evaluate(PICTURE_TOP) == pytest.approx(before, abs=2)
    expect(reader.widget(1).handle("merges t")).to_be_focused()
    reader.run_axe()


def test_stop_ends_an_endless_loop_and_loses_nothing(reader):
    reader.open("lessons/01_the_process.html")
    reader.wake()
    reader.widget().type("K(s, g) =", "7 + s g")
    cell, other = reader.cell("aw.solve"), reader.cell("def run(")
    reader.write(other, "# Half a thought")
    reader.write(cell, "print('begun')\nwhile True:\n    pass")
    reader.page.keyboard.press("Shift+Enter")
    expect(cell.locator(".aw-output")).to_have_text("begun")
    cell.get_by_role("button", name="Stop").click()
    expect(cell).to_contain_text("Stopped.")
    reader.wake()
    expect(reader.widget().root.get_by_label("K(s, g) =")).to_have_value("7 + s g")
    reader.widget().slide("merges t", 15)
    assert "t = 15: 5 clusters" in reader.widget().text

    reader.page.reload()
    expect(other.locator(".cm-content")).to_have_text("# Half a thought")
    expect(cell).to_contain_text("while True")
    reader.wake()  # What the reader wrote isn't run unasked.
    cell.get_by_role("button", name="Reset").click()
    reader.run(cell)
    expect(cell.locator(".aw-output")).to_contain_text("0.64")
    reader.write(cell, "print('<b>text</b>')\nundefined")
    reader.run(cell)
    expect(cell.locator(".aw-output")).to_have_text("<b>text</b>")
    expect(cell.locator(".aw-cell-note")).to_contain_text("Line 2: undefined")
    reader.run_axe()


def test_a_cell_that_needs_scipy_or_matplotlib_keeps_its_output_and_says_why(reader):
    reader.open("lessons/28_fitting_a_kernel.html")
    cell = reader.cell("plt.plot(")
    reader.run(cell)
    expect(cell.locator(".aw-cell-note")).to_contain_text("needs matplotlib")
    expect(cell.locator(".cell_output img")).to_be_visible()


def test_work_survives_a_reload_and_goes_to_another_browser_and_to_jupyterlab(new_reader, tmp_path):
    first = new_reader()
    first.open("lessons/01_the_process.html")
    formula, unchecked = first.page.locator("form[data-facts=null]").all()[:2]
    name = formula.get_attribute("data-exercise")
    expect(first.answer("product-four-and-one", "31/42")).to_contain_text("✓ Right.")
    expect(first.answer(name, "N + 12345")).to_contain_text("✗ Not yet.")
    unchecked.get_by_label("Your answer").fill('half "typed" \\')
    card = first.page.locator(".aw-guess").first
    card.get_by_role("radio").first.check()
    first.page.reload()
    expect(unchecked.get_by_label("Your answer")).to_have_value('half "typed" \\')
    expect(card.get_by_role("radio").first).to_be_checked()
    expect(formula.get_by_role("status")).to_contain_text("✗ Not yet.")
    card.get_by_role("button", name="That's my guess").click()

    saved = first.download(first.page.get_by_role("button", name="Run on Colab"))
    notebook = nbformat.read(saved, 4)
    nbformat.validate(notebook)
    code = "\n".join(cell.source for cell in notebook.cells)
    assert 'answer = "31/42"' in code and r'answer = "half \"typed\" \\"' in code
    wheel = notebook.cells[0].source.split('"')[1]
    assert wheel.endswith(f"aggwidgets-{aw.__version__}-py3-none-any.whl")
    assert first.page.request.get(wheel).body().startswith(b"PK")
    first.open("run.html")
    expect(first.page.locator("article")).to_contain_text(f'pip install "{wheel}"')

    first.open("progress.html")
    expect(first.page.locator(".aw-map")).to_contain_text("1 of")
    summary = first.page.locator(".aw-map p").first.inner_text().partition(". ")[2]
    record = first.download(first.page.get_by_role("button", name="Save my record"))
    copy_lessons(tmp_path)
    (tmp_path / "my-progress-from-the-book.jsonl").write_bytes(record.read_bytes())
    assert repr(progress(tmp_path)).startswith(summary) and "; 1 of" in summary

    second = new_reader()
    second.open("progress.html")
    for content, said in (b"size,count", "isn't a record"), (record.read_bytes(), "is loaded"):
        with second.page.expect_file_chooser() as chooser:
            second.page.get_by_role("button", name="Load a record").click()
        chooser.value.set_files({"name": "a.jsonl", "mimeType": "text/plain", "buffer": content})
        expect(second.page.locator(".aw-ways [role=status]")).to_contain_text(said)
    expect(second.page.locator(".aw-map")).to_contain_text(summary)
    second.page.locator(".aw-map").get_by_role("link", name="01 ·").last.click()
    expect(second.page.locator("[data-exercise=product-four-and-one]")).to_contain_text("✓ Right.")


@pytest.mark.parametrize(
    "record", [path for release in describe.RELEASES for path in release.glob("browser.json")],
    ids=lambda path: path.parent.name,
)  # fmt: skip
def test_what_a_released_book_stored_is_shown_and_counted(new_reader, record):
    pages = json.loads(record.read_bytes())
    storage = {key: value for page in pages.values() for key, value in page["storage"].items()}
    reader = new_reader()
    reader.open("run.html")
    reader.page.evaluate("(storage) => Object.assign(localStorage, storage)", storage)
    reader.open("progress.html")
    guesses = sum(key.startswith("aggwidgets/1/guess/") for key in storage)
    expect(reader.page.locator(".aw-map")).to_contain_text(f"; {guesses} of")
    expect(reader.page.locator(".aw-map p").first).to_contain_text("1 of")  # 1/3, for two dimers.

    reader.page.add_init_script(NO_PYTHON)
    shown = {}
    for path in sorted(
        reader.page.locator(".bd-links a[href*='lessons/0']").evaluate_all(
            "(links) => links.map((x) => x.href)"
        )
    ):
        reader.open(path.removeprefix(reader.address))  # A second half may now hold some.
        shown |= student.shown(reader.page)
    for page in pages.values():
        assert page["shown"].items() <= shown.items()


WIDGETS = [name for name in aw.__all__ if hasattr(getattr(aw, name), "observe")]


def test_every_widget_answers_its_controls_and_saves(reader):
    reader.open("lessons/00_tour.html")
    reader.wake()
    cell = reader.cell("aw.ProcessPlayer")
    for name in WIDGETS:
        reader.write(cell, f"import aggwidgets as aw\naw.{name}(reveal='all')")
        reader.run(cell)
        w = reader.widget()
        assert w.message == "", name
        controls = w.root.locator(".noUi-handle:visible, .widget-checkbox input:visible")
        seen = {w.picture}
        for control in controls.all():
            if control.is_visible():
                control.press(" " if control.get_attribute("type") else "ArrowLeft")
                reader.settle()
                seen.add(w.picture)
                assert "Error" not in w.message and "needs" not in w.message, name
        for target in w.root.locator(".aw-picture [data-key]").all()[-1:]:
            w.click(target.get_attribute("data-key"))
            seen.add(w.picture)
        assert len(seen) > 1, name
        assert w.download("png")[1].startswith(b"\x89PNG"), name
        assert w.download("csv")[1].count(b"\n") > 1, name


def test_a_file_can_be_uploaded_and_a_kernel_fitted(reader, tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    for row in ("size", "count"), (1, 9), (2, 5), (4, 2), (7, 1):
        book.active.append(row)
    book.save(tmp_path / "mine.xlsx")
    (tmp_path / "mine.csv").write_bytes("größe;size;count\nä;1;11\nö;3;4\n".encode("cp1252"))
    reader.open("lessons/00_tour.html")
    reader.wake()
    cell = reader.cell("aw.ProcessPlayer")
    reader.write(cell, "import aggwidgets as aw\naw.SnapshotComparer()")
    reader.run(cell)
    w = reader.widget()
    for name, N in ("mine.csv", 23), ("mine.xlsx", 34):
        with reader.page.expect_file_chooser() as chooser:
            w.root.get_by_role("button", name="Upload").click()
        chooser.value.set_files(tmp_path / name)
        expect(w.root).to_contain_text(f"N = {N}")


def test_a_lesson_works_by_touch_on_a_phone(new_reader):
    reader = new_reader(viewport=PHONE, has_touch=True, is_mobile=True)
    reader.open("lessons/05_probability_of_a_state.html")
    reader.wake()
    w = reader.widget()
    before = w.picture
    w.root.locator('[data-key="state:0"]').tap()
    reader.settle()
    assert w.picture != before
    smallest = """(all) => Math.min(...all.flatMap((svg) => [...svg.querySelectorAll("text")]
        .map((x) => parseFloat(getComputedStyle(x).fontSize) * x.getScreenCTM().a)))"""
    assert reader.page.locator(".aw-output .aw-picture > svg").evaluate_all(smallest) >= 9
    assert reader.page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
