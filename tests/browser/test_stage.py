"""What the page does for every widget: when it or the kernel is busy, and when it saves."""

import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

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


@pytest.mark.parametrize("control", ["slider", "checkbox", "picture"])
def test_a_picture_is_dimmed_while_a_running_cell_keeps_it_from_the_controls(notebook, control):
    name = "StateGraph(N=4)" if control == "picture" else "MomentPlot(N=30, runs=0, reveal='all')"
    w = notebook.show(f"aw.{name}")
    scene, before, flag = w.root.locator(".aw-scene"), w.picture, notebook.folder / control
    wait = f"import os, time\nwhile not os.path.exists({control!r}): time.sleep(0.01)"
    notebook.page.evaluate("code => void aw.runCell(code)", f"print('begun', flush=True); {wait}")
    try:
        expect(notebook.root.locator(".jp-OutputArea-output").last).to_have_text("begun")
        if control == "slider":
            w.drag("mass N", 0.5)
        elif control == "checkbox":
            w.root.get_by_role("checkbox", name="log y").click()
        else:
            w.root.locator(".aw-picture [aria-pressed=false]").first.click()
        # Where the kernel has a thread for the controls, it answers them all the same.
        notebook.page.wait_for_function(
            """([scene, before]) => getComputedStyle(scene).opacity === "0.45"
            || scene.querySelector(".aw-picture").innerHTML !== before""",
            arg=[scene.element_handle(), before],
        )
    finally:
        flag.touch()
    notebook.settle()
    expect(scene).to_have_css("opacity", "1")
    assert w.picture != before


def test_the_page_makes_the_png_that_python_would(notebook):
    w = notebook.show("w = aw.MonomerRow(reveal='all'); w.save('row.png'); w")
    name, content = w.download("png")
    ours, pythons = Image.open(io.BytesIO(content)), Image.open(notebook.folder / "row.png")
    assert (name, ours.size) == ("MonomerRow.png", pythons.size)
    # Fonts may differ, so compare blocks of 20 pixels.
    a, b = (np.asarray(image.convert("RGB").reduce(20), float) for image in (ours, pythons))
    assert np.abs(a - b).mean() < 0.25 * np.abs(255 - b).mean()
