"""Noticing that a folded solution is opened.

Feedback is plain HTML, so that it works with no kernel. One widget with no view listens to the
whole page for it, and so leaves nothing in the notebook.
"""

import sys
from functools import cache
from typing import Any

from .. import exercises
from ._log import note, recording_in

SOLUTION_CLASS = "aw-solution-of-"
_SCRIPT = """
function initialize({ model }) {
  keepKeys();
  function opened({ target }) {
    try {
      if (target.open && target.className.includes("PREFIX")) model.send(target.className);
    } catch {}  // This notebook has been closed, or its kernel has gone.
  }
  document.addEventListener("toggle", opened, true);
  return () => document.removeEventListener("toggle", opened, true);
}
export default { initialize };
""".replace("PREFIX", SOLUTION_CLASS)


def watched(name: str) -> str:
    """The class for the <details> of an exercise's solution. Opening that goes on the record."""
    listen()
    return SOLUTION_CLASS + name


def listen() -> None:
    """Begin to listen, if this is a notebook in a folder of lessons."""
    if "ipykernel" in sys.modules and recording_in():
        from ..._host import is_run_unattended

        if not is_run_unattended():
            _listener()


@cache
def _listener() -> Any:
    from anywidget import AnyWidget

    from ...widgets._view import asset

    class Listener(AnyWidget):
        _esm = asset("keys.js") + _SCRIPT

    listener = Listener()
    listener.on_msg(_opened)
    return listener


def _opened(_widget: Any, classes: Any, _buffers: Any) -> None:
    for word in str(classes).split():
        name = word.removeprefix(SOLUTION_CLASS)
        if name != word and name in exercises.by_name("EXERCISES"):
            note(name, "saw-solution")
