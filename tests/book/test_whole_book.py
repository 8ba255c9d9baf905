"""The whole book, read in Chromium where Python never starts."""

import json

import pytest
from playwright.sync_api import expect

from aggwidgets.book._frames import is_widget
from aggwidgets.course import exercises
from tests.book.reading import LAPTOP, NO_PYTHON, PHONE
from tools import lesson_measures

# Formulas that are wrong, or that were never typeset; and anything that is wider than the window.
FLAWS = r"""() => {
    const flaws = [...document.querySelectorAll("mjx-merror")].map((x) => x.dataset.mjxError);
    const article = document.querySelector("article, .bd-search-container").cloneNode(true);
    article.querySelectorAll("pre, code, script, mjx-container").forEach((x) => x.remove());
    flaws.push(...(article.textContent.match(/(\$|\\[a-z(\[]).{0,40}/g) ?? []));
    const { scrollWidth, clientWidth } = document.documentElement;
    return scrollWidth > clientWidth ? [...flaws, `${scrollWidth} px wide`] : flaws;
}"""

pytestmark = [pytest.mark.slow, pytest.mark.browser]


@pytest.fixture
def reader(new_reader):
    reader = new_reader(viewport=PHONE)
    reader.page.add_init_script(NO_PYTHON)
    return reader


@pytest.mark.parametrize("share", range(3))  # So that two workers can share them.
def test_every_page_is_whole_light_and_accessible(reader, site, share):
    assert sum(path.stat().st_size for path in site.rglob("*")) < 100e6
    paths = [*site.glob("*.html"), *site.glob("docs/*.html"), *site.glob("lessons/*.html")]
    lessons = lesson_measures.lessons()
    assert {path.stem for path in paths} >= {name.removesuffix(".ipynb") for name in lessons}
    for path in sorted(paths)[share::3]:
        reader.page.context.new_cdp_session(reader.page).send("Network.clearBrowserCache")
        reader.open(path.relative_to(site).as_posix())
        reader.note(*reader.page.evaluate(FLAWS))
        if reader.weight() > 1e6 and path.stem != "search":
            reader.note(f"needs {reader.weight():,} bytes")
        assert not any("_frames/" in url for url in reader.loaded)
        if notebook := lessons.get(f"{path.stem}.ipynb"):
            for function, selector in ("check", ".aw-exercise"), ("guess", ".aw-guess"):
                expected = len(lesson_measures.calls(notebook, function))
                assert reader.page.locator(selector).count() == expected, path.name
            shown = [x for cell in notebook.cells for x in cell.get("outputs", []) if is_widget(x)]
            assert reader.page.locator(".aw-recording:visible").count() == len(shown), path.name
        for widget in reader.page.locator(".aw-recording:visible:has(input)").all():
            slide(widget)
        assert not reader.page.get_by_role("button", name="Run", exact=True).count()
        reader.run_axe()


def slide(widget):
    slider, picture = widget.locator("input"), widget.locator(".aw-picture")
    before = picture.inner_html()
    slider.press("End" if slider.input_value() == "0" else "Home")
    widget.page.wait_for_function(
        "([picture, before]) => picture.innerHTML !== before",
        arg=[picture.element_handle(), before],
    )


def test_the_tour_can_be_guessed_answered_and_downloaded(reader):
    page = reader.page
    reader.open("index.html")
    page.get_by_role("link", name="Start with the tour").click()
    page.wait_for_url("**/00_tour.html")
    reader.wait()

    card = page.locator(".aw-guess").first
    card.locator("[role=slider], input").first.press("ArrowUp")
    commit(card)

    facts = exercises.by_name("EXERCISES")["two-dimers"]._as_json()
    exercise = page.locator(".aw-exercise:has([data-exercise=two-dimers])")
    mistake = facts["mistakes"][0]
    for answer, reply in (mistake["answer"], mistake["feedback"].split()[0]), ("1/3", "✓ Right."):
        exercise.get_by_label("Your answer").fill(str(answer))
        exercise.get_by_role("button", name="Check").click()
        expect(exercise.get_by_role("status")).to_contain_text(reply)
    for fold in exercise.locator("summary").all():
        expect(exercise.locator("summary + *").last).to_be_hidden()
        fold.click()
    expect(exercise.locator("summary").last).to_have_text("Worked solution")

    page.reload()
    expect(card.locator(".aw-why")).to_be_visible()
    expect(exercise.get_by_role("status")).to_contain_text("✓ Right.")
    saved = reader.download(page.get_by_role("link", name="Download the notebook"))
    assert 'answer = "1/3"' in "".join(
        "".join(x["source"]) for x in json.loads(saved.read_bytes())["cells"]
    )


def test_another_kernels_recording_takes_over_at_the_same_place(reader):
    reader.open("lessons/00_tour.html")
    holder = reader.page.locator(".aw-kernels")
    widget = holder.locator(".aw-recording:visible")
    widget.locator("input").press("End")
    expect(widget).to_contain_text("additive kernel, N = 100, t = 99")
    holder.get_by_role("button", name="product").click()
    expect(widget).to_contain_text("product kernel, N = 100, t = 99")


def test_a_choice_and_a_sketch_can_be_guessed(reader):
    page = reader.page
    reader.open("lessons/00_tour.html")
    card = page.locator(".aw-guess:has([type=radio])").first
    card.get_by_role("radio").last.check()
    commit(card)

    page.get_by_role("button", name="Toggle primary sidebar").click()
    page.locator(".bd-links").get_by_role("link", name="06 · Means").click()
    page.wait_for_url("**/06_means.html")
    reader.wait()
    card = page.locator(".aw-guess").first
    card.scroll_into_view_if_needed()
    box = card.bounding_box()
    page.mouse.move(box["x"] + 0.15 * box["width"], box["y"] + 0.45 * box["height"])
    page.mouse.down()
    page.mouse.move(box["x"] + 0.95 * box["width"], box["y"] + 0.65 * box["height"], steps=16)
    page.mouse.up()
    commit(card)


def commit(card):
    expect(card.locator(".aw-why")).to_be_hidden()
    card.get_by_role("button", name="That's my guess").click()
    expect(card.locator(".aw-why")).to_be_visible()


def test_a_link_lands_on_its_equation(reader):
    reader.open("lessons/formulas.html")
    reader.page.locator('article a[href$="06_means.html#eq-27"]').first.click()
    reader.page.wait_for_url("**#eq-27")
    reader.wait()
    equation = reader.page.locator(":target + .math")
    expect(equation).to_be_in_viewport(ratio=0.9)
    expect(equation).to_contain_text("(27)")


@pytest.mark.parametrize(
    ("words", "found"),
    [("Lagrange", "lagrange"), ("Lepek", "README"), ("gelation", "19_"), ("Eq. (31)", "#eq-31")],
)
def test_the_search_finds(reader, words, found):
    reader.open(f"search.html?q={words}")
    expect(reader.page.locator(f'#search-results a[href*="{found}"]').first).to_be_visible()
    if words.startswith("Eq."):
        assert reader.page.locator("#search-results li").count() <= 4


def test_on_a_phone_the_contents_close_when_a_section_is_chosen(reader):
    reader.open("lessons/06_means.html")
    reader.page.get_by_role("button", name="Toggle secondary sidebar").click()
    reader.page.locator("dialog[open] a[href^='#']").last.click()
    expect(reader.page.locator("dialog[open]")).to_have_count(0)


def test_nothing_asks_for_what_only_python_can_do(reader):
    reader.open("lessons/01_the_process.html")
    expect(reader.page.locator(".aw-python")).to_contain_text("The page works without it")
    expect(reader.page.get_by_text("Or open the answers").first).to_be_visible()
    formula = reader.page.locator(".aw-exercise:has([data-facts=null])").first
    expect(formula).to_contain_text("needs Python")
    expect(formula.get_by_role("button", name="Check")).to_be_hidden()
    for name in (x for x in lesson_measures.lessons() if x < "09"):
        reader.open(f"lessons/{name.removesuffix('.ipynb')}.html")
        for look in reader.page.locator(".aw-look:visible").all_inner_texts():
            assert "click" not in look.lower(), name


def test_other_windows_and_themes_are_accessible(reader):
    for name, window, theme in [
        ("index.html", LAPTOP, "light"),
        ("index.html", PHONE, "dark"),
        ("lessons/00_tour.html", LAPTOP, "dark"),
        ("lessons/06_means.html", LAPTOP, "light"),
        ("lessons/06_means.html", PHONE, "dark"),
        ("lessons/10_generating_functions.html", PHONE, "dark"),
        ("docs/api.html", LAPTOP, "dark"),
        ("reference.html", LAPTOP, "light"),
    ]:
        reader.page.set_viewport_size(window)
        reader.page.emulate_media(color_scheme=theme)
        reader.open(name)
        expect(reader.page.locator("html")).to_have_attribute("data-theme", theme)
        reader.run_axe()
