"""Take the manual's pictures, in JupyterLab in Chromium: python -m tools.screenshots"""

import io
from pathlib import Path

from PIL import Image

from tests.browser.harness import jupyterlab

IMAGES = Path(__file__).parent.parent / "docs" / "images"
ARGUMENTS = {
    "MomentPlot": 'kernel="product", N=100, t=80, exact=True, log_y=True, band=False',
    "DistributionPlot": "",
    "ProcessPlayer": "runs=200",
    "MonomerRow": 'reveal=["sizes", "row", "pile", "piles", "formula"]',
    "PartitionEnumerator": "",
    "GrowthTreeExplorer": 'view="browse"',
    "TimeOrderingCounter": "",
    "StateGraph": "",
    "KernelExplorer": "",
    "ClockPlot": "",
    "BreakingBox": "",
    "SchedulePlot": "",
    "SnapshotComparer": "",
}


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with jupyterlab() as notebook:
        for name, arguments in ARGUMENTS.items():
            notebook.reset()
            shown = notebook.show(f"aw.{name}({arguments})")
            picture = Image.open(io.BytesIO(shown.root.screenshot()))
            # A palette makes the file a third of the size.
            picture.convert("RGB").quantize(256).save(IMAGES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
