"""A formula on arrays of m·2^e, for values outside float64's range. NaN marks doubt."""

import math
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import CANCELLED, Floats, apply_to_floats, log_gamma
from ._digits import MAX_LOG
from ._steps import Step

_LN2 = math.log(2)
_ZERO = -1e18  # The exponent of 0.


class Wide(NamedTuple):
    m: Any
    e: Any


def _wide(m: Any, e: Any = 0.0) -> Wide:
    m, shift = np.frexp(m)
    e = np.where(m == 0, _ZERO, e + shift)
    usable = np.isfinite(m) & ((m == 0) | (np.abs(e) * _LN2 <= MAX_LOG))
    return Wide(np.where(usable, m, np.nan), np.where(usable, e, 0.0))


def _number(value: Fraction) -> Wide:
    e = value.numerator.bit_length() - value.denominator.bit_length()
    return _wide(float(value / Fraction(2) ** e), float(e))


def _float(x: Wide) -> Floats:
    fits = (np.abs(x.e) < 1000) | (x.m == 0)
    return np.where(fits, x.m * np.exp2(np.minimum(x.e, 1000)), np.nan)


def _exp2(x: Any, factor: Any = 1.0) -> Wide:
    whole = np.floor(x)
    return _wide(factor * np.exp2(x - whole), whole)


def _log(x: Wide) -> Floats:
    return np.log(x.m) + x.e * _LN2


def _aligned(args: list[Wide]) -> tuple[list[Any], Any]:
    top = reduce(np.maximum, (x.e for x in args))
    return [x.m * np.exp2(x.e - top) for x in args], top


def _power(x: Wide, y: Any) -> Wide:
    nonzero = _exp2(y * (x.e + np.log2(np.abs(x.m))), np.sign(x.m) ** y)
    return _wide(np.where(x.m == 0, np.float64(0) ** y, nonzero.m), nonzero.e)


def _pick(op: str, x: Wide, y: Wide) -> Wide:
    (a, b), _ = _aligned([x, y])
    first = (a <= b) == (op == "min")
    return _wide(np.where(first, x.m, y.m) + 0 * (a + b), np.where(first, x.e, y.e))


def _apply(step: Step, args: list[Wide]) -> Wide:
    match step.op, args:
        case "add", _:
            terms, top = _aligned(args)
            return _wide(apply_to_floats(step, terms), top)
        case "mul", _:
            return reduce(lambda x, y: _wide(x.m * y.m, x.e + y.e), args)
        case "div", [x, y]:
            return _wide(x.m / y.m, x.e - y.e)
        case "neg" | "abs", [x]:
            return Wide(apply_to_floats(step, [x.m]), x.e)
        case "min" | "max", _:
            return reduce(lambda x, y: _pick(step.op, x, y), args)
        case "positive", [x]:
            return _wide(apply_to_floats(step, [x.m]))
        case "where", [test, x, y]:
            return _wide(apply_to_floats(step, [test.m, x.m, y.m]), np.where(test.m, x.e, y.e))
        case "pow", [x, y]:
            return _power(x, _float(y))
        case "sqrt" | "cbrt", [x]:
            return _power(x, 1 / 2 if step.op == "sqrt" else 1 / 3)
        case "exp", [x]:
            return _exp2(_float(x) / _LN2)
        case "gamma" | "factorial", [x]:
            return _exp2(log_gamma(_float(x) + (step.op == "factorial")) / _LN2)
        case "log", [x]:
            return _wide(np.where(np.abs(_log(x)) < CANCELLED, np.nan, _log(x)))
    return _wide(apply_to_floats(step, [_float(x) for x in args]))


def evaluate_logs(steps: list[Step], s: NDArray[np.int64], g: NDArray[np.int64]) -> Floats:
    """The logarithm of the formula: −inf for 0, and NaN where it is negative or in doubt."""
    values: list[Wide] = []
    with np.errstate(all="ignore"):
        for step in steps:
            if step.op == "number":
                values.append(_number(step.value))
            elif step.op in ("s", "g"):
                values.append(_wide((s if step.op == "s" else g).astype(float)))
            else:
                values.append(_apply(step, [values[arg] for arg in step.args]))
        return _log(values[-1])
