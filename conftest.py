"""Make nbmake fail a lesson that warns. Here, since a file in lessons/ would reach students."""

import pytest
from nbmake import pytest_items
from nbmake.nb_result import NotebookError, NotebookResult
from nbmake.nb_run import NotebookRun

from tools.refresh_lessons import warnings_in

# Sphinx's configuration has no doctests, and can't be imported without the `book` extra.
collect_ignore = ["aggwidgets/book/_sphinx.py"]


class StrictRun(NotebookRun):
    def execute(self) -> NotebookResult:
        result = super().execute()
        if result.error is None and (warnings := warnings_in(result.nb)):
            result.error = NotebookError("The lesson warns", warnings, failing_cell_index=0)
        return result


def pytest_configure(config: pytest.Config) -> None:
    patch = pytest.MonkeyPatch()
    patch.setattr(pytest_items, "NotebookRun", StrictRun)
    patch.setenv("AGGWIDGETS_PROGRESS", "off")  # Or the lessons would leave a record beside them.
    config.add_cleanup(patch.undo)
