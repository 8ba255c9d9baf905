"""Trajectories with a row for each atom: LAMMPS dumps, and extended XYZ as OVITO exports it."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from ..._errors import InputError
from .._doubts import Doubt
from .._limits import MAX_COLUMNS
from .._words import Role, is_about_clusters
from ..layouts._choices import Choices, locate
from ..layouts._columns import from_columns
from ..layouts._entries import Entries, Layout
from ..layouts._particles import ROUNDED, clusters_of
from ..layouts._signs import are_first_members, are_whole, fill_their_clusters
from ..layouts._times import clock_of_lines
from ..tables._numbers import roughly
from ..tables._table import Table
from ._blocks import Block, Lines

_DUMP = "Add the result of compute cluster/atom to dump custom, beside id."
_XYZ = "Export the property Cluster with the particles."
_COMPUTED = re.compile(r"[cfv]_")
# What a dump may say of an atom that has nothing to do with its cluster.
_OWN = re.compile(
    r"(?i)id|type|typelabel|element|species|proc|procp1|mass|q|radius|diameter|site|i?[xyz]s?u?|"
    r"(v|f|mu|omega|angmom|tq)[xyz]|(pos|velo|forces?)\[\d\]"
)


def lammps_dump(head: str, text: str) -> Layout | None:
    if not re.search(r"(?m)^\s*ITEM:\s+(TIMESTEP|NUMBER\s+OF\s+ATOMS)", head):
        return None
    if re.search(r"ITEM:\s+ENTRIES", head):
        raise InputError(f"The file is a LAMMPS dump of bonds or pairs, not atoms. {_DUMP}")
    lines = Lines(text)
    blocks: list[Block] = []
    time, heading, i = None, None, 0
    while i < len(lines):
        item, i = lines.texts[i].split(), i + 1
        if item[:2] == ["ITEM:", "TIMESTEP"]:
            time = lines.values(i, "the timestep")[-1]  # SPPARKS gives a count, and then the time.
        elif item[:4] == ["ITEM:", "NUMBER", "OF", "ATOMS"]:
            heading = i
        elif item[:2] == ["ITEM:", "ATOMS"]:
            if heading is None:
                raise lines.error(i - 1, "has no number of atoms above it.")
            atoms = lines.values(heading, "the number of atoms")[0]
            blocks.append(lines.block(heading, i, atoms, time, item[2:]))
            i, time, heading = blocks[-1].rows.stop, None, None
            if i < len(lines) and not lines.texts[i].lstrip().startswith(("ITEM:", "#")):
                raise lines.error(i, f"follows the {atoms:,.0f} atoms that were announced.")
    table = lines.table(blocks, "A LAMMPS dump")
    return Layout(table, partial(_entries, table, _DUMP))


def extended_xyz(head: str, text: str) -> Layout | None:
    if not re.match(r"\s*\d+\s*\n.*\bProperties=", head):
        return None
    lines, blocks, i = Lines(text), [], 0
    while i < len(lines):
        atoms = lines.values(i, "the number of particles")[0]
        about = "".join(lines.texts[i + 1 : i + 2])
        if not (match := re.search(r"\bProperties=\s*(\S+)", about)):
            raise lines.error(i + 1, "stands where the line with Properties= should be.")
        names = [
            name if width == "1" else f"{name}[{part}]"
            for name, width in re.findall(r"([^:]+):[A-Z]:(\d\d?)", match[1])[:MAX_COLUMNS]
            for part in range(int(width))
        ]
        time = re.search(r"(?i)\b(?:time|timestep|step)=\s*(\d{1,30}\.?\d*(?:e[-+]?\d\d?)?)", about)
        blocks.append(lines.block(i, i + 2, atoms, float(time[1]) if time else None, names))
        i = blocks[-1].rows.stop
    table = lines.table(blocks, "An extended XYZ file")
    return Layout(table, partial(_entries, table, _XYZ))


def _entries(table: Table, to_save: str, choices: Choices) -> Entries:
    if choices.count not in (None, "particles") or choices.label is False:
        raise InputError("In this format each row is a particle. Leave out count= and label=False.")
    j, s = locate(table, "label", choices.label), locate(table, "size", choices.size)
    if j is None and s is None:
        j, s = _find_column(table, to_save)
    if j is not None:
        return _by_labels(table, j, choices)
    assert s is not None
    if not all(fill_their_clusters(table.values(s, rows)) for rows in _ends(table)):
        raise Doubt(
            f"{table.where}: {table.label(s)} can't be the size of each particle's cluster, since "
            "a size s would come in a multiple of s rows.",
            ("If it labels the clusters", {"size": None, "label": table.key(s)}),
            to_save=to_save,
        )
    return from_columns(table, replace(choices, count="particles"), s)


def _by_labels(table: Table, j: int, choices: Choices) -> Entries:
    pooled = choices.time is False
    labels, clock = table.column(j), clock_of_lines(table, "blocks" if pooled else choices.time)
    assert clock is not None
    entries, sizes = clusters_of(labels, clock, pooled=pooled)
    if not (is_zero := roughly(labels.cells) == 0).any():
        return entries
    if not _COMPUTED.match(table.name(j)):
        return entries.noting(
            f"The particles with 0 in {labels.label} were assumed to be one cluster. Some programs "
            "give 0 to particles that weren't selected: if so, delete those first.",
            warn=is_zero.mean() > 0.5 or _is_out_of_order(table, j),
        )
    # LAMMPS gives 0 to atoms outside the group, and compute fragment/atom to those with no bond.
    has_monomers = (sizes[~is_zero] == 1).any()
    zeros = np.bincount(table.block, is_zero)
    is_free = not has_monomers and ("frag" in table.name(j).lower() or np.ptp(zeros) > 0)
    entries = clusters_of(labels, clock, pooled=pooled, zero_is=int(is_free))[0]
    if has_monomers:
        return entries
    return entries.noting(
        "LAMMPS gives 0 both to atoms outside the group, which don't count, and to monomers in "
        "compute fragment/atom. Dump only the group, and set single yes, to leave no doubt.",
        warn=True,
    )


def _is_out_of_order(table: Table, j: int) -> bool:
    """True if the labels go by falling size, as OVITO can sort them, but for the label 0."""
    steps = np.diff(np.unique(table.values(j, table.blocks[-1]), return_counts=True)[1])
    return len(steps) > 3 and steps[0] > 0 >= steps[1:].max()


def _ends(table: Table) -> list[slice]:
    """The rows of the first block and of the last, which is enough to know a column by."""
    return table.blocks[:1] + table.blocks[1:][-1:]


def _find_column(table: Table, to_save: str) -> tuple[int | None, int | None]:
    """The column of labels, or else that of sizes."""
    others = [j for j in range(table.width) if not _OWN.fullmatch(table.name(j))]
    whole = [j for j in others if are_whole(np.abs(roughly(table.sample(j))))][:20]
    values = {j: [table.values(j, rows) for rows in _ends(table)] for j in whole}
    computed = [j for j in whole if _COMPUTED.match(table.name(j))]
    labels = []
    if "id" in table.names:
        ids = [table.values(table.names.index("id"), rows) for rows in _ends(table)]
        labels = [
            j
            for j in computed
            if all(map(are_first_members, values[j], ids))
            and (values[j][0].max() > 2 or is_about_clusters(table.name(j)))
        ] or [j for j in computed if any(map(ROUNDED.fullmatch, table.sample(j)))]
    sizes = [j for j in whole if j not in labels and all(map(fill_their_clusters, values[j]))]
    as_size = [j for j in whole if table.role(j) in (Role.SIZE, Role.MEMBERS)]
    named = [j for j in whole if is_about_clusters(table.name(j)) and j not in as_size]
    labels = labels or [j for j in named if j not in sizes or j not in computed]
    if len(labels) == 1:
        return labels[0], None
    if not labels and len(named_sizes := [j for j in sizes if j in as_size]) == 1:
        return None, named_sizes[0]
    # Labels begin at 1, and some come twice. A count of neighbours would have some 0.
    labels = labels or [
        j
        for j, blocks in values.items()
        if j not in sizes
        and 1 < len(set(blocks[-1])) < len(blocks[-1])
        and all(block.min() == 1 for block in blocks)
    ]
    sizes = [j for j in sizes if values[j][-1].max() > 1]
    raise Doubt(
        f"{table.kind} has the columns {table.listed(range(table.width))}, and no one of them is "
        "known to label the clusters.",
        *((f"If {table.label(j)} labels them", {"label": table.key(j)}) for j in labels[:3]),
        *((f"If {table.label(j)} holds their sizes", {"size": table.key(j)}) for j in sizes[:2]),
        to_save=to_save,
    )
