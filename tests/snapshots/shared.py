"""Two snapshots of 34 particles, which every sample holds, and ways to read and follow advice."""

import ast
import io
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import aggwidgets as aw

FILES = Path(__file__).parents[1] / "data" / "snapshots"
EARLY, LATE = [1] * 9 + [2] * 5 + [4, 4, 7], [11, 9, 6, 3, 3, 1, 1]
ONE, BOTH = [aw.State(EARLY)], [aw.State(EARLY), aw.State(LATE)]


def read(source, **arguments):
    """Text is read as a file's content."""
    return aw.read_snapshots(
        io.StringIO(source) if isinstance(source, str) else source, **arguments
    )


def quietly(source, **arguments):
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return read(source, **arguments)


def labels_of(sizes, seed=0):
    return np.random.default_rng(seed).permutation(np.repeat(np.arange(len(sizes)), sizes))


def offers_in(message):
    """The arguments of each "give a=…, b=…" in a message, and the N that it promises, if any."""
    given = r"[Gg]ive ((?:\w+=(?:'[^']*'|[\w.]*\w)(?:, )?)+)(?: \([^N)]*N = ([\d,]*\d))?"
    return [
        (
            {
                k.arg: ast.literal_eval(k.value)
                for k in ast.parse(f"f({call})").body[0].value.keywords
            },
            int(mass.replace(",", "")) if mass else None,
        )
        for call, mass in re.findall(given, str(message))
    ]


def advised(source, **arguments):
    """The reading that each offer in the refusal leads to. Each must give the N that it says."""
    with pytest.raises(aw.InputError) as refusal:
        read(source, **arguments)
    readings = []
    for offer, mass in offers_in(refusal.value):
        readings.append(quietly(source, **arguments | offer))
        assert mass == readings[-1][0].N
    return readings
