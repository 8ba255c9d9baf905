"""A student's folder, as a release left it, still holds all that they did."""

import json

import pytest

from aggwidgets.cli import main
from aggwidgets.course import guess, progress
from aggwidgets.launch._editions import Receipt

from . import describe

RECORDS = [path for release in describe.RELEASES for path in release.glob("folder.json")]


@pytest.fixture(params=RECORDS, ids=lambda path: path.parent.name)
def record(request, tmp_path, monkeypatch):
    found = json.loads(request.param.read_bytes())
    for name, text in found["files"].items():
        (tmp_path / name).write_text(text, encoding="utf-8", newline="")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("AGGWIDGETS_PROGRESS", "on")
    return found


def counts(summary):
    """What was done, without the totals, which grow with the course."""
    return [part.split()[0] for part in summary.replace(";", ",").split(",")]


def test_the_record_of_progress_counts_after_an_upgrade(record, tmp_path):
    assert main(["lessons", "."]) == 0
    assert counts(repr(progress()).partition("\n")[0]) == counts(record["summary"])
    assert {name: guess(name).guessed for name in record["guessed"]} == record["guessed"]
    kept = (tmp_path / "my-progress.jsonl").read_text(encoding="utf-8")
    assert kept.startswith(record["files"]["my-progress.jsonl"])


def test_the_manifest_still_tells_which_files_were_handed_out(record, tmp_path):
    then = json.loads(record["files"][".aggwidgets-lessons.json"])["digests"]
    assert main(["lessons", "."]) == 0
    now = Receipt.read(tmp_path).digests
    assert then
    assert all(set(digests) <= set(now[name]) for name, digests in then.items())
