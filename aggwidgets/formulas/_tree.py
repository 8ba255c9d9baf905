"""A formula as a tree, and the operations that it may contain."""

from collections.abc import Hashable, Iterator, Mapping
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
    """`op` is add, mul (any number of arguments), neg, div, pow, pi, e, or one of FUNCTIONS.

    A formula in pieces has where(test, x, y), and, or, and COMPARISONS, which give 1 or 0. Only an
    answer has factorial2, and sum or prod(index, first, last, term).
    """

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
COMPARISONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi "
    "psi omega iota upsilon Delta Theta Lambda Xi Phi Psi Omega"
)
GREEK = dict(zip("αβγδεζηθκλμνξπρστφχψωιυΔΘΛΞΦΨΩ", _GREEK_NAMES.split(), strict=True))


def walk(node: Node) -> Iterator[Node]:
    """The node and everything below it."""
    yield node
    if isinstance(node, Apply):
        for arg in node.args:
            yield from walk(arg)


def symbols_in(node: Node) -> list[str]:
    """The names of the symbols, in order of first appearance."""
    return list(dict.fromkeys(n.name for n in walk(node) if isinstance(n, Symbol)))


def free_symbols(node: Node) -> set[str]:
    """The names that need a value: all but the indices of sums."""
    match node:
        case Apply("sum" | "prod", (Symbol(index), low, high, term)):
            return free_symbols(low) | free_symbols(high) | (free_symbols(term) - {index})
        case Apply(_, args):
            return {name for arg in args for name in free_symbols(arg)}
    return {node.name} if isinstance(node, Symbol) else set()


def renamed(node: Node, names: Mapping[str, str]) -> Node:
    return substituted(node, {old: Symbol(new) for old, new in names.items()})


def substituted(node: Node, formulas: Mapping[str, Node]) -> Node:
    if isinstance(node, Apply):
        return Apply(node.op, tuple(substituted(arg, formulas) for arg in node.args))
    return formulas.get(node.name, node) if isinstance(node, Symbol) else node


def constant(value: Fraction) -> Node:
    """Any fraction, from the whole numbers, 0 or more, that a Number can be written as."""
    if value < 0:
        return Apply("neg", (constant(-value),))
    top, bottom = (Number(Fraction(n)) for n in value.as_integer_ratio())
    return top if value.denominator == 1 else Apply("div", (top, bottom))


def lowered(node: Apply) -> Apply:
    """A test in terms of the one that each arithmetic has: positive(x), which is 1 or 0."""

    def minus(x: Node, y: Node) -> Apply:
        return Apply("add", (x, Apply("neg", (y,))))

    match node.op, node.args:
        case "and" | "or", tests:
            return Apply("min" if node.op == "and" else "max", tests)
        case "gt", (x, y):
            return Apply("positive", (minus(x, y),))
        case "lt", (x, y):
            return Apply("positive", (minus(y, x),))
        case "ne", (x, y):
            return Apply("positive", (Apply("abs", (minus(x, y),)),))
        case "le" | "ge" | "eq", args:
            opposite = {"le": "gt", "ge": "lt", "eq": "ne"}[node.op]
            return minus(Number(Fraction(1)), Apply(opposite, args))
    return node


def is_plainly_symmetric(node: Node) -> bool:
    """True if swapping s and g only reorders sums and products. False proves nothing."""

    def form(node: Node, names: dict[str, str]) -> Hashable:
        if isinstance(node, Number):
            return node.value
        if isinstance(node, Symbol):
            return names.get(node.name, node.name)
        match node:
            case Apply("abs", (Apply("add", (x, Apply("neg", (y,)))),)):
                return "distance", frozenset((form(x, names), form(y, names)))
        args = [form(arg, names) for arg in node.args]
        if node.op in ("add", "mul", "min", "max", "and", "or", "eq", "ne"):
            return node.op, frozenset((arg, args.count(arg)) for arg in args)
        return node.op, tuple(args)

    return form(node, {}) == form(node, {"s": "g", "g": "s"})
