"""Take the README's picture, of a live book in Chromium: python -m tools.course_picture SITE"""

import io
import sys

from PIL import Image

from tests.book.reading import Reader
from tests.book.serving import serving
from tests.browser.launch import chromium
from tools.screenshots import IMAGES


def main() -> None:
    with chromium() as browser, serving(sys.argv[1]) as address:
        reader = Reader(browser.new_context(viewport={"width": 1100, "height": 740}), address)
        reader.open("lessons/00_tour.html")
        reader.wake()
        reader.widget(1).choose("product")
        reader.page.evaluate("document.activeElement.blur()")
        reader.cell("MomentPlot").evaluate(
            "(x) => scrollBy({ top: x.getBoundingClientRect().top - 64, behavior: 'instant' })"
        )
        reader.page.locator(".aw-python").wait_for(state="hidden")
        shot = reader.page.screenshot(style="#pst-back-to-top { display: none !important }")
    picture = Image.open(io.BytesIO(shot)).convert("RGB")
    picture.quantize(256).save(IMAGES / "course.png", optimize=True)


if __name__ == "__main__":
    main()
