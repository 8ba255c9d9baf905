import os
from contextlib import ExitStack

import pytest

from tests.book.serving import serving
from tests.browser.launch import NoChromiumError, chromium


def _lacking(reason):
    in_ci = os.environ.get("CI", "").lower() not in ("", "0", "false")
    (pytest.fail if in_ci else pytest.skip)(reason)


@pytest.fixture
def builder():
    try:
        import myst_nb  # noqa: F401
    except ImportError:
        _lacking("The book needs the `book` extra.")


@pytest.fixture
def browser():
    with ExitStack() as stack:
        try:
            yield stack.enter_context(chromium())
        except NoChromiumError as error:
            _lacking(str(error))


@pytest.fixture
def served(tmp_path):
    with serving(tmp_path) as address:
        yield address
