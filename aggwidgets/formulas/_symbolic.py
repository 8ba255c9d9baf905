"""A formula as a SymPy expression."""

from collections.abc import Callable, Mapping
from typing import Any

from ._tree import Node, Number, Symbol


def to_sympy(node: Node, symbols: Mapping[str, Any]) -> Any:
    """The expression, with `symbols[name]` for each name."""
    import sympy

    renamed: dict[str, Callable[..., Any]] = {
        "add": sympy.Add,
        "mul": sympy.Mul,
        "neg": lambda x: -x,
        "div": lambda x, y: x / y,
        "pow": sympy.Pow,
        "pi": lambda: sympy.pi,
        "e": lambda: sympy.E,
        "abs": sympy.Abs,
        "min": sympy.Min,
        "max": sympy.Max,
        "ceil": sympy.ceiling,
        "cbrt": lambda x: sympy.real_root(x, 3),
        "log2": lambda x: sympy.log(x, 2),
        "log10": lambda x: sympy.log(x, 10),
    }

    def build(node: Node) -> Any:
        if isinstance(node, Number):
            return sympy.Rational(node.value.numerator, node.value.denominator)
        if isinstance(node, Symbol):
            return symbols[node.name]
        return (renamed.get(node.op) or getattr(sympy, node.op))(*map(build, node.args))

    return build(node)
