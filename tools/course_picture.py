"""Take the README's picture, in JupyterLab in Chromium: python -m tools.course_picture"""

import io

from PIL import Image

from tests.browser.harness import jupyterlab
from tests.browser.test_guesses import committed, drag
from tools.screenshots import IMAGES

GAP = 12


def main() -> None:
    with jupyterlab() as notebook, notebook.narrow():
        code = 'from aggwidgets.course import guess\nasked = guess("sketch-the-giant")\nasked'
        card = notebook.run(code).locator(".aw-guess")
        card.scroll_into_view_if_needed()
        drag(card.locator(".aw-plot"), (0.01, 0.02), (0.35, 0.2), (0.7, 0.55), (0.99, 0.98))
        committed(notebook, card)
        shots = [card.screenshot()]
        shots.append(notebook.show('aw.MonomerRow(reveal=["row", "pile"])').root.screenshot())
    left, right = (Image.open(io.BytesIO(shot)) for shot in shots)
    size = left.width + GAP + right.width, max(left.height, right.height)
    picture = Image.new("RGB", size, "white")
    picture.paste(left, (0, 0))
    picture.paste(right, (left.width + GAP, 0))
    picture.quantize(256).save(IMAGES / "course.png", optimize=True)


if __name__ == "__main__":
    main()
