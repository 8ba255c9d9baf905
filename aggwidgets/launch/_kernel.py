"""An IPython extension, for the kernels that our server starts.

Importing `course` here has its advice on quotes ready for the very first cell. Nothing heavy is
loaded until a cell asks for it.
"""

from typing import Any

import aggwidgets

from .. import course
from ..course._cells import names_needed

_LENT = {"agree", "check", "figures", "guess", "hint", "progress", "solution"}


def load_ipython_extension(shell: Any) -> None:
    def lend_names(lines: list[str]) -> list[str]:
        """Older copies of the lessons, and a student's own cells, may not import what they use."""
        for name in names_needed("".join(lines)) - shell.user_ns.keys():
            if name == "aw" or name in _LENT:
                shell.user_ns[name] = aggwidgets if name == "aw" else getattr(course, name)
        return lines

    shell.input_transformers_post.insert(0, lend_names)
