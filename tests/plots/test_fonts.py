import io

import numpy as np
from PIL import Image

from aggwidgets.plots import _export, _svg


def test_a_png_keeps_its_text_where_matplotlib_has_no_fonts_of_its_own(monkeypatch):
    monkeypatch.setattr(_export, "_FONTS", ("absent.ttf",))
    monkeypatch.setattr(_export, "_fonts", _export._fonts.__wrapped__)
    png = _export.to_png(_svg.svg(_svg.text(0, 10, "size"), height=20, label="A word"))
    assert np.asarray(Image.open(io.BytesIO(png)).convert("L")).min() < 100
