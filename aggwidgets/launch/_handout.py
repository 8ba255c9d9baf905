"""Lessons that begin by installing the package, for hosts that don't have it, such as Colab."""

import json
import re

from .._checks import shown
from .._errors import InputError

# The cell goes to a shell, and IPython fills in $name and {name}, so those signs are left out.
_URL = re.compile(r"(git\+(https?|ssh|file)|https?|file)://[\w.~:/?#@&=+%,-]+", re.ASCII)
_REPOSITORY = re.compile(r"https?://(git(hub|lab)\.com/[^/]+/[^/]+/?|.*\.git(@[^/]+)?)")


def with_install_cell(content: bytes, url: str) -> bytes:
    """A notebook's file, with a first cell that installs aggwidgets from `url`."""
    if not _URL.fullmatch(url):
        raise InputError(
            f"--install-from {shown(url)} won't do. Give the URL of a wheel or a source archive, "
            "or git+https://… for a repository, with any space or quote percent-encoded."
        )
    if _REPOSITORY.fullmatch(url):
        raise InputError(f"--install-from {url} is a repository. For pip, write git+{url}.")
    notebook = json.loads(content)
    source = [
        "# Run this cell first. In JupyterLab, reload the page after the first time.\n",
        f'%pip install --quiet "aggwidgets @ {url}"',
    ]
    cell: dict[str, object] = {
        "cell_type": "code",
        "execution_count": None,
        "id": "install-aggwidgets",
        "metadata": {},
        "outputs": [],
        "source": source,
    }
    notebook["cells"].insert(0, cell)
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode("utf-8")
