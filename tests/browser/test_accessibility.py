"""What we put on a page passes axe-core in both themes, and works from the keyboard."""

from importlib.resources import files

import pytest
from playwright.sync_api import expect

import aggwidgets as aw

AXE = (files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8")
CHECK = """async () => {
    // JupyterLab's body has no height, so axe would take all text for hidden, and skip contrast.
    document.body.style.height = "100vh";
    const outputs = aw.panel.node.querySelectorAll(".jp-OutputArea-output");
    // JupyterLab's own wrappers aren't ours to mend.
    const ours = [...outputs].flatMap((output) => [...output.children]);
    const rules = { "target-size": { enabled: true } };
    const { violations } = await axe.run(ours, { rules, resultTypes: ["violations"] });
    return violations.flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 200)} ${failureSummary}`));
}"""
WIDGETS = [name for name in aw.__all__ if hasattr(getattr(aw, name), "observe")]
CALLS = [
    *(f"{name}(reveal='all')" for name in WIDGETS),
    "GrowthTreeExplorer(view='browse', reveal='all')",
    "GrowthTreeExplorer(view='browse', by_shape=True, reveal='all')",
    "GrowthTreeExplorer(view='recursion', reveal='all')",
]


def violations(notebook):
    if not notebook.page.evaluate("'axe' in window"):
        notebook.page.evaluate(AXE)
    found = []
    for theme in "Light", "Dark":
        notebook.theme(theme)
        found += [f"{theme}, {each}" for each in notebook.page.evaluate(CHECK)]
    return found


@pytest.mark.parametrize("call", CALLS)
def test_axe_finds_nothing_in_a_widget(notebook, call):
    notebook.show(f"aw.{call}").button("More parts")
    assert violations(notebook) == []


def test_axe_finds_nothing_in_a_message_or_a_kernels_parameters(notebook):
    w = notebook.show("aw.MomentPlot('condensation', 20, 10, exact=True, mean_field=True)")
    w.type("K(s, g) =", "sqr(s)")
    assert w.message
    assert violations(notebook) == []


def test_a_parameters_box_that_comes_later_has_a_name_and_keeps_the_focus(notebook):
    w = notebook.show("aw.KernelExplorer(N=5)")
    w.choose("condensation")
    assert violations(notebook) == []
    w.slide("A", 500)  # Past the slider's end, so that the slider is replaced.
    assert w.handle("A").get_attribute("aria-valuemax") == "500.0"
    assert notebook.page.evaluate("document.activeElement.ariaLabel") == "A, typed"


def test_axe_finds_nothing_in_feedback_or_the_tables_of_results(notebook):
    cell = notebook.run(
        "from aggwidgets.course import check, hint, solution\n"
        "check('00.1', ...), check('00.1', 1/2), check('00.1', 1/3)\n"
        "hint('00.1'), solution('00.1')\n"
        "display(aw.predict('product', 20, 10), aw.exponents('product'))\n"
        "aw.compare([4, 2, 1, 1], ['constant', 'product'])"
    )
    expect(cell.locator(".jp-RenderedMarkdown :is(strong, b)")).to_have_count(5)
    expect(cell.locator("table")).to_have_count(2)
    assert violations(notebook) == []


def test_axe_would_notice_a_nameless_button_and_text_too_dark_for_the_dark_theme(notebook):
    markup = '<p style="color: #222">Dark grey</p><button></button>'
    notebook.run(f"from IPython.display import HTML\nHTML({markup!r})").locator("p").wait_for()
    assert [found.partition(":")[0] for found in violations(notebook)] == [
        "Light, button-name",
        "Dark, button-name",
        "Dark, color-contrast",
    ]


@pytest.mark.parametrize("name", WIDGETS)
def test_the_keyboard_alone_changes_the_picture_and_saves_it(notebook, name):
    w = notebook.show(f"aw.{name}()")
    keyboard, before = notebook.page.keyboard, w.picture

    def tab_to(selector):
        for _ in range(100):
            if w.root.locator(f":is({selector}):focus").count():
                return
            keyboard.press("Tab")
        pytest.fail(f"Tab never reaches {selector}")

    w.root.locator(":is(input, select, button):visible").first.focus()
    if w.root.locator(".noUi-handle:visible").count():
        tab_to(".noUi-handle")
        keyboard.press("ArrowLeft")
    else:
        place = ".aw-picture" if w.root.locator(".aw-picture [data-key]").count() else ".aw-group"
        tab_to(f"{place} [aria-pressed=false]")
        keyboard.press("Enter")
    notebook.settle()
    assert w.picture != before
    w.root.get_by_role("button", name="Show all").press("Enter")
    notebook.settle()
    tab_to("[data-key='save:svg']")
    with notebook.page.expect_download() as download:
        keyboard.press("Enter")
    assert download.value.suggested_filename == f"{name}.svg"
