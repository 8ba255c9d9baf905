"""Every name, argument, attribute and flag of each release is still there."""

import json
from pathlib import Path

import griffe
import pytest

from . import describe

each_release = pytest.mark.parametrize("release", describe.RELEASES, ids=lambda path: path.name)


def read(stub):
    return griffe.visit("aw", Path("aw.py"), stub)


def breakages(released, today):
    return [each.explain() for each in griffe.find_breaking_changes(read(released), read(today))]


@each_release
def test_no_public_name_argument_or_attribute_has_gone_or_changed(release):
    released = (release / "api.txt").read_text(encoding="utf-8")
    returned = json.loads((release / "returned.json").read_bytes())
    today = describe.api(returned, only=read(released))
    assert breakages(released, today) == []


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("def predict(", "def foretell("),
        ("runs=10000", "runs=100"),
        ("def bell(N, k,", "def bell(k, N,"),
        ("def count_states(N, k", "def count_states(N, k, more"),
        ("    gel_mass = ...\n", ""),
        ("    is_a_ValueError = ...\n", ""),
        ("    def constant_mean(", "    def mean("),
    ],
)
def test_each_kind_of_breakage_is_noticed(before, after):
    released = (describe.RELEASES[0] / "api.txt").read_text(encoding="utf-8")
    assert breakages(released, released.replace(before, after))


@each_release
def test_every_command_and_flag_is_taken_as_it_was(release):
    released, today = json.loads((release / "commands.json").read_bytes()), describe.commands()
    for flag, then in released.items():
        assert today[flag]["values"] == then["values"], flag
    known = {flag.rpartition(" ")[0] for flag in released}
    for flag, now in today.items():
        if now["required"] and flag.rpartition(" ")[0] in known:
            assert released[flag]["required"], flag
