import os

import pytest

from .harness import jupyterlab
from .launch import NoChromiumError, chromium


# Not for the whole session, since Playwright holds the thread's event loop while it is open.
@pytest.fixture(scope="package")
def a_browser():
    """The one Chromium, which every `jupyterlab()` in these tests shares."""
    try:
        with chromium() as browser:
            yield browser
    except NoChromiumError as error:
        in_ci = os.environ.get("CI", "").lower() not in ("", "0", "false")
        (pytest.fail if in_ci else pytest.skip)(str(error))


@pytest.fixture(scope="package")
def lab(a_browser):
    with jupyterlab() as notebook:
        yield notebook


@pytest.fixture
def notebook(lab):
    """An empty notebook. Page errors, and the kernel's tracebacks and warnings, fail the test."""
    lab.reset()
    yield lab
    lab.settle()
