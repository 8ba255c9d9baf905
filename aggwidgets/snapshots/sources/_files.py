"""From a path or an open file to its content, and from bytes to text."""

import codecs
import os
import re
from itertools import islice
from pathlib import Path
from typing import IO, Any, TypeAlias

from ..._checks import shown
from ..._errors import InputError, OutOfReachError
from .._limits import MAX_BYTES
from .._words import VOCABULARY, words

Source: TypeAlias = str | os.PathLike[str] | IO[Any]

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "mac_roman", "cp850", "cp932", "gb18030"]
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"II*\x00": "an image",
    b"{\\rtf": "rich text",
}
_SAVE_AS = "Save the table as CSV, plain text or .xlsx."


class MissingFileError(InputError, FileNotFoundError):
    """No file at that path. Code that expects either parent catches it."""


def content_of(source: Source) -> bytes | str:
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
        path = path.expanduser()
        check_length(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OutOfReachError:
        raise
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
        for signature, kind in _OTHER_FORMATS.items():
            if content.startswith(signature):
                raise InputError(f"The file is {kind}. {_SAVE_AS}")
        encoding = encoding or _guess_encoding(content)
        data = content
        try:
            content = data.decode(encoding)
        except (LookupError, TypeError):
            raise InputError(
                f"encoding = {shown(encoding)} is unknown: give one such as 'utf-8' or 'cp1252'."
            ) from None
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(
                f"Line {line} isn't valid {encoding}. Give the file's own encoding=."
            ) from None
    if "\0" in content:
        raise InputError(
            f"The file isn't text. {_SAVE_AS} If it is UTF-16, give its path, or open it with 'rb'."
        )
    # Byte-order marks come mid-file when files are joined; DOS ends a file with Ctrl-Z.
    for old, new in [("\ufeff", ""), ("ï»¿", ""), ("\u200b", ""), ("\x1a", ""), ("\r\r\n", "\n")]:
        content = content.replace(old, new)
    return content.replace("\r\n", "\n").replace("\r", "\n")


def _guess_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    if _decodes(data, "utf-8"):
        return "utf-8"
    # Digits are the same in every code page, so the guess matters only for words and spaces.
    # A few words are too little for a statistical guess: prefer a page that makes sense of them.
    from charset_normalizer import from_bytes

    found = islice(re.finditer(rb"[\x80-\xff][^\r\n]{0,200}", data), 40)
    sample = b"\n".join(_line_round(data, match) for match in found)
    guesses = [*_CODE_PAGES, *(match.encoding for match in from_bytes(sample)), "latin-1"]

    def sense(encoding: str) -> int:
        text = sample.decode(encoding, "replace")
        known = sum(word in VOCABULARY for line in text.splitlines() for word in words(line))
        # Each page has its own byte for the no-break space that pads a number or marks thousands.
        return known + len(re.findall(r"\d\xa0|\xa0\d", text))

    return next(e for e in sorted(guesses, key=sense, reverse=True) if _decodes(data, e))


def _line_round(data: bytes, match: re.Match[bytes]) -> bytes:
    return data[max(match.start() - 200, 0) : match.end()].splitlines()[-1]


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True
