"""Writing to a console that may lack the letters of mathematics."""

import codecs
import io
import sys
import unicodedata
from typing import Any


def prepare_console() -> None:
    """Spell out what the console's encoding lacks, as Windows' cp1252 lacks Greek."""
    codecs.register_error("aggwidgets.spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="aggwidgets.spell")


def _spell(error: Any) -> tuple[str, int]:
    character = error.object[error.start]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower(), error.start + 1
    signs = {"−": "-", "–": "-", "·": "*", "≤": "<=", "≥": ">=", "⟨": "<", "⟩": ">", "Ł": "L"}
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode("ascii")
    power = "^" if name.startswith("SUPERSCRIPT") else ""
    return signs.get(character, power + plain or "?"), error.start + 1
