"""Ordinary tables under a program's signature: GROMACS, OVITO, SPPARKS and trackpy."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from ..._errors import InputError
from .._words import Role, is_about_clusters, role_of
from ..layouts._choices import Choice, Choices
from ..layouts._columns import NO_SIZES
from ..layouts._entries import Entries, Layout
from ..layouts._general import entries_of
from ..layouts._signs import are_whole
from ..tables._numbers import rough, roughly
from ..tables._rows import find_table
from ..tables._table import Table
from ._blocks import Block, Lines

_ONE_FRAME = (
    "Export the histogram of one frame: gmx clustsize -hc histo.xvg, with -b and -e both set to "
    "that frame's time."
)
_OVITO = re.compile(r'(?m)^"?# [^\n(]{0,80}\((\d{1,9}) (?:data points|particles|elements)\):.*')
_FACT = re.compile(r"\s*(\S+)\s*=\s*(\S+)\s*$")


def gromacs(text: str, separator: str | None, decimal: str | None) -> Layout | None:
    """Of what gmx clustsize writes, only the histogram has sizes."""
    head = text[:20_000]
    if re.search(r"/\*\W*XPM\W*\*/", head):
        raise InputError(
            "The file is an XPM picture, as GROMACS writes, in which counts are rounded to a few "
            f"colours. {_ONE_FRAME}"
        )
    if not (axis := re.search(r'(?im)^\W*@\W*xaxis\W+label\W+([^"\n]*)', head)):
        return None
    table = find_table(text, separator, decimal)
    table.kind = "An .xvg file"
    return Layout(table, partial(_xvg_entries, table, head, role_of(axis[1]) is Role.TIME))


def _xvg_entries(table: Table, head: str, is_by_time: bool, choices: Choices) -> Entries:
    is_series = is_by_time and len(set(table.cells(0))) == len(table)
    if is_series and (table.width == 2 or (choices.are_open and table.ragged_row is None)):
        raise InputError(f"{table.where}: {NO_SIZES} {_ONE_FRAME}")
    entries = entries_of(table, choices)
    entries = replace(entries, of_particles=bool(entries.of_particles))
    command = re.search(r"clustsize\W+-.*", head)
    if "clustsize" in head and entries.counts and not are_whole(roughly(entries.counts.cells)):
        raise InputError(
            "These counts are averages over time, and N and k follow only from whole counts. "
            + _ONE_FRAME
        )
    ends = [rough(end) for end in re.findall(r"-[be]\W+([\d.]+)", command[0] if command else "")]
    if is_by_time or (len(ends) == 2 and ends[0] == ends[1]):
        return entries
    return entries.noting(
        "The counts were assumed to be those of one frame, though gmx clustsize averages over all "
        "from -b to -e.",
        warn=command is not None and len(ends) != 1 and choices.are_open,
    )


def ovito_table(text: str, separator: str | None, decimal: str | None) -> Layout | None:
    """Each frame has a title that says how many rows it has, and is no header."""
    if not _OVITO.search(text[:2000]):
        return None
    table = find_table(_OVITO.sub("#", text), separator, decimal)
    table.kind = "An OVITO table"
    titles, line, at = {}, 1, 0
    for match in _OVITO.finditer(text):
        line, at = line + text.count("\n", at, match.start()), match.start()
        titles[line] = int(match[1])
    starts = np.searchsorted(table.lines, list(titles)).tolist()
    doubts = [
        f"Line {line} announces {titles[line]:,} rows, but {rows:,} follow it."
        for line, rows in zip(titles, np.diff([*starts, len(table)]), strict=True)
        if rows != titles[line]
    ]
    if len(titles) > 1:
        inside = zip(starts, titles, strict=True)
        table.breaks = {row: (line, "#") for row, line in inside if 0 < row < len(table)}
        table.block_times = [None] * (len(table.breaks) + 1)
    return Layout(table, partial(_warned, table, doubts[:1], None))


def _warned(table: Table, doubts: list[str], count: Choice, choices: Choices) -> Entries:
    entries = entries_of(table, replace(choices, count=count) if choices.count is None else choices)
    return replace(entries, warnings=(*doubts, *entries.warnings))


def spparks(head: str, text: str) -> Layout | None:
    """diag_style cluster: in each block, lines such as "ncluster = 17", a header, and the rows."""
    if not re.search(r"(?m)^\s*ncluster\s*=", head) or "ivalue" not in head:
        return None
    lines = Lines(text)
    blocks: list[Block] = []
    facts: dict[str, float] = {}
    i, heading = 0, None
    while i < len(lines):
        cells = lines.texts[i].split()
        if fact := _FACT.match(lines.texts[i]):
            facts[fact[1].lower()] = rough(fact[2])
            heading = i if fact[1] == "ncluster" else heading
            if fact[1].lower() in ("time", "ncluster") and np.isnan(rough(fact[2])):
                raise lines.error(i, "should give a number.")
        elif "size" in cells and heading is not None:
            time = facts.pop("time", None)
            blocks.append(lines.block(heading, i + 1, facts["ncluster"], time, cells))
            i, heading = blocks[-1].rows.stop - 1, None
        elif cells[0][0].isdigit() and (blocks or heading is not None):
            raise lines.error(i, "is a row beyond the number that ncluster gives.")
        i += 1
    table = lines.table(blocks, "A SPPARKS list of clusters")
    sites, masses = (
        facts.get("nglobal"),
        np.bincount(table.block, table.values(table.names.index("size"))),
    )
    doubts = [
        f"The clusters of a block hold {mass:,.0f} sites, but the lattice has {sites:,.0f}."
        for mass in masses
        if sites and mass != sites
    ]
    return Layout(table, partial(_warned, table, doubts[:1], False))


def any_table(table: Table, choices: Choices) -> Entries:
    """trackpy's "size" is a radius, and its "mass" a brightness. All else is read by its names."""
    names = table.names
    is_trackpy = {"x", "y", "mass", "size"} <= set(names) and not any(map(is_about_clusters, names))
    if is_trackpy and choices.are_open and not are_whole(table.values(names.index("size"))):
        raise InputError(
            f"{table.where}: this is trackpy's table of particles, whose 'size' is a radius and "
            "'mass' a brightness. Pass it through trackpy.cluster, which labels their clusters."
        )
    return entries_of(table, choices)
