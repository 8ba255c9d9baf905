"""What the commands share: the parser, and the kinds of value that options take."""

import argparse
import math
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn

from .._checks import shown
from .._errors import InputError

_MOST_NUMBERS = 10_000

# command(name, purpose, run) adds a subcommand, and returns its parser.
AddCommand = Callable[..., argparse.ArgumentParser]


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message.rstrip('.')}. See `{self.prog} --help`.")


def number(text: str) -> int | Fraction:
    """60, 1e6, 0.25 or 1/3, exactly. The library says if it needs a whole number."""
    try:
        # Fraction would work out 1e999999999 to its last digit.
        if not re.search(r"[eE][-+]?[\d_]{4}", text):
            value = Fraction(text)
            return int(value) if value.denominator == 1 else value
    except (ValueError, ZeroDivisionError):
        pass
    raise argparse.ArgumentTypeError(f"{shown(text)} isn't a usable number")


def numbers(text: str) -> Any:
    """One number, or a list of them: 1,2,5, or FIRST:LAST, or FIRST:LAST:STEP.

    >>> numbers("3"), numbers("0:3,10"), [str(x) for x in numbers("0:1:0.5")]
    (3, [0, 1, 2, 3, 10], ['0', '1/2', '1'])
    """
    if not set(text) & set(",:"):
        return number(text)
    found: list[int | Fraction] = []
    for item in filter(None, text.strip("[] ").split(",")):
        first, *rest = map(number, item.split(":"))
        last, step = [*rest, 1][:2] if rest else (first, 1)
        if len(rest) > 2 or step <= 0 or not 0 <= last - first < step * _MOST_NUMBERS:
            raise argparse.ArgumentTypeError(
                f"{shown(item)} should be FIRST:LAST or FIRST:LAST:STEP, as in 0:3:0.1, rising, "
                f"with at most {_MOST_NUMBERS:,} values"
            )
        found += [first + i * step for i in range((last - first) // step + 1)]
    return found


def times(text: str) -> Any:
    """As `numbers`, where the last may be inf, for the state at rest.

    >>> times("inf"), times("1,2,inf")
    (inf, [1, 2, inf])
    """
    before, comma, last = text.rpartition(",")
    if last.strip().lower() != "inf":
        return numbers(text)
    return [*numbers(before + comma), math.inf] if comma else math.inf


def stage(text: str) -> tuple[int | Fraction, str]:
    when, colon, kernel = text.partition(":")
    if not (colon and kernel.strip()):
        raise argparse.ArgumentTypeError(f"{shown(text)} should look like 10:additive")
    return number(when), kernel


def precision(text: str) -> Any:
    return text if text.isalpha() else number(text)


def parameter(text: str) -> tuple[str, int | Fraction]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals):
        raise argparse.ArgumentTypeError(f"{shown(text)} should look like A=2")
    return name.strip(), number(value)


def items(text: str) -> list[int | str]:
    items = text.replace(",", " ").split()
    if not items:
        raise argparse.ArgumentTypeError("name at least one, as in 7,8")
    return [int(item) if item.isdecimal() else item for item in items]


def start_counts(text: str) -> dict[Any, Any]:
    counts: dict[Any, Any] = {}
    for item in [] if text.strip() == "{}" else text.strip("{}, ").split(","):
        size, colon, count = item.partition(":")
        if not colon or number(size) in counts:
            raise argparse.ArgumentTypeError(
                f"{shown(text)} should give each size once, with its count, as in 1:10,2:10"
            )
        counts[number(size)] = number(count)
    return counts
