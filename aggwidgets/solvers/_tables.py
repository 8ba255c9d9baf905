"""Results as tables: in CSV with every digit, and cut short for the screen."""

import csv
import io
import math
import os
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from html import escape
from itertools import islice
from typing import Any

from numpy.typing import NDArray

from .._checks import shown
from .._errors import InputError
from .._writing import write_whole


def write_csv(blocks: Iterable[dict[str, NDArray[Any]]], path: Any, overwrite: bool) -> None:
    """Write blocks of rows, which have the same columns, under one header."""
    if hasattr(path, "write") and not isinstance(path, io.BufferedIOBase | io.RawIOBase):
        for text in _csv_texts(blocks):
            path.write(text)
    elif isinstance(path, str | os.PathLike):
        advice = "Choose another name, or pass overwrite=True."
        write_whole(path, map(str.encode, _csv_texts(blocks)), overwrite=overwrite, advice=advice)
    else:
        raise InputError(
            f'path = {shown(path)} won\'t do: give a name such as "result.csv", or a file that is '
            "open for text."
        )


def as_text(heading: str, rows: list[list[str]], note: str) -> str:
    lines = ["".join(f" {cell:>13}" for cell in row) for row in rows]
    return "\n".join([heading, *lines, note]).rstrip()


def as_html(heading: str, rows: list[list[str]], note: str) -> str:
    head = "".join(f"<th>{cell}</th>" for cell in rows[0])
    body = "".join("<tr>" + "".join(f"<td>{c}</td>" for c in row) + "</tr>" for row in rows[1:])
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(heading)}</p><table><thead><tr>'
        f"{head}</tr></thead><tbody>{body}</tbody></table><p>{escape(note, False)}</p></div>"
    )


def _csv_texts(blocks: Iterable[dict[str, NDArray[Any]]]) -> Iterator[str]:
    """The CSV, some thousands of rows at a time, so that a long one is never held whole."""
    for i, columns in enumerate(blocks):
        rows = zip(*map(_in_full, columns.values()), strict=True)
        batch = [tuple(columns)] if i == 0 else []
        while batch := batch + list(islice(rows, 4096)):
            text = io.StringIO()
            csv.writer(text, lineterminator="\n").writerows(batch)
            yield text.getvalue()
            batch = []


def _in_full(column: NDArray[Any]) -> list[Any]:
    """A column's cells. Fractions go through Decimal, since `str` stops at 4,300 digits."""
    if not isinstance(column[0], Fraction):
        return list(column.tolist())
    return [f"{Decimal(x.numerator)}/{Decimal(x.denominator)}".removesuffix("/1") for x in column]


def short(value: Any) -> str:
    """A small fraction as it is, and any other number to six digits."""
    if getattr(value, "denominator", math.inf) < 10**6 and not hasattr(value, "context"):
        return str(value)
    return f"{float(value):.6g}"
