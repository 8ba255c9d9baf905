"""Other names for functions, from NumPy, SymPy and calculators, written in the tree's own."""

from collections.abc import Callable
from fractions import Fraction

from .._tree import Apply, Node, Number

_ONE, _TWO = Number(Fraction(1)), Number(Fraction(2))


def _op(op: str, *args: Node) -> Node:
    return Apply(op, args)


def _minus(x: Node, y: Node) -> Node:
    return _op("add", x, _op("neg", y))


def arrangements(n: Node, k: Node) -> Node:
    return _op("mul", _op("binomial", n, k), _op("factorial", k))


def logarithm(x: Node, base: Node) -> Node:
    if isinstance(base, Number) and base.value in (2, 10):
        return _op(f"log{base.value}", x)
    return _op("div", _op("log", x), _op("log", base))


def root(x: Node, degree: Node) -> Node:
    if degree == Number(Fraction(3)):
        return _op("cbrt", x)
    return _op("pow", x, _op("div", _ONE, degree))


def _multinomial(*sizes: Node) -> Node:
    below = _op("mul", *(_op("factorial", size) for size in sizes))
    return _op("div", _op("factorial", _op("add", *sizes)), below)


def _under(names: str, meaning: object) -> dict:
    return dict.fromkeys(names.split(), meaning)


RENAMED: dict[str, str] = {
    **_under("choose ncr nck nchoosek combin combination combinations bin", "binomial"),
    **_under("fact fac", "factorial"),
    **_under("power float_power", "pow"),
    "maximum": "max",
    "minimum": "min",
    **_under("absolute fabs", "abs"),
    "ceiling": "ceil",
}

# Each takes as many arguments as its Python function does.
COMPOSED: dict[str, Callable[..., Node]] = {
    **_under("perm npr permut permutations ff falling fallingfactorial", arrangements),
    **_under(
        "rf rising risingfactorial poch",
        lambda x, k: arrangements(_minus(_op("add", x, k), _ONE), k),
    ),
    **_under("divide true_divide frac fraction rational", lambda x, y: _op("div", x, y)),
    **_under(
        "mod remainder", lambda x, y: _minus(x, _op("mul", y, _op("floor", _op("div", x, y))))
    ),
    "floor_divide": lambda x, y: _op("floor", _op("div", x, y)),
    "add": lambda x, y: _op("add", x, y),
    "subtract": _minus,
    "multiply": lambda x, y: _op("mul", x, y),
    "square": lambda x: _op("pow", x, _TWO),
    "reciprocal": lambda x: _op("div", _ONE, x),
    "root": root,
    "multinomial": _multinomial,
    "exp2": lambda x: _op("pow", _TWO, x),
    "expm1": lambda x: _minus(_op("exp", x), _ONE),
    "log1p": lambda x: _op("log", _op("add", _ONE, x)),
    "hypot": lambda x, y: _op("sqrt", _op("add", _op("pow", x, _TWO), _op("pow", y, _TWO))),
    "clip": lambda x, low, high: _op("min", _op("max", x, low), high),
    "where": lambda test, x, y: _op("where", test, x, y),
}
