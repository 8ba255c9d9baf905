"""Cutting typed text into numbers, names and signs."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from .._checks import nearest
from .._errors import KernelError
from ._tree import CONSTANTS, FUNCTIONS, GREEK, SYNONYMS

MAX_DIGITS = 1_000  # A number, typed or worked out, lies between 10^−1000 and 10^1000.

_SIGNS = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑‒", "-"),
        **dict.fromkeys("×·⋅∙•∗", "*"),
        **dict.fromkeys("÷∕⁄", "/"),
        **dict.fromkeys("\u200b\u2060\ufeff$", ""),
        **{"∣": "|", "ˆ": "^"},
        **GREEK,
    }
)
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵃᵇᵅᵝˢᵍᐟ]+")
_TOKEN = re.compile(
    r"(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(?P<word>[A-Za-z][A-Za-z0-9_]*)"
    r"|(?P<sign>\*\*|[-+*/^()\[\]{}|,!√∛])|(?P<other>\S)",
    re.ASCII,
)


@dataclass(frozen=True)
class Token:
    kind: str  # number, symbol, constant, function, sign or end
    text: str
    spaced: bool = False  # White space stands before it.


class UnknownSymbolError(KernelError):
    """A word that is no size, parameter or function."""

    word: str


def plain(text: str) -> str:
    """Pasted typography as ASCII.

    >>> plain("s² − ½·α")
    's^(2) - (1/2)*alpha'
    """
    text = _SUPERSCRIPTS.sub(lambda m: f"^({m[0].replace('ᐟ', '/').replace('ᵅ', 'α')})", text)
    text = re.sub("[¼-¾⅐-⅞]", lambda m: f"({m[0]})", text)
    return unicodedata.normalize("NFKC", text).translate(_SIGNS)


def number(text: str) -> Fraction:
    """The exact value of a decimal numeral."""
    exponent = text.lower().partition("e")[2]
    if exponent and abs(int(exponent)) > MAX_DIGITS:
        raise KernelError(
            f"The number {text} is out of range: keep numbers between 10^−{MAX_DIGITS} and "
            f"10^{MAX_DIGITS}."
        )
    return Fraction(text)


def tokens(text: str, symbols: Iterable[str]) -> list[Token]:
    """The tokens of plain text, in which `symbols` are the names that stand for numbers."""
    names = list(symbols)
    found = []
    for match in _TOKEN.finditer(text):
        kind, piece = str(match.lastgroup), match[0]
        spaced = text[match.start() - 1 : match.start()].isspace()
        if kind == "other":
            raise KernelError(
                f"{piece!r} isn't arithmetic. A formula has numbers, names, brackets, + − * / ^ "
                "and functions such as sqrt, exp, log, min and max."
            )
        if kind == "word":
            first, *rest = _split(piece, names, text[match.end() :].lstrip())
            found += [Token(first.kind, first.text, spaced), *rest]
        else:
            found.append(Token(kind, "^" if piece == "**" else piece, spaced))
    return [*found, Token("end", "")]


def _name(word: str, symbols: list[str], called: bool) -> Token | None:
    """The one thing that `word` names. Letter case counts only where it tells two apart."""
    if word in symbols:
        return Token("symbol", word)
    lower = word.lower()
    alike = [name for name in symbols if name.lower() == lower]
    if len(alike) == 1:
        return Token("symbol", alike[0])
    if lower in CONSTANTS:
        return Token("constant", lower)
    if called and SYNONYMS.get(lower, lower) in FUNCTIONS:
        return Token("function", SYNONYMS.get(lower, lower))
    return None


def _split(word: str, symbols: list[str], following: str) -> list[Token]:
    """A run of letters, such as "Asg", as the fewest names that make it up."""
    called = following[:1] in ("(", "[", "{")
    if word in ("C", "c") and called and _has_two_arguments(following):
        return [Token("function", "binomial")]
    best: dict[int, list[Token]] = {len(word): []}
    for start in reversed(range(len(word))):
        for end in sorted(best, reverse=True):
            token = _name(word[start:end], symbols, called and end == len(word))
            if token and (start not in best or len(best[end]) + 1 < len(best[start])):
                best[start] = [token, *best[end]]
    lower = word.lower()
    misused = SYNONYMS.get(lower, lower) in FUNCTIONS and lower != "gamma"
    if 0 in best and (len(best[0]) == 1 or not misused):
        return best[0]
    if misused:
        raise KernelError(f"{word} is a function: put its argument in brackets, as in {lower}(s).")
    error = UnknownSymbolError(_unknown(word, symbols, called))
    error.word = word
    raise error


def _has_two_arguments(bracketed: str) -> bool:
    depth = 0
    for char in bracketed:
        depth += (char in "([{") - (char in ")]}")
        if depth == 0 or (depth == 1 and char == ","):
            return depth == 1
    return False


def _unknown(word: str, symbols: list[str], called: bool) -> str:
    stem = word.rstrip("0123456789")
    if stem != word and _name(stem, symbols, called=False):
        digits = word[len(stem) :]
        return f"{word!r} is unclear: write {stem}^{digits} for a power, or {digits}{stem}."
    functions = [*FUNCTIONS, *SYNONYMS]
    guess = nearest(word, [*symbols, *functions]) if len(word) > 2 else None
    if guess:
        return f"Unknown name {word!r}. Did you mean {guess!r}?"
    if called and len(word) > 2:
        return f"Unknown function {word!r}. The functions are {', '.join(sorted(FUNCTIONS))}."
    known = ", ".join(name for name in symbols if not (name in "ij" and "g" in symbols))
    return f"Unknown symbol {word!r}. " + (f"Use only {known}." if known else "Use numbers only.")
