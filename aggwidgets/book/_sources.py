"""What the book is made from, and where its readers can find that."""

import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from .._checks import shown
from .._errors import InputError
from ..launch._copying import lessons_folder


@dataclass(frozen=True)
class Sources:
    """`manual` holds README.md and docs/. `repository` is a URL, or "" if none is known."""

    lessons: Path
    manual: Path
    repository: str = ""
    branch: str = "main"

    def binder(self, file: str) -> str | None:
        """The address that runs a lesson on Binder."""
        if not self.repository:
            return None
        branch, opened = quote(self.branch, safe=""), quote(f"lab/tree/lessons/{file}", safe="")
        path = self.repository.removeprefix("https://github.com/")
        source = f"git/{quote(path, safe='')}" if path == self.repository else f"gh/{path}"
        return f"https://mybinder.org/v2/{source}/{branch}?urlpath={opened}"


def our_sources(repository: str = "", branch: str = "main") -> Sources:
    """Those of a checkout, or else the wheel's copy of them."""
    address = repository.rstrip("/").removesuffix(".git")
    if repository and not re.fullmatch(r"https://[\w.:-]+(/[\w.~-]+){2,}", address):
        raise InputError(
            f"repository = {shown(repository)} won't do: give the address of its web page, in "
            "the form https://HOST/OWNER/NAME."
        )
    if not re.fullmatch(r"[\w./+-]+", branch):
        raise InputError(f"branch = {shown(branch)} won't do: name a branch, a tag or a commit.")
    lessons = lessons_folder()
    for manual in lessons.parent, Path(__file__).with_name("_manual"):
        if (manual / "docs").is_dir() and (manual / "README.md").is_file():
            return Sources(lessons, manual, address, branch)
    raise InputError("This installation of aggwidgets has no manual. Install it again with pip.")
