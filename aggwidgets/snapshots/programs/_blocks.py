"""What these formats share: blocks of rows, each under lines that give its time and its length."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..._checks import shown
from ..._errors import InputError
from .._limits import MAX_COLUMNS, check_lines
from ..layouts._choices import Choice, Doubt
from ..layouts._entries import Clock
from ..tables._table import Table


def head_of(text: str) -> str:
    """The start of a file, which shows its format."""
    return _with_spaces(text[:20_000])


def _with_spaces(text: str) -> str:
    """These programs divide cells by spaces, but a spreadsheet may have saved the file since."""
    if ";" in text or "\t" in text:
        text = text.replace(",", ".")
    for mark in ',;"':
        text = text.replace(mark, " ")
    return text


class Lines:
    """The lines that hold anything, and their numbers in the file."""

    def __init__(self, text: str) -> None:
        check_lines(text)
        lines = _with_spaces(text).split("\n")
        kept = [i for i, line in enumerate(lines) if line.strip()]
        self.texts, self.numbers = [lines[i] for i in kept], np.array(kept) + 1

    def __len__(self) -> int:
        return len(self.texts)

    def error(self, i: int, problem: str) -> InputError:
        if i >= len(self):
            return InputError(f"The file ends too soon, at line {self.numbers[-1]}. {CUT_SHORT}")
        return InputError(f"Line {self.numbers[i]}: {shown(self.texts[i].strip())} {problem}")

    def values(self, i: int, what: str, least: int = 1) -> list[float]:
        """The numbers on line i."""
        try:
            values = [float(cell) for cell in self.texts[i].split()]
        except (ValueError, IndexError):
            values = []
        if len(values) < least or not np.isfinite(values).all():
            raise self.error(i, f"stands where {what} should be.")
        return values


CUT_SHORT = "If the run was cut short, delete the last block."


@dataclass
class Block:
    heading: int  # Among the Lines: the one that states its length.
    rows: range
    time: float | None
    stated: list[float] = field(default_factory=list)  # What else the heading gives.


def block_at(lines: Lines, heading: int, first: int, length: float, time: float | None) -> Block:
    if length < 0 or length % 1:
        raise lines.error(heading, "should give a number of rows.")
    if first + length > len(lines):
        raise InputError(
            f"Line {lines.numbers[heading]} announces {length:,.0f} rows, but the file ends after "
            f"{max(len(lines) - first, 0):,}. {CUT_SHORT}"
        )
    return Block(heading, range(first, first + int(length)), time)


@dataclass
class Blocks:
    """All the blocks' rows as one table."""

    table: Table
    blocks: list[Block]
    lines: Lines

    @cached_property
    def of_row(self) -> NDArray[np.int64]:
        return np.repeat(np.arange(len(self.blocks)), [len(block.rows) for block in self.blocks])

    def each(self) -> Iterator[tuple[Block, slice]]:
        start = 0
        for block in self.blocks:
            yield block, slice(start, start := start + len(block.rows))

    def line(self, block: Block) -> int:
        return int(self.lines.numbers[block.heading])

    def clock(self, time: Choice) -> Clock:
        """Each row's snapshot."""
        if time is False:
            return Clock(np.zeros(len(self.of_row)), False)
        if time not in (None, "blocks"):
            raise InputError(
                f"time = {shown(time)}, but in this format each block is a snapshot. Leave it out."
            )
        times = [block.time for block in self.blocks]
        if None in times or (time == "blocks" and len(set(times)) < len(times)):
            return Clock(self.of_row.astype(float), False)
        seen = set()
        for block in self.blocks:
            if block.time in seen:
                raise Doubt(
                    f"Line {self.line(block)}: a second block has the time {block.time:g}, as "
                    "when a run is restarted.",
                    ("For a snapshot from each block, with no times", {"time": "blocks"}),
                )
            seen.add(block.time)
        return Clock(np.array(times)[self.of_row], True)


def gathered(lines: Lines, blocks: list[Block], names: list[str], kind: str) -> Blocks:
    """The blocks as a table, once every row is seen to be whole."""
    kept: list[Block] = []
    for block in blocks:
        # A run that carries on from another writes the step between them a second time.
        if block.rows and not (kept and _is_repeat(lines, kept[-1], block)):
            kept.append(block)
    if not kept:
        raise InputError(f"{kind}, but with no rows of numbers.")
    places = np.concatenate([np.arange(block.rows.start, block.rows.stop) for block in kept])
    rows = [lines.texts[i] for i in places.tolist()]
    width = len(names) or len(rows[0].split())
    if width > MAX_COLUMNS:
        raise lines.error(int(places[0]), f"has over {MAX_COLUMNS:,} columns. Save fewer.")
    for block in kept:
        for i in block.rows:
            if len(lines.texts[i].split()) != width or _HEADING.match(lines.texts[i]):
                raise lines.error(
                    i,
                    f"isn't a row of {width} cells, but line {lines.numbers[block.heading]} "
                    f"announces {len(block.rows):,} such rows. Some may be missing.",
                )
    return Blocks(
        Table(rows, lines.numbers[places], " ", width, ".", names, kind=kind), kept, lines
    )


_HEADING = re.compile(r"\s*(?:ITEM:|#|---|Time\s*=)")


def _is_repeat(lines: Lines, a: Block, b: Block) -> bool:
    return (
        a.time is not None
        and a.time == b.time
        and (sorted(lines.texts[i] for i in a.rows) == sorted(lines.texts[i] for i in b.rows))
    )
