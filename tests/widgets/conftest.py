import logging
from random import Random

import pytest
from ipywidgets.widgets.widget import _instances

from aggwidgets.widgets import _pager

pytest.register_assert_rewrite("tests.widgets.shared")


@pytest.fixture(autouse=True)
def seeded_random_button(monkeypatch):
    monkeypatch.setattr(_pager, "Random", lambda: Random(0))


@pytest.fixture(autouse=True)
def logged_errors(caplog):
    """ipywidgets only logs an exception in a callback, as does a background job. Fail on those."""
    before = set(_instances)
    yield
    made = [widget for name, widget in list(_instances.items()) if name not in before]
    for widget in made:
        widget.close()
    for widget in made:
        if hasattr(widget, "wait"):
            widget.wait(60)
    raise_logged(caplog.get_records("call") + caplog.records)


def raise_logged(records):
    for record in records:
        if record.exc_info and record.exc_info[1]:
            raise record.exc_info[1]
        assert record.levelno < logging.WARNING, record.getMessage()
