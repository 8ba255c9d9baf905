"""Trajectories with a row for each atom: LAMMPS dumps, and extended XYZ as OVITO exports it."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from ..._checks import shown
from ..._errors import InputError
from ...formulas._arrays import Floats
from .._limits import MAX_COLUMNS
from .._words import Role, is_about_clusters, role_of
from ..layouts._choices import Choices, Doubt, Offer, locate
from ..layouts._entries import Entries, Layout
from ..layouts._particles import clusters_of
from ..layouts._signs import are_first_members, are_whole, fill_their_clusters, roughly
from ._blocks import Block, Blocks, Lines, block_at, gathered

_COMPUTED = re.compile(r"[cfv]_")
# What a dump may say of an atom that has nothing to do with its cluster.
_OWN = re.compile(
    r"(?i)id|type|typelabel|element|species|proc|procp1|mass|q|radius|diameter|site|i?[xyz]s?u?|"
    r"(v|f|mu|omega|angmom|tq)[xyz]|(pos|velo|forces?)\[\d\]"
)


def lammps_dump(head: str, text: str) -> Layout | None:
    if not re.search(r"(?m)^\s*ITEM:\s+(TIMESTEP|NUMBER\s+OF\s+ATOMS)", head):
        return None
    lines = Lines(text)
    blocks: list[Block] = []
    names: list[str] = []
    time, heading = None, None
    i = next(i for i, line in enumerate(lines.texts) if line.lstrip().startswith("ITEM:"))
    while i < len(lines):
        item, i = lines.texts[i].split(), i + 1
        if item[:2] == ["ITEM:", "TIMESTEP"]:
            time = lines.values(i, "the timestep")[-1]  # SPPARKS gives a count, and then the time.
        elif item[:4] == ["ITEM:", "NUMBER", "OF", "ATOMS"]:
            heading = i
        elif item[:2] == ["ITEM:", "ATOMS"]:
            if heading is None:
                raise lines.error(i - 1, "has no number of atoms above it.")
            if blocks and item[2:] != names:
                raise lines.error(i - 1, "names other columns than the first block does.")
            atoms = lines.values(heading, "the number of atoms")[0]
            blocks.append(block_at(lines, heading, i, atoms, time))
            names, i, time, heading = item[2:], blocks[-1].rows.stop, None, None
            if i < len(lines) and not lines.texts[i].lstrip().startswith(("ITEM:", "#")):
                raise lines.error(i, f"follows the {atoms:,.0f} atoms that were announced.")
        elif item[:2] == ["ITEM:", "ENTRIES"]:
            raise InputError(f"The file is a LAMMPS dump of bonds or pairs, not atoms. {_DUMP}")
    found = gathered(lines, blocks, names, "A LAMMPS dump")
    return Layout(found.table, partial(_entries, found, _DUMP))


_DUMP = "Add the result of compute cluster/atom to dump custom, beside id."
_XYZ = "Export the property Cluster with the particles."


def extended_xyz(head: str, text: str) -> Layout | None:
    if not re.match(r"\s*\d+\s*\n.*\bProperties=", head):
        return None
    lines = Lines(text)
    blocks: list[Block] = []
    names: list[str] = []
    i = 0
    while i < len(lines):
        atoms = lines.values(i, "the number of particles")[0]
        about = "".join(lines.texts[i + 1 : i + 2])
        if not (match := re.search(r"\bProperties=\s*(\S+)", about)):
            raise lines.error(i + 1, "stands where the line with Properties= should be.")
        columns = [
            name if width == "1" else f"{name}[{part}]"
            for name, width in re.findall(r"([^:]+):[A-Z]:(\d\d?)", match[1])[:MAX_COLUMNS]
            for part in range(int(width))
        ]
        if blocks and columns != names:
            raise lines.error(i + 1, "names other columns than the first block does.")
        time = re.search(r"(?i)\b(?:time|timestep|step)=\s*(\d{1,30}\.?\d*(?:e[-+]?\d\d?)?)", about)
        blocks.append(block_at(lines, i, i + 2, atoms, float(time[1]) if time else None))
        names, i = columns, blocks[-1].rows.stop
    found = gathered(lines, blocks, names, "An extended XYZ file")
    return Layout(found.table, partial(_entries, found, _XYZ))


def _entries(found: Blocks, way_out: str, choices: Choices) -> Entries:
    table = found.table
    if choices.count not in (None, "particles") or choices.label is False:
        argument = "count" if choices.label is not False else "label"
        raise InputError(
            f"{argument} = {shown(getattr(choices, argument))}, but in this format each row is a "
            "particle. Leave it out."
        )
    clock = found.clock(choices.time)
    j, s = locate(table, "label", choices.label), locate(table, "size", choices.size)
    if j is None and s is None:
        j, s = _find_column(found, way_out)
    if j is None:
        assert s is not None
        if not _gives_sizes(found, s):
            raise Doubt(
                f"{table.where}: {table.label(s)} can't be the size of each particle's cluster, "
                "since a size s would come in a multiple of s rows.",
                ("If it labels the clusters", {"size": None, "label": table.key(s)}),
            )
        description = f"a particle on each row, with its cluster's size in {table.label(s)}"
        return Entries(table.column(s), None, clock, description, of_particles=True)
    # LAMMPS counts from 1, and keeps 0 for atoms outside the group. Other programs vary.
    is_computed = bool(_COMPUTED.match(table.name(j)))
    labels = table.column(j)
    entries, sizes = clusters_of(
        labels, found.clock("blocks"), zero_is_none=is_computed, pooled=choices.time is False
    )
    zero = sizes[labels.cells.index("0")] if "0" in labels.cells else 0
    if not is_computed and 2 * zero > len(sizes) / len(found.blocks):
        doubt = (
            f"Most particles have 0 in {labels.label}, and were read as one cluster. Some "
            "programs give 0 to particles that weren't selected: if so, delete those first."
        )
        return replace(entries, warnings=(doubt,))
    return entries


def _ends(found: Blocks) -> list[slice]:
    """The rows of the first block and of the last, which is enough to know a column by."""
    rows = [rows for _, rows in found.each()]
    return rows[:1] + rows[1:][-1:]


def _gives_sizes(found: Blocks, j: int) -> bool:
    return all(fill_their_clusters(roughly(found.table.cells(j, rows))) for rows in _ends(found))


def _could_be_labels(blocks: list[Floats]) -> bool:
    """Labels begin at 1, and some come twice. A count of neighbours would have some 0."""
    return 1 < len(set(blocks[-1])) < len(blocks[-1]) and all(v.min() == 1 for v in blocks)


def _find_column(found: Blocks, way_out: str) -> tuple[int | None, int | None]:
    """The column of labels, or else that of sizes."""
    table, ends = found.table, _ends(found)
    whole = [
        j
        for j in range(table.width)
        if not _OWN.fullmatch(table.name(j))
        and are_whole(np.abs(roughly([r[j] for r in table.sample])))
    ][:20]
    values = {j: [roughly(table.cells(j, rows)) for rows in ends] for j in whole}
    labels = []
    if "id" in table.names:
        ids = [roughly(table.cells(table.names.index("id"), rows)) for rows in ends]
        labels = [
            j
            for j in whole
            if _COMPUTED.match(table.name(j))
            and all(map(are_first_members, values[j], ids))
            and (values[j][0].max() > 2 or is_about_clusters(table.name(j)))
        ]
    sizes = [j for j in whole if j not in labels and all(map(fill_their_clusters, values[j]))]
    is_size = {j: role_of(table.name(j)) in (Role.SIZE, Role.MEMBERS) for j in whole}
    named = [j for j in whole if is_about_clusters(table.name(j)) and not is_size[j]]
    labels = labels or [j for j in named if j not in sizes or not _COMPUTED.match(table.name(j))]
    if len(labels) == 1:
        return labels[0], None
    if not labels and len(named_sizes := [j for j in sizes if is_size[j]]) == 1:
        return None, named_sizes[0]
    if labels:
        problem = f"any of the columns {table.listed(labels)} could label the clusters."
    else:
        problem = "no column is known to label the clusters."
        labels = [j for j in whole if j not in sizes and _could_be_labels(values[j])]
    offers: list[Offer] = [
        *((f"If {table.label(j)} labels them", {"label": table.key(j)}) for j in labels[:3]),
        *(
            (f"If {table.label(j)} holds their sizes", {"size": table.key(j)})
            for j in sizes[:2]
            if values[j][-1].max() > 1
        ),
    ]
    raise Doubt(
        f"{table.kind} has the columns {table.listed(range(table.width))}, and {problem}",
        *offers,
        otherwise="" if offers else f"{way_out} If a column has them, name it with label=.",
    )
