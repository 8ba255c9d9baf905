"""Putting a cell's widget where its recording was, or where it was before Python was restarted."""

import pickle
from base64 import b64decode, b64encode
from contextlib import suppress
from typing import Any


def _session(shown: list[Any]) -> Any:
    """That of the first of the course's widgets among these, or None."""
    if not shown:  # Then the widgets' libraries needn't be loaded.
        return None
    from ...widgets._base import Explorer, session_of

    return next((session_of(widget) for widget in shown if isinstance(widget, Explorer)), None)


def settings_of(shown: list[Any]) -> str | None:
    """As text. It goes only to this page's next Python, and is never stored."""
    if session := _session(shown):
        with suppress(pickle.PicklingError, AttributeError, TypeError):  # A cell's own function.
            return b64encode(pickle.dumps(session.panel.settings)).decode()
    return None


def put(shown: list[Any], place: dict[str, Any] | None, settings: str | None = None) -> None:
    """`place` has a recording's "kernel" and its slider's "value", if it has those."""
    if (session := _session(shown)) is None:
        return
    from ...widgets._recording import go_to, restore

    if settings:
        with suppress(pickle.UnpicklingError, AttributeError):
            earlier = pickle.loads(b64decode(settings))
            if type(earlier) is type(session.panel.settings):
                restore(session, earlier)
    elif place:
        if "kernel" in place:
            shown[0].kernel = place["kernel"]
        if "value" in place:
            go_to(session, place["value"])
