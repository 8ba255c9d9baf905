"""Whether the values in a sentence are one value, written in several ways."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from ....formulas._tree import Apply, Node, Number
from .._exercise import Untrue, Unusable
from ._claims import Claim, Value, value_at
from ._question import Point, Question

_ROUNDING = Fraction(1, 10**12)  # Between two forms of an irrational value.


def the_value(
    claims: list[Claim], cases: list[Claim], denials: list[Claim], question: Question
) -> Value:
    """The most exact of the values, with those of its readings that all the others agree with."""
    values = [value for claim in claims for value in claim.values]
    chosen = max(values, key=lambda value: _digits(value.trees[0]))
    trees = chosen.trees
    others = [(value, claim.points) for claim in claims + cases for value in claim.values]
    for other, points in others:
        is_rough = other.is_rough or chosen.is_rough
        if other is not chosen:
            trees = [
                tree
                for tree in trees
                if any(_agree(tree, x, points, is_rough, question) for x in other.trees)
            ]
        if not trees:
            both = sorted((chosen.phrase, other.phrase), key=lambda phrase: phrase.start)
            pair = " and ".join(phrase.quoted for phrase in both)
            if any({id(chosen), id(other)} <= {*map(id, claim.values)} for claim in claims):
                raise Untrue(f"{pair} aren't equal.")
            raise Unusable(f"That gives both {pair}, which differ. Give one answer.")
    for denied in (value for claim in denials for value in claim.values):
        if _agree(trees[0], denied.trees[0], question.points, None, question):
            raise Untrue(f"That both gives {denied.phrase.quoted} and denies it.")
    last = values[-1]
    is_rounded_off = last.is_rough and last is not chosen and isinstance(last.trees[0], Number)
    if is_rounded_off and last.phrase.text.isdigit() and not question.is_rough:
        return last  # "33.3 ≈ 33", where steps are whole.
    return Value(chosen.phrase, trees, chosen.is_rough)


def numeral(tree: Node) -> Decimal | None:
    """Such as −0.25, 33.3% or 6.08 × 10^−3, as it was typed. None if it is to be worked out."""
    match tree:
        case Number(value, text):
            return Decimal(text.rstrip("%") or int(value)).scaleb(-2 if text.endswith("%") else 0)
        case Apply("neg", (x,)) if (digits := numeral(x)) is not None:
            return -digits
        case Apply("mul", (x, Apply("pow", (Number(text="10"), y)))):
            digits, power = numeral(x), numeral(y)
            if digits is not None and power is not None and abs(power) < 1000 and power % 1 == 0:
                return digits.scaleb(power)
    return None


def _digits(tree: Node) -> float:
    typed = numeral(tree)
    return float("inf") if typed is None else len(typed.normalize().as_tuple().digits)


def _agree(
    tree: Node, other: Node, points: Sequence[Point], is_rough: bool | None, question: Question
) -> bool:
    """Whether they are equal, or `other` is `tree` rounded. If `is_rough` is None, it can't be."""
    slack, typed = Fraction(0), numeral(other)
    if typed and is_rough is not None:
        shown = typed.normalize() if is_rough and typed % 1 == 0 else typed
        digits, exponent = shown.as_tuple()[1:]
        if is_rough or question.is_rough or (int(exponent) < 0 and len(digits) > 1):
            slack = Fraction(10) ** int(exponent)
    pairs = [
        (value_at(tree, point, question), value_at(other, point, question)) for point in points
    ]
    known = [(x, y) for x, y in pairs if x is not None and y is not None]
    return (bool(known) or not points) and all(
        abs(x - y) <= max(slack / 2, _ROUNDING * abs(x)) or (x * y > 0 < abs(x) - abs(y) < slack)
        for x, y in known
    )
