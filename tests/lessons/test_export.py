"""`jupyter nbconvert --execute --to html` gives a page that needs no kernel."""

import base64
import io
import subprocess
import sys
from html.parser import HTMLParser

import nbformat
from nbformat.v4 import new_code_cell, new_notebook
from PIL import Image


class Images(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.found = []
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        if tag == "img":
            self.found.append(dict(attrs))


def test_an_exported_page_has_a_picture_for_a_widget_and_for_a_plot(tmp_path):
    cells = [
        "import aggwidgets as aw",
        "aw.PartitionEnumerator(6, 3)",
        "aw.plot(aw.predict('constant', 6, 3));",
    ]
    path = tmp_path / "small.ipynb"
    nbformat.write(new_notebook(cells=[*map(new_code_cell, cells)]), path)
    command = [sys.executable, "-m", "nbconvert", "--execute", "--to", "html", path]
    subprocess.run(command, check=True, timeout=300)
    page = path.with_suffix(".html").read_text(encoding="utf-8")

    assert '<script type="application/vnd.jupyter.widget-view+json"' not in page
    widget, plot = Images(page).found
    for image in widget, plot:
        png = base64.b64decode(image["src"].removeprefix("data:image/png;base64,"))
        darkest, lightest = Image.open(io.BytesIO(png)).convert("L").getextrema()
        assert darkest < 100 < 200 < lightest
