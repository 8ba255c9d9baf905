"""The whole book, served from a sub-path, and read in Chromium."""

import re
from importlib.resources import files

import pytest
from playwright.sync_api import expect

from aggwidgets.book._frames import is_widget
from aggwidgets.cli import main
from aggwidgets.course import exercises
from tools import lesson_measures

AXE = (files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8")
VIOLATIONS = """async () => {
    document.querySelectorAll("article details").forEach((fold) => (fold.open = true));
    scrollTo({ top: 0, behavior: "instant" });
    await new Promise((done) => setTimeout(done, 400));  // Colours fade between themes.
    // The theme shows this button only while a reader scrolls up.
    document.querySelector("#pst-back-to-top")?.style.setProperty("display", "block");
    // Preloading would look for a style sheet's imports beside the page, where they aren't.
    const { violations } = await axe.run({ preload: false, resultTypes: ["violations"] });
    return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`);
}"""
# Formulas that are wrong, or that were never typeset; and anything that is wider than the window.
FLAWS = r"""() => {
    const flaws = [...document.querySelectorAll("mjx-merror")].map((x) => x.dataset.mjxError);
    const article = document.querySelector("article, .bd-search-container").cloneNode(true);
    article.querySelectorAll("pre, code, script, mjx-container").forEach((x) => x.remove());
    flaws.push(...(article.textContent.match(/(\$|\\[a-z(\[]).{0,40}/g) ?? []));
    const { scrollWidth, clientWidth } = document.documentElement;
    return scrollWidth > clientWidth ? [...flaws, `${scrollWidth} px wide`] : flaws;
}"""
LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 375, "height": 700}


class Reader:
    """A tab, with the `problems` that it has met, and the bytes that its page has needed."""

    def __init__(self, browser, address):
        self.page, self.address = browser.new_page(viewport=PHONE), address
        self.problems, self.loaded = [], {}
        expect.set_options(timeout=60_000)
        self.page.set_default_timeout(120_000)
        self.page.route(lambda url: not url.startswith(address), self._refuse)  # No cache, too.
        self.page.on("pageerror", lambda error: self.note(error.message))
        self.page.on("console", lambda said: said.type == "error" and self.note(said.text))
        self.page.on("response", self._count)

    def _refuse(self, route):
        self.note(f"asks for {route.request.url}")
        route.abort()

    def _count(self, response):
        self.loaded[response.url] = int(response.headers.get("content-length", 0))

    def note(self, *problems):
        self.problems += [f"{self.page.url.removeprefix(self.address)}: {x}" for x in problems]

    def open(self, name):
        self.loaded.clear()
        self.page.goto(self.address + name)
        self.wait()

    def wait(self):
        self.page.locator("html[data-ready]").wait_for(state="attached")

    def run_axe(self):
        self.page.evaluate(AXE)
        self.note(*self.page.evaluate(VIOLATIONS))

    def weight(self):
        """Fonts and MathJax aside."""
        return sum(n for url, n in self.loaded.items() if not re.search("mathjax/|woff", url))


# One test, so that two workers don't each build the book.
@pytest.mark.slow
@pytest.mark.browser
def test_the_whole_book_builds_and_works(builder, browser, served, tmp_path):
    site = tmp_path / "a" / "sub-path"
    assert main(["book", str(site)]) == 0
    assert sum(path.stat().st_size for path in site.rglob("*")) < 100e6
    reader = Reader(browser, f"{served}a/sub-path/")
    read_every_page(reader, site)
    use_the_tour(reader)
    change_the_kernel(reader)
    choose_and_sketch(reader)
    follow_a_link_to_an_equation(reader)
    search(reader)
    try_other_windows_and_themes(reader)
    assert reader.problems == []


def read_every_page(reader, site):
    paths = [*site.glob("*.html"), *site.glob("docs/*.html"), *site.glob("lessons/*.html")]
    lessons = lesson_measures.lessons()
    assert {path.stem for path in paths} >= {name.removesuffix(".ipynb") for name in lessons}
    for path in sorted(paths):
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
        reader.run_axe()


def slide(widget):
    slider, picture = widget.locator("input"), widget.locator(".aw-picture")
    before = picture.inner_html()
    slider.press("End" if slider.input_value() == "0" else "Home")
    widget.page.wait_for_function(
        "([picture, before]) => picture.innerHTML !== before",
        arg=[picture.element_handle(), before],
    )


def use_the_tour(reader):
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
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the notebook").click()
    original = lesson_measures.FOLDER / "00_tour.ipynb"
    assert download.value.path().read_bytes() == original.read_bytes()


def change_the_kernel(reader):
    reader.open("lessons/00_tour.html")
    holder = reader.page.locator(".aw-kernels")
    widget = holder.locator(".aw-recording:visible")
    widget.locator("input").press("End")
    expect(widget).to_contain_text("additive kernel, N = 100, t = 99")
    holder.get_by_role("button", name="product").click()
    expect(widget).to_contain_text("product kernel, N = 100, t = 99")


def choose_and_sketch(reader):
    page = reader.page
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


def follow_a_link_to_an_equation(reader):
    reader.open("lessons/formulas.html")
    reader.page.locator('article a[href$="06_means.html#eq-27"]').first.click()
    reader.page.wait_for_url("**#eq-27")
    reader.wait()
    equation = reader.page.locator(":target + .math")
    expect(equation).to_be_in_viewport(ratio=0.9)
    expect(equation).to_contain_text("(27)")


def search(reader):
    reader.open("search.html?q=Lagrange")
    expect(reader.page.locator("#search-results a[href*=lagrange]").first).to_be_visible()


def try_other_windows_and_themes(reader):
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
