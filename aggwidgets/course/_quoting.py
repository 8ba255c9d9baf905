"""Telling a student to use quotes, where an answer is written as on paper and not as Python.

Such a cell would fail, or give another number, before `check` could see the answer. So IPython is
asked to show us each cell first.
"""

import ast
import re
import sys
import warnings
from collections.abc import Container

from .._errors import InputError
from ._cells import names_needed

_ANSWER = re.compile(r"(?m)^answer *=(?!=) *([^#\n]*[^#\s])")
_CHECK = re.compile(r"(?m)^check\(.*, *answer *\)")
_QUOTES = "\"'“”‘’„`"
_LONGEST_EXAMPLE = 80


def advise_on_quotes() -> None:
    """From now on, look at the cells of the running IPython, if there is one."""
    ipython = sys.modules.get("IPython")
    shell = ipython and ipython.get_ipython()
    if shell and _look_at not in shell.input_transformers_post:
        shell.input_transformers_post.append(_look_at)


def _look_at(lines: list[str]) -> list[str]:
    if message := advice("".join(lines), sys.modules["IPython"].get_ipython().user_ns):
        raise InputError(message)
    return lines


def advice(cell: str, known: Container[str]) -> str:
    """What to say of an exercise's cell, or "" if it may run. `known` has the notebook's names.

    >>> print(advice('answer = 7!/(4!2!)\\ncheck("a", answer)', {"check"}))
    Python can't read that as it stands, so put your answer in quotes: answer = "7!/(4!2!)"
    """
    found = _ANSWER.search(cell)
    if not found or not _CHECK.search(cell):
        return ""
    typed, before = found[1], cell[: found.start()]
    if _parsed(cell) is None:
        is_to_blame = _parsed(f"{before}answer = 0{cell[found.end() :]}") is not None
        trouble = "Python can't read that as it stands, so" if is_to_blame else ""
    else:
        unknown = names_needed(f"{before}answer = {typed}") - names_needed(before)
        if re.search(r"import \*|get_ipython", before):  # These may bring in any name.
            unknown = set()
        trouble = _misreading(typed, sorted(name for name in unknown if name not in known))
    if not trouble:
        return ""
    bare = typed.strip(_QUOTES)
    example = bare if len(bare) <= _LONGEST_EXAMPLE and '"' not in bare else "…"
    raw = "r" if "\\" in example else ""
    return f'{trouble} put your answer in quotes: answer = {raw}"{example}"'


def _misreading(typed: str, unknown: list[str]) -> str:
    """How Python would go wrong with an answer that it can parse."""
    nodes = list(ast.walk(_parsed(typed) or ast.Pass()))
    if any(isinstance(node, ast.BitXor) for node in nodes):
        return "To Python, ^ isn't a power, so"
    called = (node.func for node in nodes if isinstance(node, ast.Call))
    if any(isinstance(function, ast.Constant | ast.BinOp | ast.UnaryOp) for function in called):
        return "To Python, a bracket isn't a product, so"
    if unknown:
        return (
            f"Python doesn't know {unknown[0]}. If you meant a name in Python, import it, or run "
            "the cell that makes it. If it is a symbol or a word,"
        )
    return ""


def _parsed(source: str) -> ast.Module | None:
    try:
        with warnings.catch_warnings(action="ignore"):  # Python warns once more if the cell runs.
            return ast.parse(source)
    except (SyntaxError, ValueError, RecursionError):
        return None
