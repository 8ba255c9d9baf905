"""Cutting a list that is typed as text into its entries."""

import re

from ...formulas.reading._reader import check_length
from ...formulas.reading._spelling import restored
from ...formulas.reading._tokens import ReadingError
from ._exercise import Unusable


def outside_brackets(pattern: str, text: str) -> list[re.Match[str]]:
    depths = [0]
    for char in text:
        depths.append(depths[-1] + (char in "([{") - (char in ")]}"))
    return [match for match in re.finditer(pattern, text) if depths[match.start()] <= 0]


def closing(text: str, start: int, end: int) -> int:
    """The place after the partner of the bracket at `start`, or `end` if it has none."""
    depth = 0
    for at in range(start, end):
        depth += (text[at] in "([{") - (text[at] in ")]}")
        if depth == 0:
            return at + 1
    return end


def split(text: str, separator: str) -> list[str]:
    """The parts between those separators that no bracket encloses."""
    cuts = [0, *(at for m in outside_brackets(separator, text) for at in m.span()), len(text)]
    parts = (text[start:end].strip() for start, end in zip(cuts[::2], cuts[1::2], strict=True))
    return [re.sub(r"""^(['"])(.*)\1$""", r"\2", part) for part in parts if part]


def tidied(text: str) -> str:
    """Without the LaTeX that only sets brackets, spaces and words, and without a full stop."""
    text = restored(text)
    try:
        check_length(text)
    except ReadingError as error:
        raise Unusable(str(error)) from None
    text = re.sub(r"\\\\", r"\\", text)
    text = re.sub(r"\b(?:np|numpy)\.array\((\[.*\])\)", r"\1", text)
    text = re.sub(r"\\(?:left|right)(?=[\\(\[\])])|\\(?=[{}])|\\[()\[\]]|\$", "", text)
    text = re.sub(
        r"(?<=[(\[{,\s])\\(?:text\w*|mathrm)\{([^{}]*)\}|^\\text\w*\{([^{}]*)\}", r"\1\2", text
    )
    return re.sub(r"\\[,;: ]|\\q?quad", " ", text).strip().removesuffix(".")


def ways_to_cut(text: str, last_resort: str = "") -> list[list[str]]:
    """From the most careful way, at semicolons, to the loosest."""
    if text[:1] in "([{" and len(outside_brackets("(?s).", text)) == 1 and text[-1] in ")]}":
        text = text[1:-1]
    word = r"|\s(?:and|then|&)\s|\n"
    signs = [f";{word}", rf"[,;]\s{word}", f"[,;]{word}", rf"[,;]\s{word}|{last_resort or ';'}"]
    ways = [[re.sub(r"^and\s|,$", "", part) for part in split(text, sign)] for sign in signs]
    if len(ways[2]) == 1 and text.count("=") > 1:
        ways.append(split(text, r"(?<=\d)\s+(?=[^\W\d]\w*\s*=)"))
    if len(ways[2]) == 1 and re.fullmatch(r"[-−+\d./%\s]+", text):
        ways.append(split(text, r"\s*\+\s*|\s+"))
    return ways


def entries(text: str, count: int | None = None) -> list[str]:
    """A list's entries. Of the ways to cut it, one that gives `count` of them is preferred.

    >>> entries("[1, C(3,2) and 18]"), entries("0,5; 0,25"), entries("20 9 11")
    (['1', 'C(3,2)', '18'], ['0,5', '0,25'], ['20', '9', '11'])
    """
    ways = ways_to_cut(tidied(text))
    usual = ways[0] if ";" in text else max(ways[2:], key=len)
    return next((way for way in ways if len(way) == count), usual)
