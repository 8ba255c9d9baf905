"""Where things lie in a student's folder.

The course lies in the folder itself, until a new edition would have to displace the student's
work. That edition then gets a subfolder, such as "edition-2". What outlives an edition, such as
the record of progress, belongs to the folder itself: the home.
"""

import json
import re
from contextlib import suppress
from pathlib import Path

RECEIPT = ".aggwidgets-lessons.json"
EDITION = re.compile(r"edition-([1-9][0-9]{0,5})")


def home_of(folder: Path) -> Path:
    """The folder that `lab` or `lessons` was given, from itself or from one of its editions."""
    folder = folder.resolve()
    is_edition = EDITION.fullmatch(folder.name) and (folder.parent / RECEIPT).is_file()
    return folder.parent if is_edition else folder


def course_in(folder: Path) -> Path:
    """The folder of the current lessons, from the home or from any of its editions."""
    home = home_of(folder)
    with suppress(OSError, ValueError, LookupError, TypeError):
        name = json.loads((home / RECEIPT).read_bytes())["course"]
        if EDITION.fullmatch(name):
            return home / name
    return home
