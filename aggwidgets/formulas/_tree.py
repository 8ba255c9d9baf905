"""A formula as a tree, and the operations that it may contain."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias


@dataclass(frozen=True)
class Number:
    value: Fraction
    text: str = field(default="", compare=False)


@dataclass(frozen=True)
class Symbol:
    name: str


@dataclass(frozen=True)
class Apply:
    """`op` is add, mul (any number of arguments), neg, div, pow, pi, e, or one of FUNCTIONS."""

    op: str
    args: tuple["Node", ...] = ()


Node: TypeAlias = Number | Symbol | Apply

_OF_ONE = "sqrt cbrt exp log log2 log10 abs floor ceil sin cos tan sinh cosh tanh atan"

# Each function's number of arguments. None means two or more.
FUNCTIONS: dict[str, int | None] = {
    **dict.fromkeys(_OF_ONE.split(), 1),
    **{"factorial": 1, "gamma": 1, "binomial": 2, "pow": 2, "min": None, "max": None},
}
SYNONYMS = {"ln": "log", "arctan": "atan", "binom": "binomial", "comb": "binomial"}
CONSTANTS = ("pi", "e")

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi "
    "psi omega"
)
GREEK = dict(zip("αβγδεζηθκλμνξπρστφχψω", _GREEK_NAMES.split(), strict=True))


def walk(node: Node) -> Iterator[Node]:
    """The node and everything below it."""
    yield node
    if isinstance(node, Apply):
        for arg in node.args:
            yield from walk(arg)


def symbols_in(node: Node) -> list[str]:
    """The names of the symbols, in order of first appearance."""
    return list(dict.fromkeys(n.name for n in walk(node) if isinstance(n, Symbol)))


def is_plainly_symmetric(node: Node) -> bool:
    """True if swapping s and g only reorders sums and products. False proves nothing."""

    def form(node: Node, names: dict[str, str]) -> Hashable:
        if isinstance(node, Number):
            return node.value
        if isinstance(node, Symbol):
            return names.get(node.name, node.name)
        args = [form(arg, names) for arg in node.args]
        if node.op in ("add", "mul", "min", "max"):
            return node.op, frozenset((arg, args.count(arg)) for arg in args)
        return node.op, tuple(args)

    return form(node, {}) == form(node, {"s": "g", "g": "s"})
