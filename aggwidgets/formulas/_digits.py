"""A formula in mpmath, right to the last digit however much its terms cancel."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import Any

from .._precision import context, to_mpf
from ._steps import Step

MAX_LOG = 1e9  # Every part of a formula lies between e^−MAX_LOG and e^MAX_LOG, or is 0.

_GUARD_BITS = 80
_LOSS_ALLOWED = 30
_CAREFUL_BITS = 1_200


class _CancelledError(Exception):
    """Too many bits were lost for the guard bits to cover."""


class Digits:
    """Evaluates steps to `bits` bits.

    Raises ZeroDivisionError, ValueError (no real value) or OverflowError (past MAX_LOG).
    """

    def __init__(self, steps: list[Step], bits: int) -> None:
        longest = max(abs(s.value.numerator * s.value.denominator).bit_length() for s in steps)
        self._quick = _Pass(steps, bits + _GUARD_BITS, careful=False)
        self._careful = _Pass(steps, bits + _CAREFUL_BITS + 2 * longest, careful=True)

    def __call__(self, s: int, g: int, step: int = -1) -> Any:
        try:
            return self._quick.value(step, s, g)
        except _CancelledError:
            return self._careful.value(step, s, g)


def apply_in_digits(op: str, args: Iterable[Any]) -> Any:
    """One operation on Fractions or mpfs, to 320 bits. Raises as `Digits` does."""
    lone = _lone_pass()
    values = [to_mpf(lone.ctx, x) if isinstance(x, Fraction) else x for x in args]
    return lone.apply(Step(op, (), Fraction(0), "", True, math.inf), values)


@cache
def _lone_pass() -> "_Pass":
    return _Pass([], 320, careful=True)


class _Pass:
    """One precision. The careful pass takes what cancels down to its rounding noise as 0."""

    def __init__(self, steps: list[Step], bits: int, careful: bool) -> None:
        self.steps, self.careful = steps, careful
        self.ctx = context(15)
        self.ctx.prec = bits
        self.known: dict[tuple[int, int], Any] = {}  # Steps of one size or none.

    def value(self, index: int, s: int, g: int) -> Any:
        step = self.steps[index]
        key = (index, {"s": s, "g": g}.get(step.sizes, 0))
        if step.sizes != "gs" and key in self.known:
            return self.known[key]
        if step.op in ("number", "s", "g"):
            result = to_mpf(self.ctx, key[1] or step.value)
        elif step.op == "where":  # The piece that doesn't apply may have no value.
            test, x, y = step.args
            result = self.value(x if self.value(test, s, g) else y, s, g)
        else:
            result = self.apply(step, [self.value(arg, s, g) for arg in step.args])
        if step.sizes != "gs" and len(self.known) < 100_000:
            self.known[key] = result
        return result

    def settled(self, result: Any, scale: int) -> Any:
        """`result` of a difference of numbers of about 2^scale."""
        lost = scale - self.ctx.mag(result)
        if not self.careful and lost > _LOSS_ALLOWED:
            raise _CancelledError
        return self.ctx.zero if lost > self.ctx.prec - _GUARD_BITS else result

    def apply(self, step: Step, args: list[Any]) -> Any:
        ctx, op = self.ctx, step.op
        if op == "add":
            total = sum(args[1:], args[0])
            if not step.signed or step.is_exact_in_float64 or not any(args):
                return total
            return self.settled(total, max(ctx.mag(arg) for arg in args if arg))
        if op == "mul":
            return ctx.fprod(args)
        if op == "div":
            return args[0] / args[1]
        if op in ("min", "max"):
            return min(args) if op == "min" else max(args)
        if op in ("pi", "e"):
            return +getattr(ctx, op)
        if op == "neg":
            return -args[0]
        if op == "positive":
            return ctx.mpf(args[0] > 0)
        if op == "abs":
            return abs(args[0])
        result = self.function(op, *args)
        if not isinstance(result, ctx.mpf) or not ctx.isfinite(result):
            raise ValueError("no real value")
        return result

    def function(self, op: str, x: Any, y: Any = None) -> Any:
        ctx = self.ctx
        if op == "pow":
            if x == 0 or (x == 1 and self.careful):
                return x ** ctx.sign(y)  # mpmath would write a huge exponent out in full.
            if not self.careful and ctx.mag(y or 1) > _LOSS_ALLOWED:
                raise _CancelledError  # The exponent multiplies the base's rounding error.
            if abs(y) > 1e3 and abs(y * ctx.log(abs(x))) > MAX_LOG:
                raise OverflowError
            return self.bounded(x**y)
        if op in ("sqrt", "atan", "tanh"):
            return getattr(ctx, op)(x)
        if op == "cbrt":
            return ctx.sign(x) * ctx.cbrt(abs(x))
        if op in ("log", "log2", "log10"):
            if x <= 0:
                raise ValueError("no real value")
            return self.settled(ctx.log(x), 0) / (ctx.log(int(op[3:])) if op[3:] else 1)
        if max(abs(x), abs(y or 0)) > (1e18 if op in ("floor", "ceil") else MAX_LOG):
            raise OverflowError
        if op in ("floor", "ceil"):
            nearest = ctx.nint(x)
            return getattr(ctx, op)(x) if self.settled(x - nearest, ctx.mag(x or 1)) else nearest
        if op in ("sin", "cos", "tan"):
            sin, cos = (self.settled(f(x), ctx.mag(x or 1)) for f in (ctx.sin, ctx.cos))
            return sin if op == "sin" else cos if op == "cos" else sin / cos
        return self.bounded(ctx.binomial(x, y) if op == "binomial" else getattr(ctx, op)(x))

    def bounded(self, x: Any) -> Any:
        if x and abs(self.ctx.mag(x)) > MAX_LOG * 1.4427:
            raise OverflowError
        return x
