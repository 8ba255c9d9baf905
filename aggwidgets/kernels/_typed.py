"""Taking a typed kernel apart: its left side, its names for the sizes, and its formula."""

import math
import re
from collections.abc import Collection
from typing import NamedTuple

from .._errors import KernelError
from ..formulas._text import to_text
from ..formulas._tree import FUNCTIONS, GREEK, SYNONYMS, Node, renamed, symbols_in
from ..formulas.reading._functions import COMPOSED, RENAMED
from ..formulas.reading._reader import read
from ..formulas.reading._spelling import APART, plain, respelt

SIZES = {"s": "s", "g": "g", "i": "s", "j": "g"}

_NAME = r"[A-Za-z]\w*'?"
_LEFT_SIDE = re.compile(
    rf"\s*(?:[Kk]|(?:[A-Za-z]|[Kk]ernel|rate|{'|'.join(GREEK.values())})(?=\s*[(_]))"
    r"(?:_(?P<below>\w+))?"
    rf"\s*(?:\(\s*(?P<s>{_NAME})\s*,\s*(?P<g>{_NAME})\s*\))?\s*(?::?=(?!=)|∝|~)"
)
_LAMBDA = re.compile(rf"\s*lambda\s+(?P<s>{_NAME})\s*,\s*(?P<g>{_NAME})\s*:")
_VALUE = re.compile(rf"(?:[,;]|\bwith\b|\bwhere\b)\s*({_NAME})\s*=\s*([-+\d./e]+)\s*$")
_BARE_POWER = re.compile(r"(?:\^|\*\*)\s*(-?[2-9])/([2-9])(?![\d.])")
_LETTER_PAIRS = ["uv", "xy", "mn", "vw", "kl", "pq", "ab"]
_MARKED_PAIRS = [("1", "2"), ("_i", "_j"), ("i", "j"), ("_s", "_g"), ("_a", "_b"), ("", "'")]
_WORDS = "|".join(
    sorted(
        [*FUNCTIONS, *SYNONYMS, *RENAMED, *COMPOSED, *GREEK.values(), "if", "else", "and", "or"],
        key=len,
        reverse=True,
    )
)


class Typed(NamedTuple):
    formula: str
    sizes: tuple[str, str] | None  # As the left side names them.
    values: dict[str, str]  # Of the parameters, as in "(sg)^a, a = 2".


def taken_apart(text: str) -> Typed:
    """
    >>> taken_apart("K(x, y) = (xy)^a, a = 2")
    Typed(formula='(xy)^a', sizes=('x', 'y'), values={'a': '2'})
    """
    spelling = respelt(text, re.findall("[A-Za-z]+", text))
    spelling.sub(APART, "")
    spelt, start, end, sizes = spelling.text, 0, len(text), None
    if left := _LEFT_SIDE.match(spelt) or _LAMBDA.match(spelt):
        sign = re.compile(r":?=|[:∝~]|\\[a-z]+|.").match(text, spelling.places[left.end() - 1])
        start = sign.end() if sign else 0
        below = (left.groupdict().get("below") or "").replace("_", "")
        sizes = (left["s"], left["g"]) if left["s"] else (*below,) if len(below) == 2 else None
    values: dict[str, str] = {}
    while value := _VALUE.search(spelt):
        values = {value[1]: value[2], **values}
        spelt, end = spelt[: value.start()], spelling.places[value.start()]
    return Typed(text[start:end].strip().strip("$").strip(), sizes, values)


def tree_of(typed: Typed, parameters: Collection[str]) -> tuple[Node, str]:
    """The formula's tree in s and g, and text for it that can be read without the left side."""
    formula = typed.formula
    pair = _other_sizes(typed, parameters)
    names = dict(zip(pair, "sg", strict=True)) if pair else SIZES
    tree = read(formula, [*names, *parameters])
    _refuse_bare_powers(formula)
    used = set(symbols_in(tree))
    if not pair and {"s", "g"} & used and {"i", "j"} & used:
        raise KernelError(f"The formula {formula} mixes s, g with i, j. Use one pair of names.")
    if pair and pair[0][0] in "rRd" and pair[0][0] == pair[1][0]:
        one, other = pair
        raise KernelError(
            f"{one} and {other} look like lengths, but a size counts monomers. For spheres, write "
            f"s^(1/3) in place of {one}, and g^(1/3) in place of {other}."
        )
    tree = renamed(tree, names)
    stands_alone = pair == _other_sizes(typed._replace(sizes=None), parameters)
    return tree, formula if stands_alone else to_text(tree)


def _other_sizes(typed: Typed, parameters: Collection[str]) -> tuple[str, str] | None:
    """What the formula calls the sizes, unless that is s and g, or i and j."""
    text = respelt(typed.formula, parameters).text
    long_names = "".join(f"|{re.escape(name)}" for name in parameters if len(name) > 1)
    text = re.sub(rf"\\[A-Za-z]+{long_names}|{_WORDS}|(?<=\d)e(?=[-+]?\d)", " ", text)
    stems = dict.fromkeys(re.findall("[A-Za-z]", text))
    marked = [(stem + one, stem + other) for stem in stems for one, other in _MARKED_PAIRS]
    letters = [(*case,) for pair in _LETTER_PAIRS for case in (pair, pair.upper()) if case != "AB"]
    for pair in [*([typed.sizes] if typed.sizes else []), *marked, *letters]:
        if {*pair} & {*parameters} or {*pair} in ({"s", "g"}, {"i", "j"}):
            continue
        is_declared = pair == typed.sizes
        if not is_declared and {*pair[0]} <= {*SIZES} and not pair[1].endswith("'"):
            continue  # "si + sj" is a product of sizes.
        rest, found = text, []
        for name in sorted(pair, key=len, reverse=True):
            rest, count = re.subn("_?".join(map(re.escape, name)), " ", rest)
            found.append(count)
        has_usual_sizes = re.search("[sgijSG]", re.sub(r"_\w+", "", rest))
        if (any if is_declared else all)(found) and not has_usual_sizes:
            return pair[0], pair[1]
    return None


def _refuse_bare_powers(formula: str) -> None:
    """A constant factor changes no n_s, so (s+g)^2/3 is far more often a power than a third."""
    for p, q in _BARE_POWER.findall(plain(formula)):
        if math.gcd(int(p), int(q)) == 1:
            raise KernelError(
                f"^{p}/{q} can be read in two ways. Write ^({p}/{q}) for a power that is a "
                f"fraction, or ^({p})/{q} to divide by {q}."
            )
