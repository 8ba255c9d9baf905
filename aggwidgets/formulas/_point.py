"""A formula's value at one point: exact while it can be, and within a limit on the work."""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

from ._digits import apply_in_digits
from ._exact import InexactError, apply_exactly
from ._tree import Apply, Node, Number, Symbol, lowered

_MAX_BITS = 40_000  # A longer fraction gives way to mpmath.
_WORK = 70_000  # In steps on small fractions.
_WORK_IN_DIGITS = {"add": 3, "mul": 3, "div": 3, "neg": 3, "pow": 10, "exp": 10, "log": 10}


class TooMuchWorkError(Exception):
    """The values asked for would keep the user waiting."""


class Evaluator:
    """Gives a Fraction or an mpf, or raises ZeroDivisionError, ValueError or OverflowError.

    All its calls share one allowance of work. C(n, k) counts the ways to cut n + 1 beads into k + 1
    pieces, so that C(−1, −1) is 1, and the rest are 0 for a negative whole n. With `as_series`,
    those are the binomial series' coefficients instead.
    """

    def __init__(self) -> None:
        self._left = float(_WORK)
        self.as_series = False
        self.met_negative_binomial = False

    def __call__(self, node: Node, point: Mapping[str, Any]) -> Any:
        if isinstance(node, Number):
            return node.value
        if isinstance(node, Symbol):
            return point[node.name]
        match node := lowered(node):
            case Apply("where", (test, x, y)):
                return self(x if self(test, point) else y, point)
            case Apply("sum" | "prod" as op, (Symbol(index), low, high, term)):
                total = Fraction(op == "prod")
                for i in range(_whole(self(low, point)), _whole(self(high, point)) + 1):
                    value = self(term, {**point, index: Fraction(i)})
                    total = self._apply("add" if op == "sum" else "mul", total, value)
                return total
        args = [self(arg, point) for arg in node.args]
        if node.op in ("add", "mul"):
            return reduce(lambda x, y: self._apply(node.op, x, y), args)
        if node.op == "factorial2":
            n = _whole(args[0])
            if n < -1:
                raise ValueError("no value")
            factors = map(Fraction, range(n, 0, -2))
            return reduce(lambda x, y: self._apply("mul", x, y), factors, Fraction(1))
        return self._apply(node.op, *args)

    def _spend(self, work: float) -> None:
        self._left -= work
        if self._left < 0:
            raise TooMuchWorkError

    def _apply(self, op: str, *args: Any) -> Any:
        if all(isinstance(x, Fraction) for x in args):
            if op == "binomial" and (counted := self._binomial(*args)) is not None:
                return counted
            bits = _bits(op, args)
            if bits <= _MAX_BITS:
                self._spend(1 + (bits / 1_000) ** 2)
                try:
                    return apply_exactly(op, args)
                except InexactError:
                    pass
        self._spend(_WORK_IN_DIGITS.get(op, 40))
        return apply_in_digits(op, args)

    def _binomial(self, n: Fraction, k: Fraction) -> Any:
        """C(n, k), where n isn't a count."""
        if k.denominator > 1 or (n >= 0 and n.denominator == 1):
            return None
        if k < 0:
            return Fraction(n == k == -1)
        if n.denominator == 1:
            self.met_negative_binomial = True
            if not self.as_series:
                return Fraction(0)
        factors = ((n - i) / (i + 1) for i in range(k.numerator))
        return reduce(lambda x, y: self._apply("mul", x, y), factors, Fraction(1))


def _whole(x: Any) -> int:
    if not isinstance(x, Fraction) or x.denominator > 1:
        raise ValueError("not a whole number")
    return x.numerator


def _bits(op: str, args: tuple[Fraction, ...]) -> float:
    """About how long the exact value, or the working, would be."""
    sizes = [max(abs(x.numerator), x.denominator).bit_length() for x in args]
    if op == "pow":
        is_trivial = abs(args[0]) in (0, 1)
        return max(sizes) if is_trivial else sizes[0] * min(abs(args[1].numerator), _MAX_BITS + 1)
    if op in ("factorial", "gamma", "binomial"):
        n = min(abs(int(args[0])), _MAX_BITS)
        return max(*sizes, n if op == "binomial" else n * math.log2(n + 1))
    return sum(sizes)
