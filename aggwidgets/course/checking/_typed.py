"""An answer that is typed as text: its readings as trees, and the parts of a list."""

import re
from collections.abc import Iterable, Iterator

from ...formulas._tree import Node
from ...formulas.reading._reader import check_length, readings
from ...formulas.reading._spelling import restored
from ...formulas.reading._tokens import ReadingError
from ._exercise import Unusable
from ._feedback import inert, quoted

TOO_LARGE = "That is too large to work out. Check its powers and factorials."

_AROUND = 40  # Characters shown on each side of the place where reading stopped.
# A full stop, the dots of 0.333…, or the rounded value in "1/3 (33%)".
_AFTERTHOUGHT = (
    r"(?:(?<![.\d])\.|(?<=\d)(?:\.\.\.|…|\\l?dots)|(?<=\d) \((?:[≈~=][^()]*|[\d.]+%)\))[\s$]*$"
)
_APPROXIMATELY = r"≈|≃|~|\\approx|\\simeq|\b(?:about|approx(?:imately)?\.?|roughly)\s"


def trees(text: str, symbols: Iterable[str], offered: Iterable[str] = ()) -> Iterator[Node]:
    """Each natural reading, the usual one first. Raises Unusable, which points at the place.

    A left side is dropped, as in "W = …", and so is a rounded value after "≈". `offered` are the
    symbols to name in a message, if not all.
    """
    names, text = list(symbols), restored(text)
    try:
        check_length(text)
        *earlier, last = _sides(text)
        for side in earlier:
            try:
                yield from readings(side, names)
                return
            except ReadingError:
                continue
        yield from readings(last, names)
    except ReadingError as error:
        reason = re.sub("The formula is empty.*", "A number or a name is missing.", str(error))
        if offered:
            reason = re.sub("Use only .*", f"Use only {', '.join(offered)}.", reason)
        raise Unusable(f"{inert(reason)} {_pointer(text, error.place)}") from None


def _pointer(text: str, place: int) -> str:
    start, end = max(0, place - _AROUND), place + _AROUND
    marked = f"{'…' * (start > 0)}{text[start:place]}▶{text[place:end]}{'…' * (end < len(text))}"
    where = f"at character {place + 1:,}" if text[place:].strip() else "at the end"
    return f"Look {where}: {quoted(marked)}"


def _sides(text: str) -> list[str]:
    """What follows the last "=", cut at each "≈". Blanks keep every character in its place."""
    pieces = re.search(r"\bif\b|\\begin\{cases", text)
    equals = r"(?<![<>=!])=(?!=)" if pieces else r"=|\b(?:is|equals)\b|(?<=[A-Za-z]):(?!=)"
    signs = _outside_brackets(equals, text[: pieces.start()] if pieces else text)
    start = signs[-1].end() if signs else 0
    sides = []
    for sign in _outside_brackets(_APPROXIMATELY, text):
        if sign.start() >= start:
            sides.append(" " * start + text[start : sign.start()])
            start = sign.end()
    return [*sides, " " * start + re.sub(_AFTERTHOUGHT, "", text[start:])]


def _outside_brackets(pattern: str, text: str) -> list[re.Match[str]]:
    depths = [0]
    for at, char in enumerate(text):
        opens_display = char in "()[]" and text[at - 1 : at] == "\\"
        depths.append(depths[-1] + (0 if opens_display else (char in "([{") - (char in ")]}")))
    return [match for match in re.finditer(pattern, text) if depths[match.start()] <= 0]


def split(text: str, separator: str) -> list[str]:
    """The parts between those separators that no bracket encloses."""
    cuts = [0, *(at for m in _outside_brackets(separator, text) for at in m.span()), len(text)]
    parts = (text[start:end] for start, end in zip(cuts[::2], cuts[1::2], strict=True))
    return [part.strip().strip("'\"") for part in parts if part.strip()]


def entries(text: str, count: int | None = None) -> list[str]:
    """A list's entries. Of the ways to cut it, one that gives `count` of them is preferred.

    >>> entries("[1, C(3,2) and 18]"), entries("0,5; 0,25"), entries("20 9 11")
    (['1', 'C(3,2)', '18'], ['0,5', '0,25'], ['20', '9', '11'])
    """
    text = restored(text)
    try:
        check_length(text)
    except ReadingError as error:
        raise Unusable(str(error)) from None
    text = re.sub(r"\\(?:left|right)(?=[\\(\[\])])|\\(?=[{}])|\$", "", text)
    text = re.sub(r"\\[,;: ]|\\q?quad", " ", text).strip().removesuffix(".")
    if len(sides := split(text, "=")) == 2 and sides[1][:1] in "([{":
        text = sides[1]
    if text[:1] in "([{" and len(_outside_brackets("(?s).", text)) == 1 and text[-1] in ")]}":
        text = text[1:-1]
    word = r"|\s(?:and|then)\s|\n"
    ways = [split(text, sign) for sign in (f";{word}", rf"[,;]\s{word}", f"[,;]{word}")]
    ways = [[re.sub(r"^and\s|,$", "", part) for part in way] for way in ways]
    if len(ways[-1]) == 1 and text.count("=") > 1:
        ways.append(split(text, r"(?<=\d)\s+(?=[^\W\d]\w*\s*=)"))
    if len(ways[-1]) == 1 and re.fullmatch(r"[-+\d./%\s]+", text):
        ways.append(split(text, r"\s*\+\s*|\s+"))
    return next((way for way in ways if len(way) == count), ways[0] if ";" in text else ways[-1])
