"""From an .xlsx workbook to tab-separated text, with one line for each row of the sheet."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from .._checks import shown
from .._errors import InputError, OutOfReachError
from ._limits import MAX_BYTES, MAX_LINES, MAX_WORKBOOK_CELLS

# openpyxl streams the sheets, but builds every other part in memory, at many times its size.
_MAX_OTHER_PARTS = 20_000_000
_SUM = re.compile(r"=\s*(SUM|SUBTOTAL|SUMPRODUCT)\(\$?[A-Z]*[\d,$]*[A-Z]*\$?(\d+):[$A-Z]+(\d+)")


def is_workbook(content: bytes | str) -> bool:
    return isinstance(content, bytes) and content.startswith(b"PK\x03\x04")


def sheet_names(data: bytes) -> list[str]:
    with _opened(data, values=False) as book:
        return [sheet.title for sheet in book.worksheets]


def sheet_text(data: bytes, sheet: str | int | None) -> str:
    """The chosen sheet, or the only visible one that holds numbers."""
    with _opened(data, values=False) as book:
        index = _choose(book.worksheets, sheet)
        lines, formulas = [], {}
        for i, row in enumerate(_rows(book.worksheets[index])):
            if any(map(_is_formula, row)):
                formulas[i] = row
            lines.append(_line(row))
    if formulas:
        # openpyxl gives a cell's formula or its stored value, never both. Values alone won't
        # do: a formula that was never calculated would pass for an empty cell.
        with _opened(data, values=True) as book:
            for i, row in enumerate(_rows(book.worksheets[index])):
                if i in formulas:
                    cells = zip(row, formulas[i], strict=False)
                    line = _line(tuple(typed if v is None else v for v, typed in cells))
                    lines[i] = "Total" if _sums_rows_above(formulas[i], i + 1) else line
    return "\n".join(lines)


def _is_formula(value: Any) -> bool:
    return value.startswith("=") if isinstance(value, str) else hasattr(value, "ref")


def _sums_rows_above(row: tuple[Any, ...], number: int) -> bool:
    """True for a totals row that has no label: sums of the rows above it, and no plain number."""
    sums = [_SUM.match(value) for value in row if isinstance(value, str)]
    has_sum = any(match and int(match[2]) < int(match[3]) < number for match in sums)
    return has_sum and not any(isinstance(value, int | float) for value in row)


@contextmanager
def _opened(data: bytes, *, values: bool) -> Iterator[Any]:
    from openpyxl import load_workbook

    try:
        _check_unpacked_size(data)
        with warnings.catch_warnings():
            # It warns of styles and extensions that it drops, which don't touch the numbers.
            warnings.filterwarnings("ignore", module="openpyxl")
            file = io.BytesIO(data)
            book = load_workbook(file, read_only=True, data_only=values, keep_links=False)
            with closing(book):
                yield book
    except InputError:
        raise
    except Exception as error:  # A damaged workbook fails in zipfile, zlib, XML or openpyxl.
        raise InputError(
            f"The file is a zip archive, but not an .xlsx workbook that can be read "
            f"({str(error)[:100]}). Save the table as .xlsx or CSV."
        ) from None


def _check_unpacked_size(data: bytes) -> None:
    # zipfile never yields more than a part's stated size, so the statement can be trusted.
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
    streamed = ("xl/worksheets/", "xl/media/", "xl/calcChain")
    other = sum(part.file_size for part in parts if not part.filename.startswith(streamed))
    if sum(part.file_size for part in parts) > MAX_BYTES or other > _MAX_OTHER_PARTS:
        raise OutOfReachError(
            f"Unpacked, the workbook is over the limit of {MAX_BYTES // 10**6} MB "
            f"({_MAX_OTHER_PARTS // 10**6} MB for its text and styles). Save the sheet as CSV."
        )


def _choose(sheets: list[Any], wanted: str | int | None) -> int:
    names = [sheet.title for sheet in sheets]
    if wanted is None:
        filled = [
            i
            for i, sheet in enumerate(sheets)
            if sheet.sheet_state == "visible" and any(map(_has_number, _rows(sheet)))
        ]
        if len(filled) > 1:
            raise InputError(
                f"The sheets {', '.join(repr(names[i]) for i in filled[:12])} all hold numbers. "
                f"Choose one, as in sheet={names[filled[0]]!r}."
            )
        return filled[0] if filled else 0
    for i, name in enumerate(names):
        if wanted == i or str(wanted).strip().casefold() == name.strip().casefold():
            return i
    raise InputError(f"sheet = {shown(wanted)} isn't in the workbook: give one of {names[:12]}.")


def _has_number(row: tuple[Any, ...]) -> bool:
    return any(re.fullmatch(r"[\d.,;\s-]+|=.*", _text(value)) for value in row)


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    # Some programs state the sheet's extent wrongly, and openpyxl would cut the rows to it.
    sheet.reset_dimensions()
    cells = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True)):
        cells += len(row)
        if cells > MAX_WORKBOOK_CELLS or number >= MAX_LINES:
            raise OutOfReachError(
                f"The sheet {sheet.title!r} is over the limit of {MAX_WORKBOOK_CELLS:,} cells or "
                f"{MAX_LINES:,} rows. Keep only the table, or save it as CSV."
            )
        yield row


def _line(row: tuple[Any, ...]) -> str:
    return "\t".join(map(_text, row))


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        # A fourth decimal, so that 1.125 can't be taken for a number in the thousands.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))
    if isinstance(value, int):
        return str(value)
    if isinstance(value, datetime.timedelta):
        return f"{_text(value.total_seconds())} s"
    # One long shared string can fill every cell of a small file.
    return " ".join(str(value)[:100].replace('"', "").split())
