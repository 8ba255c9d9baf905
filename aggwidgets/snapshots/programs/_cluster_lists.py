"""Lists of clusters under a header in each block: SPPARKS's diag_style cluster, OVITO's tables."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from ..._errors import InputError
from ..layouts._choices import Choices, locate
from ..layouts._entries import Entries, Layout
from ..layouts._general import entries_of
from ..layouts._signs import rough, roughly
from ..layouts._times import clock_of_lines
from ..tables._rows import find_table
from ._blocks import Block, Blocks, Lines, block_at, gathered

_FACT = re.compile(r"\s*(\S+)\s*=\s*(\S+)\s*$")
_OVITO = re.compile(r'(?m)^"?# [^\n(]{0,80}\((\d{1,9}) (?:data points|particles|elements)\):')


def spparks(head: str, text: str) -> Layout | None:
    if not re.search(r"(?m)^\s*ncluster\s*=", head) or "ivalue" not in head:
        return None
    lines = Lines(text)
    blocks: list[Block] = []
    facts: dict[str, float] = {}
    names: list[str] = []
    i, heading = 0, None
    while i < len(lines):
        cells = lines.texts[i].split()
        if fact := _FACT.match(lines.texts[i]):
            facts[fact[1].lower()] = rough(fact[2])
            heading = i if fact[1] == "ncluster" else heading
            if fact[1].lower() in ("time", "ncluster") and np.isnan(rough(fact[2])):
                raise lines.error(i, "should give a number.")
        elif "size" in cells and heading is not None:
            if blocks and cells != names:
                raise lines.error(i, "names other columns than the first block does.")
            blocks.append(
                block_at(lines, heading, i + 1, facts["ncluster"], facts.pop("time", None))
            )
            names, i, heading = cells, blocks[-1].rows.stop - 1, None
        elif cells[0][0].isdigit() and (blocks or heading is not None):
            raise lines.error(i, "is a row beyond the number that ncluster gives.")
        i += 1
    found = gathered(lines, blocks, names, "A SPPARKS list of clusters")
    return Layout(found.table, partial(_list_entries, found, facts.get("nglobal")))


def _list_entries(found: Blocks, sites: float | None, choices: Choices) -> Entries:
    table = found.table
    if choices.has_label or not (choices.count is None or choices.count is False):
        raise InputError("In this format each row is one cluster. Leave out count= and label=.")
    s = locate(table, "size", "size" if choices.size is None else choices.size)
    assert s is not None
    sizes = table.column(s)
    masses = np.bincount(found.of_row, roughly(sizes.cells))
    warnings = []
    if sites is not None and table.name(s) == "size" and (wrong := masses != sites).any():
        i = int(wrong.argmax())
        warnings.append(
            f"The clusters under line {found.line(found.blocks[i])} hold {masses[i]:,.0f} sites, "
            f"but the lattice has {sites:,.0f}."
        )
    description = f"sizes from {sizes.label}, one cluster on each row"
    clock = found.clock(choices.time)
    return Entries(sizes, None, clock, description, warnings=tuple(warnings), of_particles=False)


def counted_blocks(head: str, text: str) -> Layout | None:
    """As a script may write: a line with a time and k, and then k lines with a size each."""
    rows = [cells for line in head.split("\n") if (cells := line.split()) and cells[0][0] != "#"]
    if len(rows) < 4 or len(rows[0]) != 2 or not re.fullmatch(r"[\d.]+ \d{1,9}", " ".join(rows[0])):
        return None
    k = int(rows[0][1])
    if (
        k < 3
        or {len(row) for row in rows[1 : k + 1]} != {1}
        or [len(r) for r in rows[k + 1 : k + 2]] != [2]
    ):
        return None
    lines, blocks, i = Lines(text), [], 0
    while i < len(lines):
        if not lines.texts[i].lstrip().startswith("#"):
            time, length, *_ = lines.values(i, "a time and a number of clusters", least=2)
            blocks.append(block_at(lines, i, i + 1, length, time))
            i += len(blocks[-1].rows)
        i += 1
    found = gathered(lines, blocks, ["size"], "Blocks, each under its time and length")
    return Layout(found.table, partial(_list_entries, found, None))


def ovito_table(text: str, separator: str | None, decimal: str | None) -> Layout | None:
    """An ordinary table, but for a comment over each frame that says how many rows it has."""
    if not _OVITO.search(text[:2000]):
        return None
    table = find_table(text, separator, decimal)
    table.kind = "An OVITO table"
    headings, line, at = [], 1, 0
    for match in _OVITO.finditer(text):
        line, at = line + text.count("\n", at, match.start()), match.start()
        headings.append((line, int(match[1])))
    starts = np.searchsorted(table.lines, [line for line, _ in headings]).tolist()
    doubts = []
    for (line, stated), first, end in zip(
        headings, starts, [*starts[1:], len(table.rows)], strict=True
    ):
        if end - first != stated:
            doubts.append(f"Line {line} announces {stated:,} rows, but {end - first:,} follow it.")
    if len(headings) > 1:
        table.breaks = {
            row: (line, "#")
            for row, (line, _) in zip(starts, headings, strict=True)
            if 0 < row < len(table.rows)
        }

    def entries(choices: Choices) -> Entries:
        is_series = len(headings) > 1 and choices.time is None
        found = entries_of(table, replace(choices, time="blocks") if is_series else choices)
        if is_series and found.times is None and found.rows is not None:
            clock = clock_of_lines(table, found.rows, "blocks")
            found = replace(found, times=clock, description=f"{found.description}, in frames")
        return replace(found, warnings=(*doubts[:1], *found.warnings))

    return Layout(table, entries)
