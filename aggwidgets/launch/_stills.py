"""Showing a widget's still picture where its kernel has gone."""

from typing import Any

from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from nbformat import NotebookNode

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def drop_live_views(notebook: NotebookNode) -> None:
    """Leave each widget's still picture in its place, and nothing of a progress bar."""
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if not _is_progress_bar(output)]
            for output in cell.outputs:
                output.get("data", {}).pop(_WIDGET_VIEW, None)


def _is_progress_bar(output: NotebookNode) -> bool:
    data = output.get("data", {})
    return _WIDGET_VIEW in data and "%|" in data.get("text/plain", "")


class StillsWithoutKernel(AsyncLargeFileManager):
    """Opens a notebook of an earlier day with its pictures. Reading it doesn't change the file.

    JupyterLab would show "Error displaying widget: model not found" for each of them.
    """

    async def get(self, path: str, *args: Any, **kwargs: Any) -> Any:
        model = await super().get(path, *args, **kwargs)
        notebook = model["content"] if model["type"] == "notebook" else None
        # With its kernel, or with their state saved in it, its widgets come back by themselves.
        if notebook and "widgets" not in notebook.metadata:
            server: Any = self.parent
            if not await server.session_manager.session_exists(model["path"]):
                drop_live_views(notebook)
        return model
