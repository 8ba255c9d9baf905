"""From an .xlsx workbook to tab-separated text, with one line for each row of the sheet."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from functools import cache, partial
from typing import Any, NamedTuple

from ..._checks import shown
from ..._errors import InputError, OutOfReachError
from ..._host import has
from .._doubts import Doubt
from .._limits import MAX_BYTES, MAX_LINES, MAX_WORKBOOK_CELLS

# openpyxl streams the sheets, but builds every other part in memory, at many times its size.
_MAX_OTHER_PARTS = 20_000_000
_LARGE = 1_000_000
_HOLDS_CELLS = re.compile(r"xl/(worksheets/[^/]*|sharedStrings.xml)$")
_STRICT = b"http://purl.oclc.org/ooxml/"
_TRANSITIONAL = rb"http://schemas.openxmlformats.org/\1/2006/"
_SUM = re.compile(r"=\s*(SUM|SUBTOTAL|SUMPRODUCT)\(\$?[A-Z]*[\d,$]*[A-Z]*\$?(\d+):[$A-Z]+(\d+)")


class _Sheet(NamedTuple):
    title: str
    is_visible: bool
    rows: Callable[[], Iterable[Any]]


def is_workbook(content: object) -> bool:
    return isinstance(content, bytes) and content.startswith(b"PK\x03\x04")


def sheet_names(data: bytes) -> list[str]:
    with _opened(data, values=False) as sheets:
        return [sheet.title for sheet in sheets]


def sheet_text(data: bytes, sheet: str | int | None) -> str:
    """The chosen sheet, or the only visible one that holds numbers."""
    with _opened(data, values=False) as sheets:
        index = _choose(sheets, sheet)
        lines, formulas = [], {}
        for i, row in enumerate(_rows(sheets[index])):
            if any(map(_is_formula, row)):
                formulas[i] = row
            lines.append(_line(row))
    if formulas:
        # openpyxl gives a cell's formula or its stored value, never both. Values alone won't
        # do: a formula that was never calculated would pass for an empty cell.
        with _opened(data, values=True) as sheets:
            for i, row in enumerate(_rows(sheets[index])):
                if i in formulas:
                    line = _line(tuple(map(_stored, row, formulas[i])))
                    lines[i] = "Total" if _sums_rows_above(formulas[i], i + 1) else line
    return "\n".join(lines)


def _stored(cell: Any, typed: Any) -> Any:
    """A cell's value, or else its formula. One that gave "" has no value, but is marked as text."""
    return typed if cell.value is None and cell.data_type != "str" else cell.value


def _is_formula(value: Any) -> bool:
    return value.startswith("=") if isinstance(value, str) else hasattr(value, "ref")


def _sums_rows_above(row: tuple[Any, ...], number: int) -> bool:
    """True for a totals row that has no label: sums of the rows above it, and no plain number."""
    sums = [_SUM.match(value) for value in row if isinstance(value, str)]
    has_sum = any(match and int(match[2]) < int(match[3]) < number for match in sums)
    return has_sum and not any(isinstance(value, int | float) for value in row)


@contextmanager
def _opened(data: bytes, *, values: bool) -> Iterator[list[_Sheet]]:
    """Sheets whose rows hold what was typed, or with `values`, cells with what was calculated."""
    try:
        _check_unpacked_size(data)
        data = _as_transitional(data)
        if not values and has("python_calamine") and _is_large_and_plain(data):
            yield _plain_sheets(data)
            return
        from openpyxl import load_workbook

        with warnings.catch_warnings():
            # It warns of styles and extensions that it drops, which don't touch the numbers.
            warnings.filterwarnings("ignore", module="openpyxl")
            file = io.BytesIO(data)
            book = load_workbook(file, read_only=True, data_only=values, keep_links=False)
            with closing(book):
                for sheet in book.worksheets:
                    # Some programs state the extent wrongly, and the rows would be cut to it.
                    sheet.reset_dimensions()
                yield [
                    _Sheet(
                        s.title,
                        s.sheet_state == "visible",
                        partial(s.iter_rows, values_only=not values),
                    )
                    for s in book.worksheets
                ]
    except InputError:
        raise
    except Exception as error:  # A damaged workbook fails in zipfile, zlib, XML or a reader.
        raise InputError(
            f"The file is a zip archive, but not an .xlsx workbook that can be read "
            f"({str(error)[:100]}). Save the table as .xlsx or CSV."
        ) from None


def _as_transitional(data: bytes) -> bytes:
    """A Strict Open XML workbook in the usual namespaces, which are all that openpyxl knows."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "_rels/.rels" not in archive.namelist() or _STRICT not in archive.read("_rels/.rels"):
            return data
        with zipfile.ZipFile(file := io.BytesIO(), "w") as usual:
            for name in dict.fromkeys(archive.namelist()):
                part = archive.read(name).replace(b' conformance="strict"', b"")
                usual.writestr(name, re.sub(_STRICT + rb"(\w+)/", _TRANSITIONAL, part))
    return file.getvalue()


def _is_large_and_plain(data: bytes) -> bool:
    """Whether calamine is worth using, and safe to use.

    It is many times quicker than openpyxl. But it doesn't run in a browser, it shows an error or an
    uncalculated formula as an empty cell, and it fills the rectangle out to the furthest cell.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [part for part in archive.infolist() if _HOLDS_CELLS.match(part.filename)]
        is_large = sum(part.file_size for part in parts) > _LARGE
        return is_large and not any(_is_unusual(archive.read(part)) for part in parts)


def _is_unusual(xml: bytes) -> bool:
    """True for a formula, an error, a cell past H1999999, a long text, or unfamiliar XML."""
    if b"<sst" in xml[:200]:  # calamine would copy a shared text into each cell that uses it.
        return bool(re.search(rb">[^<]{100}", xml))
    patterns = (rb"<f[ >/]", rb' t="e"', rb'<c (?!r="[A-H]1?\d{1,6}")', rb"<c>", rb":sheetData")
    return any(re.search(pattern, xml) for pattern in patterns)


def _plain_sheets(data: bytes) -> list[_Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    @cache
    def rows(name: str) -> list[Any]:
        return book.get_sheet_by_name(name).to_python(skip_empty_area=False)

    return [
        _Sheet(sheet.name, sheet.visible == SheetVisibleEnum.Visible, partial(rows, sheet.name))
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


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


def _choose(sheets: list[_Sheet], wanted: str | int | None) -> int:
    names = [sheet.title for sheet in sheets]
    if wanted is None:
        filled = [
            i
            for i, sheet in enumerate(sheets)
            if sheet.is_visible and any(map(_has_number, _rows(sheet)))
        ]
        if len(filled) > 1:
            problem = f"The sheets {[names[i] for i in filled[:12]]} all hold numbers."
            offers = [(f"For {names[i]!r}", {"sheet": names[i]}) for i in filled[:12]]
            raise Doubt(problem, *offers, to_save="Choose one with sheet=.")
        return filled[0] if filled else 0
    for i, name in enumerate(names):
        if wanted == i or str(wanted).strip().casefold() == name.strip().casefold():
            return i
    raise InputError(f"sheet = {shown(wanted)} isn't in the workbook: give one of {names[:12]}.")


def _has_number(row: tuple[Any, ...]) -> bool:
    return any(re.fullmatch(r"[\d.,;\s-]+|=.*", _text(value)) for value in row)


def _rows(sheet: _Sheet) -> Iterator[tuple[Any, ...]]:
    cells = 0
    for number, row in enumerate(sheet.rows()):
        cells += len(row)
        if cells > MAX_WORKBOOK_CELLS or number >= MAX_LINES:
            raise OutOfReachError(
                f"The sheet {sheet.title!r} is over the limit of {MAX_WORKBOOK_CELLS:,} cells or "
                f"{MAX_LINES:,} rows. Keep only the table, or save it as CSV."
            )
        yield row


def _line(row: tuple[Any, ...]) -> str:
    return "\t".join(map(_text, row)).rstrip("\t")


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        # A fourth decimal, so that 1.125 can't be taken for a number in the thousands.
        text = repr(value).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." else text
    if isinstance(value, int):
        return str(value)
    if isinstance(value, datetime.timedelta):
        return f"{_text(value.total_seconds())} s"
    # One long shared string can fill every cell of a small file.
    return " ".join(str(value)[:100].replace('"', "").split())
