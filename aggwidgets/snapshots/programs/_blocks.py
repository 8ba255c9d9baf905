"""What these formats share: blocks of rows, each under lines that give its time and its length."""

import re
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..._checks import shown
from ..._errors import InputError
from .._limits import MAX_COLUMNS, check_lines
from ..tables._table import Table

_CUT_SHORT = "If the run was cut short, delete the last block."
_HEADING = re.compile(r"\s*(?:ITEM:|#|---|Time\s*=)")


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


class Block(NamedTuple):
    line: int  # In the file: the one that states its length.
    rows: range  # Among the Lines.
    time: float | None
    names: Sequence[str]
    stated: Sequence[float] = ()  # What else the heading gives.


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
            return InputError(f"The file ends too soon, at line {self.numbers[-1]}. {_CUT_SHORT}")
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

    def block(
        self, heading: int, first: int, length: float, time: float | None, names: Sequence[str] = ()
    ) -> Block:
        if length < 0 or length % 1:
            raise self.error(heading, "should give a number of rows.")
        if first + length > len(self):
            raise InputError(
                f"Line {self.numbers[heading]} announces {length:,.0f} rows, but the file ends "
                f"after {max(len(self) - first, 0):,}. {_CUT_SHORT}"
            )
        return Block(int(self.numbers[heading]), range(first, first + int(length)), time, names)

    def without_repeats(self, blocks: list[Block]) -> list[Block]:
        """A run that carries on from another writes the step between them a second time."""
        kept: list[Block] = []
        for block in (block for block in blocks if block.rows):
            is_again = kept and block.time is not None and block.time == kept[-1].time
            if not (is_again and self._sorted(block) == self._sorted(kept[-1])):
                kept.append(block)
        return kept

    def _sorted(self, block: Block) -> list[str]:
        return sorted(self.texts[i] for i in block.rows)

    def table(self, blocks: list[Block], kind: str) -> Table:
        """The blocks as one table, once every row is seen to be whole."""
        if not (blocks := self.without_repeats(blocks)):
            raise InputError(f"{kind}, but with no rows of numbers.")
        names = list(blocks[0].names)
        width = len(names) or len(self.texts[blocks[0].rows[0]].split())
        if width > MAX_COLUMNS:
            raise self.error(blocks[0].rows[0], f"has over {MAX_COLUMNS:,} columns. Save fewer.")
        for block in blocks:
            if list(block.names) != names:
                raise InputError(f"Line {block.line}: this block has other columns than the first.")
            for i in block.rows:
                if len(self.texts[i].split()) != width or _HEADING.match(self.texts[i]):
                    raise self.error(
                        i,
                        f"isn't a row of {width} cells, but line {block.line} announces "
                        f"{len(block.rows):,} such rows. Some may be missing.",
                    )
        places = [i for block in blocks for i in block.rows]
        rows, starts = [self.texts[i] for i in places], accumulate(len(b.rows) for b in blocks)
        table = Table(rows, self.numbers[places], " ", width, ".", names, kind=kind)
        table.breaks = {row: (b.line, "#") for row, b in zip(starts, blocks[1:], strict=False)}
        table.block_times = [block.time for block in blocks]
        return table
