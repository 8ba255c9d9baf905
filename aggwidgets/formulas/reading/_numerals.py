"""Numbers that aren't plain digits: words, vulgar fractions and recurring decimals."""

import re
from fractions import Fraction

_ONES = "one two three four five six seven eight nine"
_TEENS = "ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen"
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_PARTS = (
    "half third quarter fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
)
_COUNTS = {word: n for n, word in enumerate(f"zero {_ONES} {_TEENS}".split())}
_COUNTS |= {word: 10 * n for n, word in enumerate(_TENS.split(), 2)} | {"a": 1}
_DENOMINATORS = {word: n for n, word in enumerate(_PARTS.split(), 2)} | {"fourth": 4, "halve": 2}


def _either(words: str) -> str:
    return rf"(?:{'|'.join(words.split())})\b"


_SMALL = rf"(?:{_either(_TENS)}(?:[ -]{_either(_ONES)})?|{_either(f'zero {_ONES} {_TEENS}')})"
_HUNDREDS = rf"(?:(?:{_SMALL}|a) hundred(?: (?:and )?{_SMALL})?|{_SMALL})"
_WHOLE = rf"(?:(?:{_HUNDREDS}|a) thousand(?:,? (?:and )?{_HUNDREDS})?|{_HUNDREDS})"
_COUNT = rf"(?:{_WHOLE}|\d+)"

# Such as "eighty-four", "a third" and "one and 3 eighths". "The third" is no number.
IN_WORDS = (
    rf"(?i:(?<!\d\.)\b(?:(?:(?:(?P<whole>{_COUNT}) and )?(?P<top>{_COUNT}|a)[ -]|(?<!the ))"
    rf"(?P<part>{_PARTS.replace(' ', '|')}|fourth|halve(?=s))s?|(?P<count>{_WHOLE}))\b)"
)
VULGAR = "(?:[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+[⁄/][₀-₉]+)"


def in_digits(match: re.Match[str]) -> str:
    r"""
    >>> print(re.sub(IN_WORDS, in_digits, "two hundred and five, a third, one and three eighths"))
    205, (1/3), 1\frac{3}{8}
    """
    if match["count"]:
        return str(_count(match["count"]))
    top, bottom = _count(match["top"] or "a"), _DENOMINATORS[match["part"].lower()]
    if match["whole"] and top < bottom:
        return rf"{_count(match['whole'])}\frac{{{top}}}{{{bottom}}}"
    return f"{match['whole']} and ({top}/{bottom})" if match["whole"] else f"({top}/{bottom})"


def _count(words: str) -> int:
    thousands = rest = 0
    for word in re.findall(r"\w+", words.lower()):
        if word == "thousand":
            thousands, rest = rest, 0
        elif word == "hundred":
            rest *= 100
        elif word != "and":
            rest += int(word) if word.isdecimal() else _COUNTS[word]
    return 1000 * thousands + rest


def recurring(start: str, period: str) -> Fraction:
    """
    >>> recurring("0.68", "3")
    Fraction(41, 60)
    """
    places = len(start.partition(".")[2])
    return Fraction(start) + Fraction(int(period), (10 ** len(period) - 1) * 10**places)
