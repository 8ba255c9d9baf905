"""Pictures and their numbers as files."""

import csv
import io
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .._host import has, need
from ._theme import light

_FONTS = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSans-Oblique.ttf")


def to_svg(picture: str) -> bytes:
    """The picture in the light theme, on white, for use outside a widget."""
    opening, _, rest = light(picture).partition(">")
    return f'{opening}><rect width="100%" height="100%" fill="#ffffff"/>{rest}'.encode()


def to_png(picture: str, *, zoom: int = 2, small: bool = False) -> bytes:
    """The picture, by default at twice its size for dense screens. `small` keeps 64 colours."""
    resvg_py = need("resvg_py", "A PNG file")
    family, fonts = _fonts()
    png = resvg_py.svg_to_bytes(
        svg_string=to_svg(picture).decode(),
        zoom=zoom,
        skip_system_fonts=True,
        font_files=fonts,
        font_family=family,
        sans_serif_family=family,
        serif_family=family,
        monospace_family=family,
    )
    return in_few_colours(bytes(png)) if small else bytes(png)


@cache
def _fonts() -> tuple[str, list[str]]:
    """A family and its files: those that come with matplotlib, or else those that it uses."""
    if not has("matplotlib"):  # Importing it is slow.
        need("matplotlib", "The text in a PNG file")
    spec = find_spec("matplotlib")
    assert spec is not None and spec.origin is not None
    files = [Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / name for name in _FONTS]
    if all(file.is_file() for file in files):
        return "DejaVu Sans", list(map(str, files))
    from matplotlib.font_manager import FontProperties, findfont, get_font

    faces = (FontProperties(family=["sans-serif"], weight=w) for w in ("normal", "bold"))
    found = [str(findfont(face)) for face in faces]
    return get_font(found[0]).family_name, found


def in_few_colours(png: bytes) -> bytes:
    """A third of the bytes, for a picture that is stored in a notebook."""
    from PIL import Image

    image = Image.open(io.BytesIO(png)).convert("RGB")
    file = io.BytesIO()
    image.quantize(64, Image.Quantize.FASTOCTREE).save(file, "PNG")
    return file.getvalue()


def to_csv(columns: Mapping[str, Iterable[Any]]) -> bytes:
    """Columns of equal length, with every digit."""
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    writer.writerows(zip(*(map(_cell, column) for column in columns.values()), strict=True))
    return file.getvalue().encode()


def columns_of(names: Iterable[str], rows: Iterable[Iterable[Any]]) -> dict[str, Any]:
    return dict(zip(names, zip(*rows, strict=True), strict=True))


def as_decimal(value: Any) -> Any:
    """A float where one can hold it, since a spreadsheet would read the fraction 3/2 as a date."""
    return float(value) if 1e-300 < value < 1e300 else value


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # A spreadsheet would run text that begins like a formula.
        return f"'{value}" if value.startswith(("=", "+", "-", "@", "\t", "\r")) else value
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        # str() refuses an int of more than 4,300 digits.
        top, bottom = Decimal(value.numerator), Decimal(value.denominator)
        return f"{top}" if bottom == 1 else f"{top}/{bottom}"
    return value
