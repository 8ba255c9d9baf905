"""From a source's content to its layout: each program's signature in turn, then any table."""

from functools import partial
from typing import Any

from ..._checks import shown
from ..._errors import InputError
from ..layouts._choices import Choices
from ..layouts._entries import Layout
from ..sources._arrays import is_npy, load_npy, table_of
from ..sources._files import decode
from ..sources._workbook import is_workbook, sheet_text
from ..tables._rows import find_table
from ._atoms import extended_xyz, lammps_dump
from ._blocks import head_of
from ._lammps_fixes import lammps_fix
from ._signed import any_table, gromacs, ovito_table, spparks


def layout_of(content: Any, choices: Choices) -> Layout:
    """The first half of reading: what needs no knowledge of what the columns mean."""
    separator, decimal = choices.separator, choices.decimal
    if is_workbook(content):
        text = sheet_text(content, choices.sheet)
        # A CSV file opened in the wrong locale has each of its lines in one cell.
        return _of_text(text, separator or ("\t" if "\t" in text else None), decimal)
    if choices.sheet is not None:
        raise InputError(
            f"sheet = {shown(choices.sheet)}, but the source isn't a workbook. Leave it out."
        )
    if isinstance(content, bytes | str) and not is_npy(content):
        return _of_text(decode(content, choices.encoding), separator, decimal)
    table = table_of(load_npy(content) if is_npy(content) else content, decimal)
    return Layout(table, partial(any_table, table))


def _of_text(text: str, separator: str | None, decimal: str | None) -> Layout:
    head = head_of(text)
    for in_blocks in (lammps_dump, extended_xyz, spparks, lammps_fix):
        if layout := in_blocks(head, text):
            return layout
    for annotated in (gromacs, ovito_table):
        if layout := annotated(text, separator, decimal):
            return layout
    table = find_table(text, separator, decimal)
    return Layout(table, partial(any_table, table))
