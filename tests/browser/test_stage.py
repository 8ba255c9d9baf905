"""What the page does for every widget: when it or the kernel is busy, and when it saves."""

import io

import numpy as np
from PIL import Image

# The page freezes for 2.5 s as it loads the picture's script, which is the one long script.
STALL = """() => {
  const create = URL.createObjectURL;
  URL.createObjectURL = (blob) => {
    if (blob.size < 10_000) return create(blob);
    URL.createObjectURL = create;
    const stall = `for (const end = Date.now() + 2500; Date.now() < end; );
      window.hasStalled = await new Promise((go) => setTimeout(go, 50, true));`;
    return create(new Blob([stall, blob], { type: blob.type }));
  };
}"""


def test_a_page_that_stalls_while_a_widget_is_made_still_gets_its_pictures(notebook):
    notebook.page.evaluate(STALL)
    w = notebook.show("aw.ProcessPlayer(N=6, t=2)")
    assert notebook.page.evaluate("window.hasStalled")
    assert "t = 2: 4 clusters" in w.text
    w.slide("merges t", 4)
    assert "t = 4: 2 clusters" in w.text


def test_the_page_makes_the_png_that_python_would(notebook):
    w = notebook.show("w = aw.MonomerRow(reveal='all'); w.save('row.png'); w")
    name, content = w.download("png")
    ours, pythons = Image.open(io.BytesIO(content)), Image.open(notebook.folder / "row.png")
    assert (name, ours.size) == ("MonomerRow.png", pythons.size)
    # Fonts may differ, so compare blocks of 20 pixels.
    a, b = (np.asarray(image.convert("RGB").reduce(20), float) for image in (ours, pythons))
    assert np.abs(a - b).mean() < 0.25 * np.abs(255 - b).mean()
