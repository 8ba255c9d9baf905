"""The files of LAMMPS's fix ave/time, fix ave/chunk and fix ave/histo.

Under three lines of comment, each block has a line with the timestep and the number of rows,
and then those rows, numbered from 1.
"""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from ..._checks import shown
from ..._errors import InputError
from ...formulas._arrays import Floats
from .._words import Role, role_of
from ..layouts._choices import Choices, Doubt, Offer, locate
from ..layouts._entries import Entries, Layout
from ..layouts._general import entries_of
from ..layouts._signs import are_whole, look_like_labels, rises, rough, roughly
from ..tables._numbers import Column
from ..tables._rows import find_table
from ..tables._table import Table
from ._blocks import Block, Blocks, Lines, block_at, gathered

_TITLE = re.compile(r"(?m)^\s*#\s*(?:Time-averaged|Chunk-averaged|Histogrammed)\s+data\s+for\s+fix")
_HEADING = re.compile(r"(?im)^\s*#\s*TimeStep\s+Number-of-(?:rows|chunks|bins)")
_SAVE_SIZES = (
    "Save the count of compute property/chunk, on chunks made from compute cluster/atom, with "
    "fix ave/time in mode vector and Nrepeat 1."
)
_BINS = (
    "Use bins of width 1 from 0.5 to beyond the largest size, as in fix ave/histo … 0.5 100.5 100."
)


def lammps_fix(head: str, text: str) -> Layout | None:
    if not (_HEADING.search(head) or _has_blocks(head)):
        if _TITLE.search(head) and re.search(r"(?m)^\s*#\s*TimeStep\s+[cfv]_", head):
            table = find_table(text, None, None)
            return Layout(table, partial(_scalars, table))
        return None
    lines = Lines(text)
    blocks: list[Block] = []
    comment, i = "", 0
    while i < len(lines):
        line = lines.texts[i].lstrip()
        if line.startswith("#") or not (blocks or line[0].isdigit()):
            comment, i = comment if blocks else line.lstrip("#"), i + 1
            continue
        time, length, *stated = lines.values(i, "a timestep and a number of rows", least=2)
        block = replace(block_at(lines, i, i + 1, length, time), stated=stated)
        if blocks and len(stated) != len(blocks[0].stated):
            raise lines.error(i, "stands where a timestep and a number of rows should be.")
        for row, place in enumerate(block.rows, 1):
            number = lines.texts[place].split(None, 1)[0]
            if number != str(row) and rough(number) != row:
                announced = f"{len(block.rows):,} that line {lines.numbers[i]} announces"
                raise lines.error(place, f"should be row {row:,} of the {announced}.")
        blocks.append(block)
        i = block.rows.stop
    if not blocks or len(blocks[0].stated) not in _FIXES:
        raise InputError(f"The file has a LAMMPS fix's header, but not its blocks. {_SAVE_SIZES}")
    fix, read = _FIXES[len(blocks[0].stated)]
    width = next((len(lines.texts[b.rows[0]].split()) for b in blocks if b.rows), 0)
    names = comment.split() if len(comment.split()) == width and "Number-of" not in comment else []
    found = gathered(lines, blocks, names, f"A file of LAMMPS's fix {fix}")
    return Layout(found.table, partial(read, found))


def _has_blocks(head: str) -> bool:
    """True if the numbers have this form, though title1 to title3 have replaced the comments."""
    lines = [cells for line in head.split("\n") if (cells := line.split())]
    rows = [cells for cells in lines if cells[0][0].isdigit()]
    if len(rows) < 3 or len(rows[0]) - 2 not in _FIXES:
        return False
    if not re.fullmatch(r"\d{1,18} \d{1,9}", " ".join(rows[0][:2])):
        return False
    time, length = map(int, rows[0][:2])
    block, after = rows[1 : length + 1], rows[length + 1 : length + 3]
    if length < 2 or any(cells[0] != str(i) for i, cells in enumerate(block[:-1], 1)):
        return False
    if len({len(cells) for cells in block[: length if after or len(block) == length else -1]}) > 1:
        return False
    if after:  # The next block.
        is_later = rough(after[0][0]) > time and len(after[0]) == len(rows[0])
        is_apart = rough(after[0][0]) > length + 1 or (
            length > 5 and time != 0 and after[0][0] != str(length + 1)
        )
        return is_later and is_apart and after[-1][0] == "1"
    # One block might be a histogram out of order, but that would have no such three comments.
    above = lines[: lines.index(rows[0])]
    has_titles = len(above) == 3 and all(cells[0][0] == "#" for cells in above)
    is_whole = len(block) == length or len(block) > 100
    return is_whole and (len(rows[0]) != len(rows[1]) or (has_titles and time > length))


def _scalars(table: Table, choices: Choices) -> Entries:
    if choices.size != "all":
        raise InputError(
            "The file has no sizes: it is a summary from LAMMPS's fix ave/time, with one row for "
            f"each timestep. {_SAVE_SIZES}"
        )
    return entries_of(table, choices)


def _chosen(found: Blocks, choices: Choices) -> Entries | None:
    """The columns that the caller has named, if any."""
    table = found.table
    if choices.has_label:
        raise InputError(
            f"label = {shown(choices.label)}, but the rows aren't particles. Leave it out."
        )
    if (s := locate(table, "size", choices.size)) is None:
        return None
    n = None if choices.count == "particles" else locate(table, "count", choices.count)
    return _from_columns(found, choices, s, n)


def _from_columns(found: Blocks, choices: Choices, s: int, n: int | None = None) -> Entries:
    table = found.table
    counts = None if n is None else table.column(n)
    how = "one cluster on each row" if counts is None else f"counts from {counts.label}"
    return Entries(
        table.column(s),
        counts,
        found.clock(choices.time),
        f"sizes from {table.label(s)}, {how}",
        of_particles=choices.count == "particles",
        zero_is_empty=counts is None,  # Without "compress yes", unused labels keep their rows.
    )


def _totals(found: Blocks, values: Floats) -> Floats:
    return np.bincount(found.of_row, values).astype(float)


def _is_kept(totals: Floats) -> bool:
    return len(totals) > 1 and totals.min() == totals.max()


def _vector(found: Blocks, choices: Choices) -> Entries:
    if entries := _chosen(found, choices):
        return entries
    table = found.table
    whole = [j for j in range(1, table.width) if are_whole(roughly([r[j] for r in table.sample]))]
    if choices.unit is not None and table.width == 2:
        return _from_columns(found, choices, 1)
    values = {j: roughly(table.cells(j)) for j in whole[:12]}
    # An identifier or a bin's centre rises down every block, and a size is there for every cluster.
    rising = [
        j
        for j, v in values.items()
        if all(rises(v[rows]) for _, rows in found.each()) and len(v) > 2 * len(found.blocks)
    ]
    sizes = [j for j, v in values.items() if j not in rising and _totals(found, v).all()]
    sizes = sizes or [j for j in rising if role_of(table.name(j)) is Role.SIZE]
    if not sizes:
        raise InputError(
            f"{table.where}: none of the columns {table.listed(range(1, table.width))} has whole "
            f"numbers that could be sizes. {_SAVE_SIZES}"
        )
    kept = [j for j in sizes if _is_kept(_totals(found, values[j]))]
    named = [j for j in sizes if role_of(table.name(j)) in (Role.SIZE, Role.MEMBERS, Role.COUNT)]
    sizes = named if len(named) == 1 and (named[0] in kept or not kept) else kept or sizes
    offers: list[Offer] = [
        (f"If {table.label(j)} holds each cluster's size", {"size": table.key(j), "count": False})
        for j in sizes[:3]
    ]
    rows = roughly(table.cells(0))
    for j in sizes[:1] if not kept else []:
        bins = [i for i in rising if (np.diff(values[i])[np.diff(rows) == 1] == 1).all()]
        has_spare_rows = (np.bincount(found.of_row) > _totals(found, values[j])).any()
        is_histogram = not values[j].all() and (
            bins or has_spare_rows or values[j][-1] == 0 or "hist" in table.name(j).lower()
        )
        if is_histogram or _is_kept(_totals(found, rows * values[j])):
            as_counts = {"size": table.key([*bins, 0][0]), "count": table.key(j)}
            offers.insert(0, ("If it is a histogram", as_counts))
    if len(offers) > 1:
        raise Doubt(f"{table.where}: the rows can be read in more than one way.", *offers)
    return _from_columns(found, choices, sizes[0])


def _chunks(found: Blocks, choices: Choices) -> Entries:
    if entries := _chosen(found, choices):
        return entries
    table = found.table
    if "Coord1" in table.names:
        raise InputError(
            f"{table.where}: these chunks are bins of space, not clusters. Make them with "
            "compute chunk/atom from the result of compute cluster/atom."
        )
    totals = np.array([block.stated[0] for block in found.blocks])
    places = (
        [table.names.index("Ncount")] if "Ncount" in table.names else range(1, min(table.width, 3))
    )
    for j in places:
        atoms = roughly(table.cells(j))
        wrong = ~np.isclose(_totals(found, atoms), totals, rtol=1e-5)
        if not wrong.any():
            table.column(j).refuse(
                atoms != np.rint(atoms),
                "isn't a whole number of atoms, so it is an average over time. Use Nrepeat 1 and "
                "ave one.",
            )
            return _from_columns(found, choices, j)
    block = found.blocks[int(wrong.argmax()) if places else 0]
    raise InputError(
        f"Line {found.line(block)} gives a total of {block.stated[0]:g} atoms, but the chunks "
        "under it don't add up to that."
    )


def _histogram(found: Blocks, choices: Choices) -> Entries:
    table = found.table
    if table.width < 3:
        raise InputError(f"{table.where}: a bin needs its number, its centre and its count.")
    is_usual = locate(table, "size", choices.size) in (None, 1) and (
        choices.count == "particles" or locate(table, "count", choices.count) in (None, 2)
    )
    if (not is_usual or choices.has_label) and (entries := _chosen(found, choices)):
        return entries
    centres, counts = (table.column(j).numbers() for j in (1, 2))
    for j, values in [(1, centres), (2, counts)]:
        table.column(j).refuse(~(np.abs(values) < 1e15), "isn't the number that a bin needs.")
    is_running = _is_running(found, centres, counts)
    sizes = np.concatenate(
        [_sizes_of_bins(found, block, centres[rows], counts[rows]) for block, rows in found.each()]
    )
    description = f"sizes from the bins of {table.label(1)}, counts from {table.label(2)}"
    column = table.column(2)
    if is_running:
        counts = np.diff(counts.reshape(len(found.blocks), -1), axis=0, prepend=0).ravel()
        column = Column.of_whole(column.label, counts, table.lines)
        description += ", less those of the block before, since ave running adds them up"
    _, last = list(found.each())[-1]
    filled = counts[last] > 0
    keeps_total = _is_kept(_totals(found, counts)) and not _is_kept(_totals(found, sizes * counts))
    is_of_atoms = not (counts % np.maximum(sizes, 1)).any()
    if (
        choices.size is choices.count is None
        and not is_of_atoms
        and (keeps_total or look_like_labels(sizes[last][filled], counts[last][filled]))
    ):
        raise Doubt(
            f"{table.where}: this may be a histogram of the atoms' labels, and not of sizes.",
            ("If each bin is a cluster", {"size": table.key(2), "count": False}),
            ("If each bin is a size", {"size": table.key(1), "count": table.key(2)}),
        )
    return Entries(
        Column.of_whole(table.label(1), sizes, table.lines),
        column,
        found.clock(choices.time),
        description,
        of_particles=None if choices.count is None else choices.count == "particles",
        counted_by=table.key(2),
        zero_is_empty=True,
    )


def _is_running(found: Blocks, centres: Floats, counts: Floats) -> bool:
    """True if each block adds one more snapshot of the same mass to the block before."""
    if len(found.blocks) < 2 or len({len(block.rows) for block in found.blocks}) > 1:
        return False
    added = np.diff(counts.reshape(len(found.blocks), -1), axis=0)
    return bool((added >= 0).all() and added.any(axis=1).all())


def _sizes_of_bins(found: Blocks, block: Block, centres: Floats, counts: Floats) -> Floats:
    """The one whole number in each bin, if the block's own figures bear that out."""
    total, missing, least, most = block.stated
    where = f"Line {found.line(block)}"
    if not np.isclose(counts.sum(), total, rtol=1e-5):
        raise InputError(
            f"{where} gives a total of {total:g}, but the bins add up to {counts.sum():g}."
        )
    if least % 1 or most % 1 or least < 0:
        raise InputError(
            f"{where}: the values run from {least:g} to {most:g}, so they aren't numbers of "
            f"monomers. {_SAVE_SIZES}"
        )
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
    if (filled & (np.minimum(highest, most) != np.maximum(sizes, least))).any() and (
        highest > sizes
    ).any():
        raise InputError(
            f"{where}: a bin holds more than one size, and N needs each exactly. {_BINS}"
        )
    sizes = np.where(highest > sizes, np.maximum(sizes, least), sizes)
    seen = sizes[filled]
    # Empty chunks, of size 0, may lie below the bins and be missed with no harm.
    misses_only_zeros = least == 0 and sizes[0] <= 1
    if (
        not len(seen)
        or seen.max() != most
        or (least and seen.min() != least)
        or (missing and not misses_only_zeros)
    ):
        raise InputError(
            f"{where}: the sizes run from {least:g} to {most:g}, and the bins don't cover them "
            f"all, so N would be wrong. {_BINS}"
        )
    return sizes


# By how many numbers follow the timestep and the number of rows.
_FIXES = {0: ("ave/time", _vector), 1: ("ave/chunk", _chunks), 4: ("ave/histo", _histogram)}
