"""From text to lines, and from a line to its cells."""

import csv
import re
from collections.abc import Callable, Sequence
from functools import partial

from .._limits import check_lines
from .._words import Role, role_of
from ._numbers import is_missing, is_number

# In order of preference. A space stands for any run of white space.
SEPARATORS = ("\t", ";", "|", ",", " ")
# A spreadsheet's errors, such as #N/A and #DIV/0!, aren't comments.
_COMMENT = re.compile(r'\s*"?(?:#(?!N/?[AV]\b|[A-Z/\d]+[!?])|%|@|//|!)[#%!]*\s*')
_REMARK = re.compile(r"(?<=\d)\s+(?:#|//)\s*[^\W\d][^\t;]*$")
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^"]*$')
_ONES = bytes.maketrans(b"023456789", b"111111111")


def lines_of(text: str) -> list[str]:
    """The lines. A quoted cell that spans lines is joined, and blank lines keep the numbering."""
    check_lines(text)
    lines = text.split("\n")
    if '"' in text:
        odd = [i for i, line in enumerate(lines) if line.count('"') % 2]
        for first, last in zip(odd[::2], odd[1::2], strict=False):
            if last - first < 10 and _OPEN_QUOTE.search(lines[first]):
                joined = " ".join(lines[first : last + 1])
                lines[first : last + 1] = [joined] + [""] * (last - first)
    if "#" in text or "//" in text:
        lines = [_REMARK.sub("", line) if "#" in line or "//" in line else line for line in lines]
    return lines


def shape_of(line: str) -> bytes:
    """The line with every digit made 1. A million rows have few shapes, each judged once."""
    return line.encode("utf-8", "replace").translate(_ONES)


def comment_in(line: str) -> str | None:
    """The text of a comment line, or None for any other line."""
    match = _COMMENT.match(line)
    return line[match.end() :] if match else None


def split(line: str, separator: str) -> list[str]:
    """The cells of a line, without their quotes and padding."""
    if '"' in line:
        line = " ".join(line.split()) if separator == " " else line
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            cells = [line]
    else:
        cells = line.split(None if separator == " " else separator)
    # A leading apostrophe is how spreadsheets mark a number as text.
    return [cell.strip().strip("'") for cell in cells]


def column_of(lines: Sequence[str], separator: str, j: int) -> list[str]:
    """Cell j of every line: the same as `split`, but quick on a million lines."""
    cut: Callable[[str], list[str]] = partial(split, separator=separator)
    mark = None if separator == " " else separator
    rows = (cut(line) if '"' in line else line.split(mark, j + 1) for line in lines)
    return [row[j].strip().strip("'") if j < len(row) else "" for row in rows]


def find_separator(lines: list[str], decimal: str | None) -> str:
    """The separator that turns the most lines into numbers."""
    filled = [line for line in lines[:300] + lines[300:][-100:] if line.strip()]
    if len(lines) > 400:
        filled += [line for line in lines[:: len(lines) // 200] if line.strip()]
    sample = [line[:2000] for line in filled if comment_in(line) is None]
    scores = {separator: _score(sample, separator) for separator in SEPARATORS}
    if _comma_is_in_the_numbers(filled, decimal):
        del scores[","]
    return max(scores, key=lambda separator: scores[separator])


def _score(sample: list[str], separator: str) -> tuple[int, float]:
    """How many lines split into numbers alone, and failing that, how nearly they do."""
    shares = []
    for line in sample:
        cells = split(line, separator)
        filled = [cell for cell in cells if not is_missing(cell)]
        if len(cells) > 1 and filled:
            shares.append(sum(map(is_number, filled)) / len(filled))
    pure = shares.count(1)
    # One such line may be chance: a date, or a number in a title.
    return (pure, 0) if pure > 1 else (0, sum(shares))


def _comma_is_in_the_numbers(lines: list[str], decimal: str | None) -> bool:
    """True for a single column such as "Area", "12,5", "25,1"."""
    numeric = [i for i, line in enumerate(lines) if is_number(line.strip())]
    if not numeric:
        return False
    header = lines[numeric[0] - 1] if numeric[0] else ""
    if "," in header or any(line.count(",") > 1 for line in lines[numeric[0] :]):
        return False
    titled = len(header.split()) > 1 and role_of(header) is Role.SIZE
    return decimal == "," or (role_of(header) in (Role.SIZE, Role.MEASURE) and not titled)


def header_cells(line: str, separator: str, width: int) -> list[str]:
    """The names in a header. Among spaces, those of several words are kept together."""
    cells = split(line, separator)
    if separator != " " or '"' in line:
        return cells
    if width == 1:
        return [line.strip()]
    phrase = r"(?i)(?:(?:cluster|chain|particle) )?\S+(?: (?:of|per) \S+)?(?: ?[(\[].*?[)\]])?"
    for names in (
        re.split(r"\s{2,}|\t", line.strip()),
        re.findall(phrase, line),
        [name.strip() for name in line.split(",")],
    ):
        if len(names) == width:
            return names
    # "Cluster Size" over two columns is an identifier and a size, or a title: don't choose.
    return re.findall(phrase, line) if len(cells) == width == 2 else cells
