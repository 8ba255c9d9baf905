"""An upload button for files of any size that the reader takes.

ipywidgets' FileUpload sends a file as one message, and the server drops any over 10 MB in silence.
"""

from collections.abc import Callable
from typing import Any

from anywidget import AnyWidget
from traitlets import Int

from .._view import _asset


class Upload(AnyWidget):
    """Calls `on_file(name, size, content)`. The content is short if it was refused or lost."""

    _esm = _asset("_upload.js", __package__)

    limit = Int().tag(sync=True)

    def __init__(self, on_file: Callable[[str, int, bytes], object], limit: int) -> None:
        super().__init__(limit=limit)
        self._on_file = on_file
        self._pieces: list[Any] = []
        self.on_msg(self._received)

    def _received(self, _view: Any, about: Any, buffers: Any) -> None:
        self._pieces = [*(self._pieces if about["at"] else []), *buffers]
        if about["last"]:
            content, self._pieces = b"".join(self._pieces), []
            self._on_file(about["name"], about["size"], content)
