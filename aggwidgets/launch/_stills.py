"""Showing a widget's still picture where its kernel has gone."""

from collections.abc import Container, Iterator
from typing import Any

from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from nbformat import NotebookNode
from tornado.web import HTTPError
from zmq import ZMQError

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_PATIENCE_SECONDS = 2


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
    for cell in notebook.cells:
        for numbered in cell, *cell.get("outputs", []):
            if "execution_count" in numbered:
                numbered.execution_count = None


def _views(notebook: NotebookNode) -> Iterator[tuple[NotebookNode, NotebookNode]]:
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if isinstance(output.get("data", {}).get(_WIDGET_VIEW), dict):
                yield cell, output


class StillsWithoutKernel(AsyncLargeFileManager):
    """Opens a notebook of an earlier day with its pictures. Reading it doesn't change the file.

    JupyterLab would show "Error displaying widget: model not found" for each of them.
    """

    async def get(self, path: str, *args: Any, **kwargs: Any) -> Any:
        model = await super().get(path, *args, **kwargs)
        notebook = model["content"] if model["type"] == "notebook" else None
        # With their state saved in it, its widgets come back by themselves.
        if notebook and "widgets" not in notebook.metadata and any(_views(notebook)):
            alive = await self._widgets_alive(model["path"])
            if alive is not None:
                drop_live_views(notebook, alive)
        return model

    async def _widgets_alive(self, path: str) -> Container[str] | None:
        """The ids that the notebook's kernel knows, or None if it is too busy to say.

        That it has a kernel isn't enough: the kernel may be newer than the file.
        """
        server: Any = self.parent
        if not await server.session_manager.session_exists(path):
            return ()
        try:
            session = await server.session_manager.get_session(path=path)
        except HTTPError:  # Its kernel has died.
            return ()
        if session["kernel"]["execution_state"] in ("starting", "restarting", "dead"):
            return ()
        kernel = server.kernel_manager.get_kernel(session["kernel"]["id"])
        client = AsyncKernelClient()
        try:
            client.load_connection_info(kernel.get_connection_info())
            reply = await client.comm_info(reply=True, timeout=_PATIENCE_SECONDS)
            return set(reply["content"]["comms"])
        except (TimeoutError, KeyError, ZMQError):
            return None
        finally:
            client.context.destroy(linger=0)
