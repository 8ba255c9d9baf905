"""The files of LAMMPS's fix ave/time, fix ave/chunk and fix ave/histo.

Under three lines of comment, each block has a line with the timestep and the number of rows,
and then those rows, numbered from 1.
"""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from ..._errors import InputError
from ...formulas._arrays import Floats
from .._doubts import Doubt, Offer
from .._words import Role
from ..layouts._choices import Choices, locate
from ..layouts._columns import NO_SIZES, from_columns
from ..layouts._entries import Entries, Layout
from ..layouts._general import entries_of
from ..layouts._signs import are_whole, counts_up, look_like_labels, rises
from ..tables._numbers import Column, rough, roughly
from ..tables._rows import find_table
from ..tables._table import Table
from ._blocks import Block, Lines

_TITLE = re.compile(r"(?m)^\s*#\s*(?:Time-averaged|Chunk-averaged|Histogrammed)\s+data\s+for\s+fix")
_HEADING = re.compile(r"(?im)^\s*#\s*TimeStep\s+Number-of-(?:rows|chunks|bins)")
_SAVE_SIZES = (
    "Save the count of compute property/chunk, on chunks made from compute cluster/atom, with "
    "fix ave/time in mode vector and Nrepeat 1."
)
_BINS = (
    "Use bins of width 1 from 0.5 to beyond the largest size, as in fix ave/histo … 0.5 100.5 100."
)
_ONE_SNAPSHOT = (
    "Each block was assumed to be one snapshot, as it is with Nrepeat 1 and ave one. The file "
    "can't show a sum or an average of several."
)


def lammps_fix(head: str, text: str) -> Layout | None:
    """Also blocks of this form with other titles or none, and with sizes alone for rows."""
    is_signed = _HEADING.search(head)
    if not is_signed and _TITLE.search(head) and re.search(r"(?m)^\s*#\s*TimeStep\s+[cfv]_", head):
        table = find_table(text, None, None)
        return Layout(table, partial(_scalars, table))
    starts = r"(?:(?![ \t]*\d).*\n)*[ \t]*[\d.]+[ \t]+\d{1,9}\b.*\n\s*(?:1\s|[\d.]+\s*\n)"
    if not (is_signed or re.match(starts, head[:2000])):
        return None
    lines = Lines(text)
    try:
        blocks = _blocks(lines)
        table = lines.table(blocks, "Blocks, each under its time and length")
    except InputError:
        if is_signed:
            raise
        return None
    if not (is_signed or _is_no_chance(lines, blocks, table)):
        return None
    if table.width > 1:
        table.kind = f"A file of LAMMPS's fix {_FIXES[len(blocks[0].stated)][0]}"
    return Layout(table, partial(_entries, table, lines.without_repeats(blocks)))


def _blocks(lines: Lines) -> list[Block]:
    blocks: list[Block] = []
    comment, i = "", 0
    while i < len(lines):
        line = lines.texts[i].lstrip()
        if line.startswith("#") or not (blocks or line[0].isdigit()):
            comment, i = comment if blocks else line.lstrip("#"), i + 1
            continue
        time, length, *stated = lines.values(i, "a timestep and a number of rows", least=2)
        if len(stated) not in _FIXES or (blocks and len(stated) != len(blocks[0].stated)):
            raise lines.error(i, "stands where a timestep and a number of rows should be.")
        block = lines.block(i, i + 1, length, time)
        for row, place in enumerate(block.rows, 1):
            number, *rest = lines.texts[place].split(None, 1)
            if rest and number != str(row) and rough(number) != row:
                announced = f"{len(block.rows):,} that line {block.line} announces"
                raise lines.error(place, f"should be row {row:,} of the {announced}.")
        blocks.append(block._replace(stated=stated))
        i = block.rows.stop
    width = next((len(lines.texts[b.rows[0]].split()) for b in blocks if b.rows), 0)
    names = comment.split() if len(comment.split()) == width and "Number-of" not in comment else []
    return [block._replace(names=["size"] if width == 1 else names) for block in blocks]


def _is_no_chance(lines: Lines, blocks: list[Block], table: Table) -> bool:
    """Blocks that fill a file are signature enough, unless an ordinary table might have them."""
    first, is_numbered = blocks[0], table.width > 1
    if len(first.rows) < (2 if is_numbered else 3):
        return False
    times = [block.time or 0 for block in blocks]
    if table.width != 2 + len(first.stated):
        return (is_numbered or len(blocks) > 1) and times == sorted(times)
    if len(blocks) > 1:
        return times == sorted(times) and (len(first.rows) > 5 or times[1] > len(first.rows) + 1)
    has_titles = [text.lstrip()[0] for text in lines.texts[:4]].count("#") == 3
    return has_titles and times[0] > len(first.rows)


def _scalars(table: Table, choices: Choices) -> Entries:
    if choices.size != "all":
        raise InputError(f"{table.where}: {NO_SIZES} {_SAVE_SIZES}")
    return entries_of(table, choices)


def _entries(table: Table, blocks: list[Block], choices: Choices) -> Entries:
    if choices.has_label:
        raise InputError("In this format the rows aren't particles. Leave out label=.")
    s, n = locate(table, "size", choices.size), locate(table, "count", choices.count)
    _, read = _FIXES[len(blocks[0].stated)]
    if read is _histogram and s in (None, 1) and n in (None, 2):
        return _histogram(table, blocks, choices)
    entries = read(table, blocks, choices) if s is None else from_columns(table, choices, s, n)
    # Without "compress yes", unused labels keep their rows, with size 0.
    entries = replace(entries, of_particles=choices.count == "particles", zero_is_empty=n is None)
    return entries.noting(_ONE_SNAPSHOT) if table.width > 1 else entries


def _totals(table: Table, values: Floats) -> Floats:
    return np.bincount(table.block, values).astype(float)


def _is_kept(table: Table, values: Floats) -> bool:
    """True if these add up to the same in each of several blocks."""
    return bool(table.breaks) and np.ptp(_totals(table, values)) == 0


def _vector(table: Table, _blocks: list[Block], choices: Choices) -> Entries:
    if table.width == 1 or (choices.unit is not None and table.width == 2):
        return from_columns(table, choices, table.width - 1)
    whole = [j for j in range(1, table.width) if are_whole(roughly(table.sample(j)))]
    values = {j: table.values(j) for j in whole[:12]}
    # An identifier or a bin's centre rises down every block, and a size is there for every cluster.
    is_long = len(table) > 2 * len(table.blocks)
    rising = [j for j, v in values.items() if is_long and all(rises(v[b]) for b in table.blocks)]
    sizes = [j for j, v in values.items() if j not in rising and _totals(table, v).all()]
    kept = [j for j in sizes if _is_kept(table, values[j])]
    named = [j for j in kept or values if table.role(j) in (Role.SIZE, Role.MEMBERS, Role.COUNT)]
    sizes = named if len(named) == 1 else kept or sizes
    offers: list[Offer] = [
        (f"If {table.label(j)} holds each cluster's size", {"size": table.key(j), "count": False})
        for j in sizes
    ]
    for j in sizes[:1]:
        rows, counts = table.values(0), values[j]
        bins = [i for i in rising if counts_up(table.values(i, table.blocks[0]))]
        has_spare_rows = counts[-1] == 0 or (_totals(table, counts - 1) < 0).any()
        is_likely = 0 in counts and (bins or has_spare_rows or "hist" in table.name(j).lower())
        if not kept and (is_likely or _is_kept(table, rows * counts)):
            as_counts = {"size": table.key([*bins, 0][0]), "count": table.key(j)}
            offers.insert(0, ("If it is a histogram", as_counts))
    if len(offers) == 1:
        return from_columns(table, choices, sizes[0])
    problem = f"{table.where}: no one column is known to hold the sizes, in whole numbers."
    raise Doubt(problem, *offers, to_save=_SAVE_SIZES)


def _chunks(table: Table, blocks: list[Block], choices: Choices) -> Entries:
    if "Coord1" in table.names:
        raise InputError(
            f"{table.where}: these chunks are bins of space, not clusters. Make them with "
            "compute chunk/atom from the result of compute cluster/atom."
        )
    totals = np.array([block.stated[0] for block in blocks])
    is_named = "Ncount" in table.names
    for j in [table.names.index("Ncount")] if is_named else range(1, min(table.width, 3)):
        if np.allclose(_totals(table, atoms := table.values(j)), totals, rtol=1e-5):
            problem = "is an average over time. Use Nrepeat 1 and ave one."
            table.column(j).refuse(atoms != np.rint(atoms), problem)
            return from_columns(table, choices, j)
    raise InputError(
        f"Line {blocks[0].line} gives a total of {totals[0]:g} atoms. In this block or a later "
        "one, the chunks don't add up to the total."
    )


def _histogram(table: Table, blocks: list[Block], choices: Choices) -> Entries:
    centres, counts = table.values(1), table.values(2)
    table.column(2).refuse(~(np.abs(centres) + np.abs(counts) < 1e15), "isn't a bin's count.")
    each = list(zip(blocks, table.blocks, strict=True))
    sizes = np.concatenate([_sizes_of_bins(b, centres[rows], counts[rows]) for b, rows in each])
    entries = from_columns(table, choices, 1, 2)
    if (added := _added(table, sizes, counts)) is not None:
        entries = entries.noting("Those of the block before were taken off, for ave running.")
        counts = added
    else:
        # One block is what ave running overwrite leaves, and a common factor a sum of like frames.
        is_likely = len(blocks) == 1 or np.gcd.reduce(counts.astype(np.int64)) > 1
        entries = entries.noting(_ONE_SNAPSHOT, warn=is_likely and choices.are_open)
    filled = (counts > 0) & (table.block == len(blocks) - 1)
    keeps_total = _is_kept(table, counts) and not _is_kept(table, sizes * counts)
    is_of_labels = keeps_total or look_like_labels(sizes[filled], counts[filled])
    if choices.are_open and is_of_labels and (counts % np.maximum(sizes, 1)).any():
        raise Doubt(
            f"{table.where}: this may be a histogram of the atoms' labels, and not of sizes.",
            ("If each bin is a cluster", {"size": table.key(2), "count": False}),
            ("If each bin is a size", {"size": table.key(1), "count": table.key(2)}),
            to_save=_SAVE_SIZES,
        )
    found = table.column(2) if added is None else Column.of_whole("the count", added, table.lines)
    bins = Column.of_whole(table.label(1), sizes, table.lines)
    return replace(entries, sizes=bins, counts=found, zero_is_empty=True)


def _added(table: Table, sizes: Floats, counts: Floats) -> Floats | None:
    """What each block adds to the block before, if they are running sums."""
    if not table.breaks or np.ptp(np.bincount(table.block)):
        return None
    added = np.diff(counts.reshape(len(table.blocks), -1), axis=0, prepend=0)
    if (added >= 0).all() and added.any(axis=1).all():
        return added.ravel()
    masses = _totals(table, sizes * counts)
    if masses[1] == 2 * masses[0] and (added[1] >= 0).all():
        raise InputError(
            f"{table.where}: the second block holds the first and as much again, so the blocks "
            "are sums of several snapshots, as with ave window. Use Nrepeat 1 and ave one."
        )
    return None


def _sizes_of_bins(block: Block, centres: Floats, counts: Floats) -> Floats:
    """The one whole number in each bin, if the block's own figures bear that out."""
    total, missing, least, most = block.stated
    where, span = f"Line {block.line}", f"the values run from {least:g} to {most:g}"
    if not np.isclose(counts.sum(), total, rtol=1e-5):
        raise InputError(f"{where} gives a total of {total:g}, but the bins have {counts.sum():g}.")
    if least % 1 or most % 1 or least < 0:
        raise InputError(f"{where}: {span}, so they aren't numbers of monomers. {_SAVE_SIZES}")
    width = float(np.median(np.diff(centres))) if len(centres) > 1 else 1.0
    slack = 1e-3 * min(width, 1)
    low, high = centres - width / 2, centres + width / 2
    sizes = np.maximum(np.ceil(low - slack), 0)
    # A bin holds its lower edge and not its upper one, but for the last, which holds both.
    highest = np.ceil(high - slack) - 1
    if abs(high[-1] - most) <= slack:
        highest[-1] = most
        sizes[-1] = most if counts[-1] == 1 else sizes[-1]
    filled = counts > 0
    lowest = np.where(highest > sizes, np.maximum(sizes, least), sizes)
    if (filled & (np.minimum(highest, most) > lowest)).any():
        raise InputError(f"{where}: a bin holds more than one size, and N needs each. {_BINS}")
    seen = lowest[filled]
    # Empty chunks, of size 0, may lie below the bins and be missed with no harm.
    is_whole = not missing or (least == 0 and lowest[0] <= 1)
    if not (is_whole and len(seen) and seen.max() == most and least in (0, seen.min())):
        raise InputError(f"{where}: {span}, and the bins don't cover them all. {_BINS}")
    return lowest


# By how many numbers follow the timestep and the number of rows.
_FIXES = {0: ("ave/time", _vector), 1: ("ave/chunk", _chunks), 4: ("ave/histo", _histogram)}
