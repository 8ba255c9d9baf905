"""From text to its layout: each program's reader in turn, and then the general one."""

from functools import partial

from ..layouts._entries import Layout
from ..layouts._general import entries_of
from ..tables._rows import find_table
from ._atoms import extended_xyz, lammps_dump
from ._blocks import head_of
from ._cluster_lists import counted_blocks, ovito_table, spparks
from ._gromacs import gromacs
from ._lammps_fixes import lammps_fix


def layout_of(text: str, separator: str | None, decimal: str | None) -> Layout:
    head = head_of(text)
    for in_blocks in (lammps_dump, extended_xyz, spparks, lammps_fix, counted_blocks):
        if layout := in_blocks(head, text):
            return layout
    for annotated in (gromacs, ovito_table):
        if layout := annotated(text, separator, decimal):
            return layout
    table = find_table(text, separator, decimal)
    return Layout(table, partial(entries_of, table))
