import os
from contextlib import ExitStack
from pathlib import Path

import pytest

from .harness import jupyterlab
from .launch import NoChromiumError


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(Path(__file__).parent):
            item.add_marker(pytest.mark.browser)


# Not for the whole session, since Playwright holds the thread's event loop while it is open.
@pytest.fixture(scope="package")
def lab():
    with ExitStack() as stack:
        try:
            yield stack.enter_context(jupyterlab())
        except NoChromiumError as error:
            in_ci = os.environ.get("CI", "").lower() not in ("", "0", "false")
            (pytest.fail if in_ci else pytest.skip)(str(error))


@pytest.fixture
def notebook(lab):
    """An empty notebook. Page errors, and the kernel's tracebacks and warnings, fail the test."""
    lab.reset()
    yield lab
    lab.settle()
