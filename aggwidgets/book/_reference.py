"""The API reference, from the docstrings.

They are plain text with `code`, and full of the signs that reStructuredText takes for markup, such
as x_ and |Δ|. So they are turned into Markdown here, and not left to autodoc.
"""

import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from textwrap import dedent
from types import ModuleType
from typing import Any

import aggwidgets

PAGES = ("reference", "modules")  # As one, they would be too heavy.
_SUBJECTS = {
    "solvers": "Solving",
    "counting": "Counting",
    "kernels": "Kernels",
    "inference": "Kernels from data",
    "snapshots": "Reading files",
    "plots": "Plotting",
    "widgets": "Widgets",
    "_errors": "Errors",
}


def pages() -> dict[str, str]:
    public = {name: getattr(aggwidgets, name) for name in vars(aggwidgets)["__all__"]}
    names = [name for name in public if not inspect.ismodule(public[name])]
    order = list(_SUBJECTS)
    places = {name: order.index(public[name].__module__.split(".")[1]) for name in names}
    parts = [
        "# API reference",
        "Each public name, with what `help` says of it. [The API page](docs/api.md) is a guide, "
        "and the modules have [a page of their own](modules.md).",
        "```{py:currentmodule} aggwidgets\n```",
    ]
    for place, group in groupby(sorted(names, key=places.__getitem__), places.get):
        parts += [f"## {_SUBJECTS[order[place or 0]]}", *(_entry(x, public[x]) for x in group)]
    modules = ["# API reference: modules"]
    for module in filter(inspect.ismodule, public.values()):
        modules += _module(module)
    return {name: "\n\n".join(x) + "\n" for name, x in zip(PAGES, (parts, modules), strict=True)}


def _module(module: ModuleType) -> Iterator[str]:
    yield f"## {module.__name__}\n\n```{{py:module}} {module.__name__}\n```"
    yield markdown(inspect.getdoc(module) or "")
    members = {name: getattr(module, name) for name in module.__all__}
    yield from (_entry(name, value) for name, value in members.items() if callable(value))
    for inner in filter(inspect.ismodule, members.values()):
        yield from _module(inner)


def _entry(name: str, value: Any, kind: str = "function") -> str:
    body, fence = [markdown(inspect.getdoc(value) or "")], "~" * 4
    if inspect.isclass(value):
        kind, fence = "exception" if issubclass(value, Exception) else "class", "~" * 5
        body += _members(value)
    is_called = kind in ("function", "method", "class")
    is_private = "constructor is private" in body[0]
    arguments = _arguments(value) if is_called and not is_private else ""
    return "\n\n".join([f"{fence}{{py:{kind}}} {name}{arguments}", *body, fence])


def _members(cls: type) -> Iterator[str]:
    ours = [base for base in reversed(cls.__mro__) if base.__module__.startswith("aggwidgets.")]
    for name, member in {k: v for base in ours for k, v in vars(base).items()}.items():
        if not name.startswith("_") and member.__doc__:
            if isinstance(member, property | cached_property):
                yield _entry(name, member, "attribute")
            elif inspect.isfunction(method := getattr(member, "__func__", member)):
                yield _entry(name, method, "method")


def _arguments(function: Any) -> str:
    """Without the annotations, which name private types."""
    found = inspect.signature(function).parameters.values()
    bare = [x.replace(annotation=x.empty) for x in found if x.name not in ("self", "cls")]
    return re.sub(r"=<[^<>]*>|=Ellipsis", "=...", str(inspect.Signature(bare)))


def markdown(docstring: str) -> str:
    r"""Examples become code, and sections such as "Args:" become lists.

    >>> print(markdown("Has x_g*2.\n\nArgs:\n    N, t: as\n        in `a_b`."))
    Has x\_g\*2.
    <BLANKLINE>
    **Args**
    <BLANKLINE>
    - `N, t`: as in `a_b`.
    """
    blocks = []
    for block in re.split(r"\n\s*\n", docstring):
        heading, _, rest = block.partition("\n")
        if block.lstrip().startswith(">>>"):
            blocks.append(f"```pycon\n{dedent(block)}\n```")
        elif re.fullmatch(r"[A-Z]\w+:", heading) and rest.startswith(" "):
            items = (_literal(" ".join(x.split())) for x in re.split(r"\n(?=\S)", dedent(rest)))
            named = (re.sub(r"^([\w\\*, ()=]+): ", _name, item) for item in items)
            blocks.append(f"**{heading[:-1]}**\n\n" + "\n".join(f"- {item}" for item in named))
        elif block.startswith("    "):
            blocks.append(f"```text\n{dedent(block)}\n```")
        else:
            blocks.append(_literal(block))
    return "\n\n".join(blocks)


def _name(found: re.Match[str]) -> str:
    return "`" + found[1].replace("\\", "") + "`: "


def _literal(text: str) -> str:
    return re.sub(r"(`[^`]+`)|([\\_*$<\[{#|~&])", lambda found: found[1] or f"\\{found[2]}", text)
