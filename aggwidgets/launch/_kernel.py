"""An IPython extension, for the kernels that our server starts.

Importing `course` here has its advice on quotes ready for the very first cell. Nothing heavy is
loaded until a cell asks for it.
"""

from typing import Any

import aggwidgets

from .. import course
from .._errors import InputError
from ..course._cells import names_declared, names_read

_LENT = {"agree", "check", "figures", "guess", "hint", "progress", "solution"}


def load_ipython_extension(shell: Any) -> None:
    def before_running(lines: list[str]) -> list[str]:
        _provide("".join(lines), shell.user_ns)
        return lines

    shell.input_transformers_post.insert(0, before_running)


def _provide(cell: str, names: dict[str, Any]) -> None:
    """Lend our own names, which older lessons and a student's own cells may not import.

    If the cell lacks what it says that it needs from above, say so in place of a NameError.
    """
    missing = names_read(cell) - names.keys()
    if from_above := sorted(missing & names_declared(cell)):
        raise InputError(
            f"This cell needs {', '.join(from_above)} from above. Click it, and choose "
            "Run ▸ Run All Above Selected Cell. Then run it again."
        )
    names.update({name: getattr(course, name) for name in missing & _LENT})
    if "aw" in missing:
        names["aw"] = aggwidgets
