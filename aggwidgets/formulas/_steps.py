"""A formula as a list of steps: parameters put in, constants folded, shared parts done once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from ._exact import InexactError, apply_exactly
from ._tree import Node, Number, Symbol, lowered

LARGEST_SIZE = 1e7  # `whole_up_to` holds for sizes up to this.
_KEEP_SIGN = ("add", "mul", "div", "min", "max", "cbrt", "tanh", "atan", "sinh", "floor", "ceil")
_NEVER_NEGATIVE = ("s", "g", "pi", "e", "sqrt", "exp", "abs", "cosh", "positive")
_KEEP_WHOLE = ("add", "mul", "neg", "abs", "min", "max", "where")


@dataclass(frozen=True)
class Step:
    op: str  # An operation of the tree, or "number", "s" or "g".
    args: tuple[int, ...]  # Earlier steps.
    value: Fraction  # Of a "number".
    sizes: str  # Those that it depends on: "", "s", "g" or "gs".
    signed: bool  # It may be negative.
    whole_up_to: float  # A bound on its magnitude if it is always a whole number, or else inf.

    @property
    def is_exact_in_float64(self) -> bool:
        return self.whole_up_to <= 2**53


def to_steps(tree: Node, parameters: Mapping[str, Fraction]) -> list[Step]:
    """The steps of a formula. The last gives its value."""
    steps: list[Step] = []
    places: dict[Step, int] = {}

    def place(node: Node) -> int:
        step = _step(node)
        if step not in places:
            places[step] = len(steps)
            steps.append(step)
        return places[step]

    def _step(node: Node) -> Step:
        if isinstance(node, Number):
            return _number(node.value)
        if isinstance(node, Symbol):
            if node.name in parameters:
                return _number(parameters[node.name])
            return Step(node.name, (), Fraction(0), node.name, False, LARGEST_SIZE)
        node = lowered(node)
        args = tuple(place(arg) for arg in node.args)
        inputs = [steps[arg] for arg in args]
        if all(step.op == "number" for step in inputs):
            try:
                return _number(apply_exactly(node.op, [step.value for step in inputs]))
            except (InexactError, ZeroDivisionError, ValueError):
                pass  # It stays a step, which mpmath evaluates or refuses.
        sizes = "".join(sorted({size for step in inputs for size in step.sizes}))
        signed = _may_be_negative(node.op, inputs)
        bound = _whole_up_to(node.op, inputs)
        if node.op in ("floor", "ceil") and inputs[0].op == "div":
            top, bottom = (steps[arg] for arg in inputs[0].args)
            # A quotient of whole numbers this small never rounds across a whole number.
            if max(top.whole_up_to, bottom.whole_up_to) <= 2**52:
                bound = top.whole_up_to
        return Step(node.op, args, Fraction(0), sizes, signed, bound)

    steps.append(_step(tree))
    return steps


def _number(value: Fraction) -> Step:
    small = value.denominator == 1 and abs(value) <= 2**53
    return Step("number", (), value, "", value < 0, float(abs(value)) if small else math.inf)


def _may_be_negative(op: str, inputs: list[Step]) -> bool:
    if op == "pow":
        base, exponent = inputs
        return base.signed and not (exponent.op == "number" and exponent.value % 2 == 0)
    if op == "where":
        return any(step.signed for step in inputs[1:])
    if op in _KEEP_SIGN:
        return any(step.signed for step in inputs)
    return op not in _NEVER_NEGATIVE


def _whole_up_to(op: str, inputs: list[Step]) -> float:
    bounds = [max(step.whole_up_to, 1.0) for step in inputs]
    if op in _KEEP_WHOLE:
        return math.prod(bounds) if op == "mul" else sum(bounds)
    return 1.0 if op == "positive" and bounds[0] <= 2**53 else math.inf
