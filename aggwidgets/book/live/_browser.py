"""What stands in for Jupyter in a page's worker: IPython's few names, and the widgets' channel."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any
from zipimport import zipimporter

import comm

from ._kernel import Kernel


def start(
    send: Callable[[str, list[Any]], object],
    on_demand: Iterable[str],
    fetch_library: Callable[[str, str], object],
    course: str = "/course",
) -> Callable[[str, Sequence[Any]], None]:
    """Returns the function that answers the page. Each message is JSON, with binary buffers."""

    def post(buffers: Iterable[Any] = (), **message: Any) -> None:
        send(json.dumps(message, default=list), [bytes(buffer) for buffer in buffers])

    os.chdir(course)
    os.environ["AGGWIDGETS_LIVE"] = "1"
    kernel, channels = Kernel(post), _Channels(post)
    _stand_in_for_ipython(kernel)
    sys.meta_path.append(_OnDemand(set(on_demand), fetch_library))

    def handle(text: str, buffers: Sequence[Any]) -> None:
        request = json.loads(text)
        reply: dict[str, Any] = {}
        try:
            if request["type"] == "comm":
                channels.receive(request, [memoryview(buffer.to_bytes()) for buffer in buffers])
            else:
                reply = kernel.answer(request)
        finally:
            post(type="done", id=request["id"], **reply)

    return handle


class _Channels:
    """The "comms" by which each widget talks to its view."""

    def __init__(self, post: Callable[..., None]) -> None:
        self._cause: str | None = None  # The request being answered, so that a view knows its echo.
        owner = self

        class Comm(comm.base_comm.BaseComm):
            def publish_msg(
                self, msg_type: str, data: Any = None, metadata: Any = None, buffers: Any = None,
                **keys: Any,
            ) -> None:  # fmt: skip
                about = {"comm": self.comm_id, "metadata": metadata, "cause": owner._cause}
                post(buffers or (), type=msg_type, data=data, **about)

        comm.create_comm = Comm

    def receive(self, request: dict[str, Any], buffers: list[memoryview]) -> None:
        channel = comm.get_comm_manager().comms.get(request["comm"])
        self._cause = request["id"]
        try:
            if channel is not None:  # Its cell may have been run again since.
                channel.handle_msg({"content": {"data": request["data"]}, "buffers": buffers})
        finally:
            self._cause = None


def _stand_in_for_ipython(kernel: Kernel) -> None:
    """ipywidgets and the course use only these names. The real one would take seconds to load."""
    modules: dict[str, dict[str, Any]] = {
        "IPython": {"get_ipython": lambda: kernel},
        "IPython.display": {"display": kernel.display, "clear_output": lambda wait=False: None},
        "IPython.core": {},
        "IPython.core.interactiveshell": {"InteractiveShell": Kernel},
    }
    for name, members in modules.items():
        sys.modules[name] = ModuleType(name)
        vars(sys.modules[name]).update(members, __path__=[], __spec__=ModuleSpec(name, None))


class _OnDemand:
    """Finds the libraries that the site holds apart, by fetching them."""

    def __init__(self, names: set[str], fetch: Callable[[str, str], object]) -> None:
        self._names, self._fetch = names, fetch

    def find_spec(self, name: str, _path: Any = None, _target: Any = None) -> ModuleSpec | None:
        if name not in self._names:
            return None
        archive = f"/tmp/{name}.zip"
        if not os.path.exists(archive):  # noqa: PTH110
            try:
                self._fetch(name, archive)
            except Exception:  # JavaScript's own.
                raise OSError(f"{name} couldn't be fetched. Check the connection.") from None
        return zipimporter(archive).find_spec(name)
