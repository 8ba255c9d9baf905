"""Showing a notebook truthfully once its kernel has gone."""

import asyncio
from collections.abc import Container, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Any, NamedTuple

from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from nbformat import NotebookNode
from tornado.web import HTTPError
from zmq import ZMQError

from .._course_folder import home_of
from ..course.guessing._still import redrawn
from ..course.record._log import guesses

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_PATIENCE_SECONDS = 2


class _Kernel(NamedTuple):
    """Whether a kernel has run any cell, and the ids of its widgets."""

    has_run: bool = False
    widgets: Container[str] = ()


def drop_live_views(notebook: NotebookNode, alive: Container[str] = ()) -> None:
    """Of the widgets that aren't alive, leave the still pictures, and nothing of a progress bar."""
    for cell, output in list(_views(notebook)):
        if output.data[_WIDGET_VIEW].get("model_id") not in alive:
            if "%|" in output.data.get("text/plain", ""):
                cell.outputs.remove(output)
            else:
                del output.data[_WIDGET_VIEW]


def drop_prompt_numbers(notebook: NotebookNode) -> None:
    """So that a notebook doesn't look run, when its kernel knows nothing of it."""
    for numbered in _numbered(notebook):
        numbered.execution_count = None


def _numbered(notebook: NotebookNode) -> Iterator[NotebookNode]:
    for cell in notebook.cells:
        yield from (x for x in (cell, *cell.get("outputs", [])) if x.get("execution_count"))


def show_guesses_made(notebook: NotebookNode, home: Path) -> None:
    """A guess's still was stored when it was asked. The record has what the student then said."""
    made = guesses(home)
    for cell in notebook.cells if made else ():
        for output in cell.get("outputs", []):
            if still := redrawn(output.get("metadata", {}), made):
                output.data["text/markdown"] = still


def _views(notebook: NotebookNode) -> Iterator[tuple[NotebookNode, NotebookNode]]:
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if isinstance(output.get("data", {}).get(_WIDGET_VIEW), dict):
                yield cell, output


class Reopening(AsyncLargeFileManager):
    """Opens a notebook of an earlier sitting as it now stands. Reading doesn't change the file.

    It has no prompt numbers, its guesses are as they were made, and its widgets are pictures:
    JupyterLab would show "Error displaying widget: model not found" for each of them.
    """

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        # If one tab read while another saved, Jupyter would put the older file back as a repair.
        self._writing = asyncio.Lock()

    async def save(self, model: Any, path: str = "") -> Any:
        async with self._writing:
            return await super().save(model, path)

    async def get(self, path: str, content: bool = True, *args: Any, **kwargs: Any) -> Any:
        async with self._writing if content else nullcontext():
            model = await super().get(path, content, *args, **kwargs)
        notebook = model["content"] if model["type"] == "notebook" else None
        if not notebook:
            return model
        show_guesses_made(notebook, home_of(Path(self.root_dir, model["path"]).parent))
        needs_a_kernel = any(_numbered(notebook)) or any(_views(notebook))
        if needs_a_kernel and (kernel := await self._kernel(model["path"])):
            if not kernel.has_run:
                drop_prompt_numbers(notebook)
            # With their state saved in it, its widgets come back by themselves.
            if "widgets" not in notebook.metadata:
                drop_live_views(notebook, kernel.widgets)
        return model

    async def _kernel(self, path: str) -> _Kernel | None:
        """What the notebook's kernel knows, or None if it is too busy to say.

        That it has a kernel isn't enough: the kernel may be newer than the file.
        """
        server: Any = self.parent
        if not await server.session_manager.session_exists(path):
            return _Kernel()
        try:
            session = await server.session_manager.get_session(path=path)
        except HTTPError:  # Its kernel has died.
            return _Kernel()
        if session["kernel"]["execution_state"] in ("starting", "restarting", "dead"):
            return _Kernel()
        kernel = server.kernel_manager.get_kernel(session["kernel"]["id"])
        client = AsyncKernelClient()
        try:
            client.load_connection_info(kernel.get_connection_info())
            waiting: dict[str, Any] = {"reply": True, "timeout": _PATIENCE_SECONDS}
            comms = await client.comm_info(**waiting)
            first = await client.history(session=0, start=1, stop=2, **waiting)
            return _Kernel(bool(first["content"]["history"]), set(comms["content"]["comms"]))
        except (TimeoutError, KeyError, ZMQError):
            return None
        finally:
            client.context.destroy(linger=0)
