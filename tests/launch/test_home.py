import os
from pathlib import Path

from aggwidgets.launch._home import writable_folders


def test_with_no_home_folders_are_lent_but_those_named_are_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "missing")
    monkeypatch.setenv("IPYTHONDIR", "mine")
    monkeypatch.delenv("JUPYTER_DATA_DIR", raising=False)
    before = dict(os.environ)
    with writable_folders():
        lent = Path(os.environ["JUPYTER_DATA_DIR"])
        (lent / "secret").touch()
        assert os.environ["IPYTHONDIR"] == "mine"
    assert not lent.exists()
    assert dict(os.environ) == before


def test_a_writable_home_changes_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    before = dict(os.environ)
    with writable_folders():
        assert dict(os.environ) == before
