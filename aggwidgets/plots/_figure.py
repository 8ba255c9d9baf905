"""A matplotlib figure that shows itself in a notebook, with no help from pyplot."""

import base64
import io
import sys
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ._export import in_few_colours

_CSS_PIXELS_PER_INCH, _DENSITY = 96, 2


class NotebookFigure(Figure):
    """Appears when its cell ends, so that later lines can add to it, unless it was shown before."""

    _was_shown = False

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        self._was_shown = True
        file = io.BytesIO()
        self.savefig(file, format="png", dpi=_CSS_PIXELS_PER_INCH * _DENSITY)
        png = base64.b64encode(in_few_colours(file.getvalue())).decode("ascii")
        about = {"width": round(self.get_figwidth() * _CSS_PIXELS_PER_INCH)}
        return {"image/png": png}, {"image/png": about}


class NotebookAxes(Axes):
    """Displays as its figure, so that it can be a cell's last line, or the value of `interact`."""

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        assert isinstance(self.figure, NotebookFigure)
        return self.figure._repr_mimebundle_()


def new_axes(size: tuple[float, float] = (6.6, 4.0)) -> Axes:
    """Axes on a figure of their own, `size` inches wide and high."""
    figure = NotebookFigure(figsize=size, layout="constrained")
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is not None and hasattr(shell, "kernel"):

        def show() -> None:
            from IPython.display import display

            shell.events.unregister("post_execute", show)
            if not figure._was_shown:
                display(figure)

        shell.events.register("post_execute", show)
    return figure.add_subplot(axes_class=NotebookAxes)
