"""A kernel that is given as a formula."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from .._errors import KernelError
from ..formulas._arrays import Floats, evaluate_floats, whole_parts
from ..formulas._digits import Digits
from ..formulas._exact import apply_exactly
from ..formulas._steps import Step, to_steps
from ..formulas._tree import Node, is_plainly_symmetric
from ..formulas._wide import evaluate_logs
from ..formulas.reading._tokens import MAX_DIGITS
from ._rule import Ints

_RATIONAL = {"number", "s", "g", "add", "mul", "neg", "div", "abs", "min", "max", "floor", "ceil"}
_RATIONAL |= {"positive", "where"}
_OF_WHOLE_NUMBERS = {"pow": slice(1, 2), "factorial": slice(1), "binomial": slice(2)}
_MAX_BITS = MAX_DIGITS * math.log2(10) + 1


class Formula:
    """A Rule that evaluates one list of steps in each arithmetic."""

    def __init__(self, tree: Node, parameters: Mapping[str, Fraction]) -> None:
        self.steps = to_steps(tree, parameters)
        self.is_symmetric = is_plainly_symmetric(tree)
        self._evaluators: dict[int, Digits] = {}
        for index, step in enumerate(self.steps):
            if not step.sizes:
                self._check_constant(index, step)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_evaluators": {}}  # mpmath's contexts can't be pickled.

    def _check_constant(self, index: int, step: Step) -> None:
        try:
            if step.op == "number":
                bits = step.value.numerator.bit_length() - step.value.denominator.bit_length()
            else:
                value = self._evaluator(53)(1, 1, index)
                bits = value.context.mag(value or 1)
            if abs(bits) > _MAX_BITS:
                raise OverflowError
        except OverflowError:
            raise KernelError(
                "A number in the formula is too large or too small: keep its constant parts "
                f"between 10^−{MAX_DIGITS} and 10^{MAX_DIGITS}."
            ) from None
        except ZeroDivisionError:
            raise KernelError(
                "The formula divides by zero, so it is infinite. Check its numbers and parameters."
            ) from None
        except ValueError:
            raise KernelError(
                "The formula is undefined: it takes a root or a logarithm of a number that has "
                "none. Check its numbers and parameters."
            ) from None

    def _evaluator(self, bits: int) -> Digits:
        evaluator = self._evaluators.get(bits)
        if evaluator is None:
            evaluator = Digits(self.steps, bits)
            self._evaluators = {**dict(list(self._evaluators.items())[-2:]), bits: evaluator}
        return evaluator

    @property
    def is_rational(self) -> bool:
        def is_rational(step: Step) -> bool:
            if step.op not in _OF_WHOLE_NUMBERS:
                return step.op in _RATIONAL
            args = step.args[_OF_WHOLE_NUMBERS[step.op]]
            return all(self.steps[arg].whole_up_to < math.inf for arg in args)

        return all(map(is_rational, self.steps))

    def floats(self, s: Ints, g: Ints) -> Floats | None:
        try:
            return evaluate_floats(self.steps, s, g)
        except (FloatingPointError, OverflowError):
            return None

    def logs(self, s: Ints, g: Ints) -> Floats:
        return evaluate_logs(self.steps, s, g)

    def keys(self, s: Ints, g: Ints) -> list[Any]:
        return whole_parts(self.steps, s, g) or [s, g]

    def exact(self, s: int, g: int) -> Fraction:
        values: dict[int, Fraction] = {}
        sizes = {"s": s, "g": g}

        def value(index: int) -> Fraction:
            if index not in values:
                step = self.steps[index]
                if step.op == "where":  # The piece that doesn't apply may have no value.
                    test, x, y = step.args
                    values[index] = value(x if value(test) else y)
                elif step.op in ("number", "s", "g"):
                    values[index] = Fraction(sizes[step.op]) if step.sizes else step.value
                else:
                    values[index] = apply_exactly(step.op, [*map(value, step.args)])
            return values[index]

        return value(len(self.steps) - 1)

    def digits(self, s: int, g: int, bits: int) -> Any:
        return self._evaluator(bits)(s, g)
