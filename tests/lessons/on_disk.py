"""The lessons on disk, for the tests that hold for each of them."""

import pytest

from tools.lesson_measures import FOLDER

NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))  # The glossary and the formula sheet too.
LESSONS = sorted(FOLDER.glob("[0-9][0-9]_*.ipynb"))

each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
