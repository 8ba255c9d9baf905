"""A formula as plain text, which the reader reads back in one way only."""

import re

from ._tree import COMPARISONS, Apply, Node, Number, Symbol

_CONDITION, _SUM, _PRODUCT, _POWER, _ATOM = range(5)
_NAMES = {"binomial": "C", "log": "ln", "gamma": r"\Gamma"}  # A parameter may be called gamma.


def to_text(node: Node) -> str:
    r"""
    >>> from .reading._reader import read
    >>> to_text(read(r"\frac{N}{N-t} \binom{N}{2}", ["N", "t"]))
    '(N/(N - t))*C(N, 2)'
    """
    return _at_least(_SUM, node)


def _at_least(level: int, node: Node) -> str:
    text, own = _written(node)
    return text if own >= level else f"({text})"


def _factor(node: Node) -> str:
    is_quotient = isinstance(node, Apply) and node.op == "div"
    return _at_least(_POWER if is_quotient else _PRODUCT, node)


def _written(node: Node) -> tuple[str, int]:
    """The text, and how tightly it holds together."""
    match node:
        case Number(value, text):
            return text or str(value), _ATOM
        case Symbol(name) | Apply("pi" | "e" as name):
            return name, _ATOM
        case Apply("add", (first, *rest)):
            text = to_text(first)
            for term in rest:
                if isinstance(term, Apply) and term.op == "neg":
                    text += " - " + _at_least(_PRODUCT, term.args[0])
                else:
                    text += " + " + _at_least(_PRODUCT, term)
            return text, _SUM
        case Apply("neg", (x,)):
            return "-" + _at_least(_PRODUCT, x), _SUM
        case Apply("mul", (Apply("neg", (x,)), *rest)):
            return "-" + "*".join(map(_factor, (x, *rest))), _SUM
        case Apply("mul", factors):
            return "*".join(map(_factor, factors)), _PRODUCT
        case Apply("div", (Apply("neg", (top,)), bottom)):
            return _written(Apply("neg", (Apply("div", (top, bottom)),)))
        case Apply("div", (top, bottom)):
            above, below = _factor(top), _at_least(_POWER, bottom)
            looks_like_a_root = re.search(r"\^1/|\^\d/\d", f"{above[-2:]}/{below[0]}")
            return f"({above})/{below}" if looks_like_a_root else f"{above}/{below}", _PRODUCT
        case Apply("pow", (base, exponent)):
            return f"{_at_least(_ATOM, base)}^{_at_least(_ATOM, exponent)}", _POWER
        case Apply("factorial" | "factorial2" as op, (x,)):
            return _at_least(_ATOM, x) + ("!" if op == "factorial" else "!!"), _POWER
        case Apply("and" | "or" as op, tests):
            return f" {op} ".join(map(to_text, tests)), _CONDITION
        case Apply(op, (x, y)) if op in COMPARISONS:
            return f"{to_text(x)} {COMPARISONS[op]} {to_text(y)}", _CONDITION
        case Apply("sum" | "prod" as op, (index, low, high, term)):
            limits = f"_{{{to_text(index)}={to_text(low)}}}^{{{to_text(high)}}}"
            return f"({op}{limits} {_at_least(_PRODUCT, term)})", _ATOM
    assert isinstance(node, Apply)
    args = ", ".join(_written(arg)[0] for arg in node.args)
    return f"{_NAMES.get(node.op, node.op)}({args})", _ATOM
