"""A widget that the book offers with several kernels: those in its cell's `kernel:NAME` tags."""

import ast

from nbformat import NotebookNode

from .._checks import shown
from .._errors import InputError
from ..plots._svg import escaped, tag


def kernels_of(cell: NotebookNode) -> list[str]:
    """The first is the one that the page opens with."""
    tags = cell.metadata.get("tags", [])
    return [x.removeprefix("kernel:") for x in tags if x.startswith("kernel:")]


def with_each_kernel(code: str, kernels: list[str]) -> str:
    """A cell's code, changed to show its widget once for each kernel, if there are any.

    >>> print(with_each_kernel("W(N=5)", ["constant", "s + g"]))
    display(W(N=5, kernel='constant'))
    display(W(N=5, kernel='s + g'))
    """
    if not kernels:
        return code
    *before, last = ast.parse(code).body
    if not (isinstance(last, ast.Expr) and isinstance(call := last.value, ast.Call)) or call.args:
        raise InputError(
            f"A cell with kernel tags must end in a widget with named arguments: {shown(code)}."
        )
    lines, others = list(map(ast.unparse, before)), [x for x in call.keywords if x.arg != "kernel"]
    for kernel in kernels:
        call.keywords = [*others, ast.keyword("kernel", ast.Constant(kernel))]
        lines.append(f"display({ast.unparse(call)})")
    return "\n".join(lines)


def chooser(widgets: dict[str, str]) -> str:
    """From each kernel's recording, as HTML, to one with buttons that book.js brings to life."""
    buttons, panes = [], []
    for i, (kernel, html) in enumerate(widgets.items()):
        words = escaped(kernel.replace("_", " "))
        buttons.append(tag("button", words, type="button", value=kernel, aria_pressed=i == 0))
        panes.append(f"<div{' hidden' if i else ''}>{html}</div>")
    group = tag("div", tag("span", "kernel"), buttons, role="group", aria_label="Kernel")
    return tag("div", group, panes, class_="aw-kernels")
