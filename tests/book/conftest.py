import os
import shutil
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path

import pytest

from aggwidgets.cli import main
from tests.book.reading import LAPTOP, Reader
from tests.book.serving import serving
from tests.browser.launch import NoChromiumError, chromium


def _lacking(reason):
    in_ci = os.environ.get("CI", "").lower() not in ("", "0", "false")
    (pytest.fail if in_ci else pytest.skip)(reason)


@pytest.fixture(scope="session")
def builder():
    if not find_spec("myst_nb"):
        _lacking("The book needs the `book` extra.")


@pytest.fixture(scope="session")
def site(builder, tmp_path_factory):
    """The whole live book. .ci/run builds it beforehand, so that each worker needn't."""
    if not shutil.which("node"):
        _lacking("The live book needs Node.js.")
    if built := os.environ.get("AGGWIDGETS_BUILT_BOOK"):
        return Path(built)
    folder = tmp_path_factory.mktemp("book") / "site"
    assert main(["book", str(folder), "--live"]) == 0
    return folder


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


@pytest.fixture
def new_reader(site, browser):
    """Opens a browser of its own on the book, under a sub-path. None may meet a problem."""
    readers = []

    def new(**options):
        context = browser.new_context(**{"viewport": LAPTOP, **options})
        readers.append(Reader(context, f"{address}{site.name}/"))
        return readers[-1]

    with serving(site.parent) as address:
        yield new
        for reader in readers:
            reader.page.context.close()
    assert [problem for reader in readers for problem in reader.problems] == []


@pytest.fixture
def reader(new_reader):
    return new_reader()
