"""From a path or an open file to its content, and from bytes to text."""

import codecs
import io
import os
import re
from itertools import islice
from pathlib import Path
from typing import Any

from ..._checks import shown
from ..._errors import InputError, OutOfReachError
from .._limits import MAX_BYTES
from .._words import VOCABULARY, words

_CODE_PAGES = (
    "cp1252 cp1250 cp1251 mac_roman cp850 cp932 gb18030 cp852 iso8859_2 cp866 koi8_r euc_jp big5"
)
# The first bytes of an .xls or a locked workbook, gzip, PDF, PNG, JPEG, TIFF and rich text.
_NOT_TEXT = (b"\xd0\xcf\x11", b"\x1f\x8b", b"%PDF", b"\x89PNG", b"\xff\xd8", b"II*\0", b"{\\rtf")
_SAVE_AS = "The file isn't text or an unlocked .xlsx workbook. Save the table as one, or as CSV."


class MissingFileError(InputError, FileNotFoundError):
    """No file at that path. Code that expects either parent catches it."""


def content_of(source: Any) -> bytes | str:
    """All that `source` holds. An open file is read from where it stands, and left open."""
    if isinstance(source, str | os.PathLike):
        content = _read_path(Path(source))
    elif hasattr(source, "read"):
        content = _read_open(source)
    else:
        raise InputError(
            f"source = {shown(source)} won't do: give a path, an open file, a DataFrame or an "
            "array. Wrap bytes in io.BytesIO."
        )
    check_length(len(content))
    return content


def check_length(length: int) -> None:
    if length > MAX_BYTES:
        raise OutOfReachError(
            f"The file is over the limit of {MAX_BYTES // 10**6} MB. Keep only the columns of "
            "time, size and count, or save one file for each snapshot."
        )


def _read_path(path: Path) -> bytes | str:
    try:
        with path.expanduser().open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except (OSError, ValueError, RuntimeError) as error:
        kind = MissingFileError if isinstance(error, FileNotFoundError) else InputError
        raise kind(
            f"source = {str(path)[:200]!r} can't be opened ({getattr(error, 'strerror', error)}). "
            "Give the path of a file, or wrap the numbers themselves in io.StringIO."
        ) from None


def _read_open(file: Any) -> bytes | str:
    try:
        try:
            return file.read(MAX_BYTES + 1)
        except UnicodeError:
            # Opened as text in the wrong encoding, which the bytes beneath can put right.
            file.buffer.seek(0)
            return file.buffer.read(MAX_BYTES + 1)
    except (OSError, ValueError, AttributeError) as error:
        raise InputError(
            f"source can't be read ({error}). Give its path, or open it with mode 'rb'."
        ) from None


def decode(content: bytes | str, encoding: str | None) -> str:
    """The text of a file, with "\\n" for every line end."""
    if isinstance(content, bytes):
        if content.startswith(_NOT_TEXT):
            raise InputError(_SAVE_AS)
        encoding = encoding or _guess_encoding(content)
        data = content
        try:
            content = data.decode(encoding)
        except (LookupError, TypeError):
            raise InputError(f"encoding = {shown(encoding)} isn't a name like 'cp1252'.") from None
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"Line {line} isn't valid in the encoding {encoding}.") from None
    if "\0" in content:
        raise InputError(f"{_SAVE_AS} If it is UTF-16, give its path, or open it with 'rb'.")
    # Byte-order marks come mid-file when files are joined; DOS ends a file with Ctrl-Z.
    for old, new in [("\ufeff", ""), ("ï»¿", ""), ("\u200b", ""), ("\x1a", ""), ("\r\r\n", "\n")]:
        content = content.replace(old, new)
    return content.replace("\r\n", "\n").replace("\r", "\n")


def _guess_encoding(data: bytes) -> str:
    # UTF-32's little-endian mark begins with UTF-16's, so it comes first.
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    if _decodes(data, "utf-8"):
        return "utf-8"
    # Digits are the same in every code page, so the guess matters only for words and spaces.
    # A few words are too little for a statistical guess: prefer a page that makes sense of them.
    sample = b"".join(islice((line[:4000] for line in io.BytesIO(data) if not line.isascii()), 40))

    def sense(encoding: str) -> int:
        text = sample.decode(encoding, "replace")
        known = sum(word in VOCABULARY for line in text.splitlines() for word in words(line))
        # Each page has its own byte for the no-break space that pads a number or marks thousands.
        return known + len(re.findall(r"\d\xa0|\xa0\d", text))

    guesses = sorted(_CODE_PAGES.split(), key=sense, reverse=True)
    return next(guess for guess in guesses if _decodes(data, guess))  # mac_roman takes any byte.


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True
