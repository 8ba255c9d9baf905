"""A formula as a SymPy expression, and the reverse."""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from .._errors import KernelError
from ._tree import COMPARISONS, FUNCTIONS, Apply, Node, Number, Symbol, constant
from .reading._functions import COMPOSED
from .reading._spelling import APART, respelt

_OF_SYMPY = {
    **{name: name for name in (*FUNCTIONS, "add", "and", "or", "pi")},
    **{"exp1": "e", "ceiling": "ceil", "equality": "eq", "unequality": "ne"},
    **{"strictlessthan": "lt", "lessthan": "le", "strictgreaterthan": "gt", "greaterthan": "ge"},
}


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
        "where": lambda test, x, y: sympy.Piecewise((x, test), (y, True)),
        **{op: getattr(sympy, op.title()) for op in (*COMPARISONS, "and", "or")},
    }

    def holds(node: Node) -> Any:
        if not (isinstance(node, Apply) and node.op in (*COMPARISONS, "and", "or")):
            return sympy.Ne(build(node), 0)
        return renamed[node.op](*map(build if node.op in COMPARISONS else holds, node.args))

    def build(node: Node) -> Any:
        if isinstance(node, Number):
            return sympy.Rational(node.value.numerator, node.value.denominator)
        if isinstance(node, Symbol):
            return symbols[node.name]
        if node.op in (*COMPARISONS, "and", "or"):
            return renamed["where"](holds(node), 1, 0)
        if node.op == "where":
            return renamed["where"](holds(node.args[0]), *map(build, node.args[1:]))
        return (renamed.get(node.op) or getattr(sympy, node.op))(*map(build, node.args))

    return build(node)


def from_sympy(x: Any) -> Node:
    """The tree of a SymPy expression. A Float means the decimal that was typed."""
    kind = type(x).__name__.lower()
    if x.is_Symbol:
        name = respelt(x.name).text.replace(APART, "").replace("lamda", "lambda")
        if not re.fullmatch("[A-Za-z][A-Za-z0-9_]*'?", name):
            raise KernelError(f"The symbol {x.name!r} can't be used: name it with letters.")
        return Symbol(name)
    if x.is_Rational:
        return constant(Fraction(x.p, x.q))
    if x.is_Number and x.is_finite and (x == 0 or 1e-300 < abs(x) < 1e300):
        text = repr(abs(float(x)))
        return Apply("neg", (from_sympy(-x),)) if x < 0 else Number(Fraction(text), text)
    if x.is_Mul or (x.is_Pow and x.exp.is_Rational and x.exp < 0):
        return _product(x)
    if kind == "piecewise":
        *others, (last, covers) = x.args
        # Sizes that no piece covers have no rate.
        tree = from_sympy(last)
        if covers.free_symbols:
            tree = Apply("div", (tree, from_sympy(covers)))
        for value, test in reversed(others):
            tree = Apply("where", (from_sympy(test), from_sympy(value), tree))
        return tree
    if kind in ("heaviside", "sign", "kroneckerdelta"):
        import sympy

        pieces = x.rewrite(sympy.Piecewise)
        if pieces != x:
            return from_sympy(pieces)
    if kind in _OF_SYMPY:
        return Apply(_OF_SYMPY[kind], tuple(map(from_sympy, x.args)))
    if kind in COMPOSED:
        return COMPOSED[kind](*map(from_sympy, x.args))
    raise KernelError(
        f"SymPy's {type(x).__name__} can't be part of a formula. Write it out with .doit(), or "
        "make a function of it with sympy.lambdify."
    )


def _product(x: Any) -> Node:
    """As a fraction, where SymPy has negative powers."""
    if x.is_Mul and x.args[0].is_Number and x.args[0] < 0:
        return Apply("neg", (from_sympy(-x),))
    above: list[Node] = []
    below: list[Node] = []
    for factor in x.args if x.is_Mul else [x]:
        if factor.is_Rational:
            above += [constant(Fraction(factor.p))] * (factor.p != 1)
            below += [constant(Fraction(factor.q))] * (factor.q != 1)
        elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
            base, power = from_sympy(factor.base), from_sympy(-factor.exp)
            below.append(base if factor.exp == -1 else Apply("pow", (base, power)))
        else:
            above.append(from_sympy(factor))
    top, bottom = (
        Apply("mul", tuple(part)) if len(part) > 1 else part[0] if part else constant(Fraction(1))
        for part in (above, below)
    )
    return Apply("div", (top, bottom)) if below else top
