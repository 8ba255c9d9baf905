"""Cut STIX Two Math down to what the widgets use: python -m tools.maths_font STIXTwoMath.woff2

The font is in the npm package @fontsource/stix-two-math. This needs the Python package brotli.
"""

import sys
from pathlib import Path

from fontTools import subset

TARGET = Path(__file__).parent.parent / "aggwidgets" / "widgets" / "assets" / "maths.woff2"
SIGNS = "±·×÷−∓∗⋅…⋯→∞∝∑∏√≈≠≤≥≪≫⟨⟩⌊⌋⌈⌉∣‖′¯‾ℎ∂∈∼\u00a0\u0302\u0303\u0305"
RANGES = [
    (0x20, 0x7E),
    (0x391, 0x3C9),  # Greek.
    (0x1D434, 0x1D467),  # Italic letters.
    (0x1D6E2, 0x1D71B),  # Italic Greek.
]


def main(source: str) -> None:
    options = subset.Options(flavor="woff2", hinting=False, layout_features=["ssty", "dtls"])
    font = subset.load_font(source, options)
    cutter = subset.Subsetter(options)
    cutter.populate(unicodes=[c for a, b in RANGES for c in range(a, b + 1)], text=SIGNS)
    cutter.subset(font)
    subset.save_font(font, str(TARGET), options)


if __name__ == "__main__":
    main(sys.argv[1])
