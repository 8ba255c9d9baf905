"""Cutting respelt text into numbers, names and signs."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from ..._checks import nearest
from ..._errors import KernelError
from .._tree import CONSTANTS, FUNCTIONS, SYNONYMS
from ._functions import COMPOSED, RENAMED
from ._spelling import APART, Spelling

MAX_DIGITS = 1_000  # A number, typed or worked out, lies between 10^−1000 and 10^1000.

_TOKEN = re.compile(
    r"(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(?P<command>\\[A-Za-z]+)"
    r"|(?P<word>[A-Za-z][A-Za-z0-9_]*'?)|(?P<sign>\*\*|//|[<>=!]=|[-+*/^()\[\]{}|,!√∛<>=&;%_])"
    r"|(?P<other>[^\s\0])",
    re.ASCII,
)
# The last two are made by the reader, from the letters in 5C2 and 5P2.
_COMMANDS = "frac binom sqrt choose over sum prod begincases endcases C P"
_OF_CONDITIONS = {
    **{word: word for word in ("if", "else", "and", "or")},
    **{"for": "if", "when": "if", "otherwise": "else"},
}


@dataclass(frozen=True)
class Token:
    kind: str  # number, symbol, constant, function, sign or end
    text: str
    spaced: bool = False  # White space stands before it.
    place: int = 0  # In the text as it was typed.


class ReadingError(KernelError):
    """Text that can't be read. `place` counts the characters before the trouble."""

    place = 0

    def at(self, place: int) -> "ReadingError":
        self.place = place
        return self


class UnknownSymbolError(ReadingError):
    """A word that is no size, parameter or function."""

    word: str


def not_arithmetic(piece: str) -> ReadingError:
    return ReadingError(
        f"{piece!r} isn't arithmetic. A formula has numbers, names, brackets, + − * / ^ and "
        "functions such as sqrt, exp, log, min and max."
    )


def number(text: str) -> Fraction:
    """The exact value of a decimal numeral."""
    exponent = text.lower().partition("e")[2]
    if exponent and abs(int(exponent)) > MAX_DIGITS:
        raise ReadingError(
            f"The number {text} is out of range: keep numbers between 10^−{MAX_DIGITS} and "
            f"10^{MAX_DIGITS}."
        )
    return Fraction(text)


def tokens(spelling: Spelling, symbols: list[str], lenient: bool) -> list[Token]:
    """The tokens of the text, in which `symbols` are the names that stand for numbers."""
    text = spelling.text
    found: list[Token] = []
    words = {"choose": "choose", "over": "over"}
    words |= _OF_CONDITIONS if re.search("[<>=]", text) else {}
    for match in _TOKEN.finditer(text):
        kind, piece, place = str(match.lastgroup), match[0], spelling.places[match.start()]
        following = text[match.end() :].lstrip(APART + " \t\r\n")
        try:
            if kind == "other" or text.startswith("__", match.start()):
                raise not_arithmetic(piece)
            if kind == "command":
                new = [_command(piece[1:], symbols)]
            elif kind != "word":
                new = [Token(kind if kind == "number" else "sign", piece.replace("**", "^"))]
            elif piece in words and piece not in symbols and not has_two_arguments(following):
                new = [Token("sign", words[piece])]
            else:
                # As in "\frac N2" and "g2^g". Elsewhere "s2" may be a power that lost its sign.
                is_argument = bool(found) and found[-1].text in (r"\frac", r"\binom")
                numbered = is_argument or (lenient and following[:1] in ("^", "!"))
                new = _split(piece, symbols, following, numbered, lenient)
        except ReadingError as error:
            raise error.at(place) from None
        spaced = text[: match.start()].rstrip(APART)[-1:].isspace()
        found += [replace(t, spaced=spaced and not i, place=place) for i, t in enumerate(new)]
    return [*found, Token("end", "", place=spelling.places[-1])]


def _command(name: str, symbols: list[str]) -> Token:
    if name in _COMMANDS.split():
        return Token("sign", "\\" + name)
    if function := _function(name.lower(), every=True):
        return Token("function", function)
    if name in symbols:
        return Token("symbol", name)
    raise ReadingError(f"The LaTeX command \\{name} can't be used here. Write it in plain signs.")


def _function(name: str, every: bool) -> str | None:
    if SYNONYMS.get(name, name) in FUNCTIONS:
        return SYNONYMS.get(name, name)
    if every and name.replace("log_", "log") in ("log2", "log10"):
        return name.replace("_", "")
    return (name if name in COMPOSED else RENAMED.get(name)) if every else None


def _symbol(word: str, symbols: list[str], spell: Callable[[str], str]) -> Token | None:
    """Letter case counts only where it tells two symbols apart."""
    for form in (spell, lambda name: spell(name).lower()):
        alike = [name for name in symbols if form(name) == form(word)]
        if len(alike) == 1:
            return Token("symbol", alike[0])
    return Token("constant", word.lower()) if word.lower() in CONSTANTS else None


def _split(
    word: str, symbols: list[str], following: str, numbered: bool, lenient: bool
) -> list[Token]:
    """A run of letters, such as "Asg", as the fewest names that make it up."""
    called = following[:1] in ("(", "[", "{")
    pair = has_two_arguments(following)

    def usual(start: int, end: int) -> Token | None:
        piece, is_last = word[start:end], end == len(word)
        if is_last and pair and piece in ("C", "c", "P"):
            return Token("function", "perm" if piece == "P" else "binomial")
        function = is_last and called and _function(piece.lower(), every=False)
        return _symbol(piece, symbols, str) or (Token("function", function) if function else None)

    def unusual(start: int, end: int) -> Token | None:
        """Tried second, so that a rare function's name never hides a product of symbols."""
        piece, is_last = word[start:end], end == len(word)
        if is_last and piece.isdigit() and start and numbered:
            return Token("number", piece)
        function = is_last and called and _function(piece.lower(), every=True)
        known = usual(start, end) or _symbol(piece, symbols, _without_underscore)
        return known or (Token("function", function) if function else None)

    found = _fewest(len(word), usual, symbols) or _fewest(len(word), unusual, symbols)
    function = _function(word.lower(), every=False) if word.lower() != "gamma" else None
    if found and (len(found) == 1 or not function):
        return found
    if function and lenient:
        return [Token("function", function)]
    if function:
        raise ReadingError(
            f"{word} is a function: put its argument in brackets, as in {word.lower()}(s)."
        )
    error = UnknownSymbolError(_unknown(word, symbols, called))
    error.word = word
    raise error


def _without_underscore(name: str) -> str:
    return re.sub(r"(?<=[A-Za-z])_(?=[A-Za-z0-9])", "", name)


def _fewest(
    length: int, named: Callable[[int, int], Token | None], symbols: list[str]
) -> list[Token] | None:
    longest = max(map(len, [*symbols, *COMPOSED])) + 1
    best: dict[int, list[Token]] = {length: []}
    for start in reversed(range(length)):
        for end in range(min(length, start + longest), start, -1):
            is_better = end in best and (start not in best or len(best[end]) + 1 < len(best[start]))
            if is_better and (token := named(start, end)):
                best[start] = [token, *best[end]]
    return best.get(0)


def has_two_arguments(text: str) -> bool:
    """Whether the text opens with a bracket that has a comma in it."""
    depth = 0
    for char in text:
        depth += (char in "([{") - (char in ")]}")
        if depth <= 0 or (depth == 1 and char in ",;"):
            return depth == 1
    return False


def _unknown(word: str, symbols: list[str], called: bool) -> str:
    stem = word.rstrip("0123456789")
    if stem != word and _symbol(stem, symbols, str):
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
