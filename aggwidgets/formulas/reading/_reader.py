"""Reading a formula as people type it, plain or in LaTeX. Nothing here is ever run as code."""

import re
from collections import deque
from collections.abc import Iterable, Iterator

from .._tree import Apply, Node, free_symbols
from ._numerals import VULGAR
from ._parser import MAX_DEPTH, TOO_DEEP, Parser
from ._spelling import Spelling, respelt, restored
from ._tokens import ReadingError, Token, has_two_arguments, tokens

MAX_LENGTH = 1_000

_MAX_NODES = 10_000
_MAX_READINGS = 64
_JOINED_FRACTION = re.compile(rf"(?:[A-Za-z)\]}}]|\^-?\d+)({VULGAR})")


def read(text: str, symbols: Iterable[str]) -> Node:
    r"""The tree of a formula in the given symbols. What can be read in two ways is refused.

    >>> read("2sg", "sg") == read("2 * S * G", "sg") == read(r"2\,s \cdot g", "sg")
    True
    """
    names = list(symbols)
    return _bounded(Parser(tokens(_spelling(text, names), names, lenient=False)).formula())


def readings(text: str, symbols: Iterable[str]) -> Iterator[Node]:
    """Each natural reading of an answer, the most usual first. There is at least one.

    >>> from .._text import to_text
    >>> [to_text(tree) for tree in readings("1/2 g!", "g")]
    ['(1/2)*g!', '1/(2*g!)']
    """
    names = list(symbols)
    stream = _answer_tokens(_spelling(text, names), names)
    seen: list[Node] = []
    errors: list[ReadingError] = []
    waiting: deque[tuple[int, ...]] = deque([()])
    for _ in range(_MAX_READINGS):
        if not waiting:
            break
        turns = waiting.popleft()
        parser = Parser(stream, turns)
        try:
            tree = _bounded(parser.formula())
            if stray := sorted(free_symbols(tree) - set(names)):
                raise ReadingError(f"{stray[0]} stands outside its sum. Bracket the terms.")
        except ReadingError as error:
            errors.append(error)
        else:
            if tree not in seen:
                seen.append(tree)
                yield tree
        waiting += [(*turns, fork) for fork in range(max(turns, default=-1) + 1, parser.forks)]
    if not seen:
        raise errors[0]


def check_length(text: str) -> None:
    if len(text) > MAX_LENGTH:
        raise ReadingError(
            f"The formula has {len(text):,} characters. Shorten it to at most {MAX_LENGTH:,}."
        ).at(MAX_LENGTH)


def check_fractions(text: str) -> None:
    """Refuse s½, which may have lost a sign of any kind."""
    if joined := _JOINED_FRACTION.search(text):
        raise ReadingError(
            f"It is unclear what the {joined[1]} does. Write ^{joined[1]} for a power, "
            f"*{joined[1]} to multiply, or +{joined[1]} to add."
        ).at(joined.start(1))


def _spelling(text: str, names: list[str]) -> Spelling:
    check_length(text)
    text = restored(text)
    if not text.strip():
        raise ReadingError("The formula is empty. Type one, such as s + g.")
    check_fractions(text)
    return respelt(text, names)


def _answer_tokens(spelling: Spelling, names: list[str]) -> list[Token]:
    """With what only answers have: 3 x 4, 5C2, C_5^2, and the index of a sum."""
    if not any(name[0] in "xX" for name in names):
        spelling.sub(r"(?<=\S )x(?= [\w(\\])|(?<=[\d!])x(?=\d)", "*")
    script = r"\0*(\{[^{}]*\}|\([^()]*\)|\d+|[A-Za-z])\0*"
    if not {"C", "P"} & set(names):
        spelling.sub(rf"C_{script}\^{script}", r"C(\1, \2)")
        spelling.sub(rf"C\^{script}_{script}", r"C(\1, \2)")
        spelling.sub(rf"(?:^|(?<=[\s(*/+-]))[_^]{script}([CP])_{script}", r"\2(\1, \3)")
        spelling.sub(
            r"(?<![A-Za-z]{2})(?<=[\w)]) ?([CP]) ?(?=[\d(]|[A-Za-z](?![A-Za-z(]))",
            lambda m: m[0] if has_two_arguments(m.string[m.end() :]) else f"\\{m[1]} ",
        )
    spelling.sub(r"(?<![\\A-Za-z])(sum|prod)(?=_)", r"\\\1")
    indices = re.findall(r"\\(?:sum|prod)_\{[\s\0]*([A-Za-z]+)[\s\0]*=", spelling.text)
    return tokens(spelling, list(dict.fromkeys([*names, *indices])), lenient=True)


def _bounded(tree: Node) -> Node:
    depth, nodes, level = 0, 0, [tree]
    while level:
        depth, nodes = depth + 1, nodes + len(level)
        if depth > MAX_DEPTH or nodes > _MAX_NODES:
            raise ReadingError(TOO_DEEP)
        level = [arg for node in level if isinstance(node, Apply) for arg in node.args]
    return tree
