"""The Kernel type: a rule for K(s, g), and the checks that make it a valid rate."""

import copy
import json
import math
import operator
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import count
from numbers import Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .._checks import shown, whole
from .._errors import InputError, KernelError
from ..formulas._arrays import Floats
from ..formulas._digits import MAX_LOG
from ..formulas._exact import InexactError
from ..formulas._latex import name_to_latex, to_latex
from ..formulas._symbolic import to_sympy
from ..formulas._text import to_text
from ..formulas._tree import Apply, Node, Number, constant, renamed
from ._formula import Formula
from ._function import Combination, Function
from ._parameters import Parameter, exact_value, matching_name, range_holding, value_text
from ._rule import LARGEST, SMALLEST, Ints, Rule
from ._shape import Bilinear, bilinear

_T = TypeVar("_T")
_ASYMMETRY = 1e-10
_OPERATORS: dict[str, tuple[str, Callable[[Any, Any], Any]]] = {
    "+": ("add", operator.add),
    "-": ("add", operator.sub),
    "*": ("mul", operator.mul),
    "/": ("div", operator.truediv),
    "^": ("pow", operator.pow),
}


@dataclass(frozen=True)
class Description:
    """What the catalogue says about a kernel. A typed formula has only its text."""

    formula: str | None = None
    name: str | None = None
    models: str = ""
    reference: str = ""
    group: str = ""
    latex: str = ""
    ranges: Mapping[str, Parameter] = field(default_factory=dict)


class Kernel:
    """The rate K(s, g) at which clusters of sizes s and g merge. Make one with `aw.kernel`.

    Attributes:
        name: its name in the catalogue, or None.
        formula: its text, or None for a Python function.
        models, reference, group: its use, its place in the review, and its part of the catalogue.

    Kernels and numbers combine by + − * / and **, into a kernel with the parameters of both.
    """

    __array_ufunc__ = None  # So that a NumPy number times a kernel is a kernel.

    def __init__(
        self,
        definition: Node | Callable[..., Any],
        parameters: Mapping[str, Fraction],
        about: Description,
    ) -> None:
        self._definition, self._about = definition, about
        self._tree = None if callable(definition) else definition
        self.name, self.formula = about.name, about.formula
        self.models, self.reference, self.group = about.models, about.reference, about.group
        self._bind(parameters)

    def _bind(self, parameters: Mapping[str, Fraction]) -> None:
        self._parameters = dict(parameters)
        definition = self._definition
        self._rule: Rule
        if isinstance(definition, Combination):
            self._rule = Function(definition.bound(parameters), {})
        elif callable(definition):
            self._rule = Function(definition, parameters)
        else:
            self._rule = Formula(definition, parameters)

    @property
    def parameters(self) -> dict[str, Fraction]:
        """The parameters' exact values."""
        return dict(self._parameters)

    @property
    def ranges(self) -> dict[str, Parameter]:
        """Each parameter's default, low, high, step and meaning."""
        given = self._about.ranges
        return {name: range_holding(v, given.get(name)) for name, v in self._parameters.items()}

    @property
    def latex(self) -> str:
        """The formula in LaTeX, with its parameters as symbols."""
        return self._about.latex or (to_latex(self._tree) if self._tree else "f(s, g)")

    def with_parameters(self, /, **values: Any) -> "Kernel":
        """The same kernel with other values for some parameters."""
        changed = {
            matching_name(name, self._parameters, self._label): exact_value(name, value)
            for name, value in values.items()
        }
        other = copy.copy(self)
        other._bind({**self._parameters, **changed})
        return other

    def __call__(self, s: ArrayLike, g: ArrayLike) -> Any:
        """K(s, g) as a float, or as an array for arrays of sizes."""
        rates = self._rates(s, g)
        if rates is None:
            with np.errstate(over="ignore", under="ignore"):
                rates = np.exp(self.log_rates(s, g))
        return float(rates) if rates.ndim == 0 else np.array(rates)

    def exact(self, s: int, g: int) -> Fraction:
        """K(s, g) as a Fraction. Raises KernelError if it is irrational."""
        try:
            return self._checked(self._rule.exact, s, g, tolerance=0)
        except InexactError:
            raise KernelError(
                f"The kernel {self} isn't rational: K({s}, {g}) can't be written as a fraction. "
                "Ask for digits instead, such as precision=50."
            ) from None

    def log_rates(self, s: ArrayLike, g: ArrayLike) -> Floats:
        """ln K(s, g), which stays right where K is too large or small for a float."""
        s, g = _sizes("s", s), _sizes("g", g)
        logs = self._logs(s, g)
        if not self._rule.is_symmetric:
            self._refuse_asymmetry(s, g, ~np.isclose(logs, self._logs(g, s), 1e-13, _ASYMMETRY))
        return logs

    def symbolic(self) -> Any:
        """The formula as a SymPy expression in the plain symbols s and g."""
        if self._tree is None:
            raise KernelError("A Python function has no formula. Give the kernel as text.")
        import sympy

        values = {
            n: sympy.Rational(v.numerator, v.denominator) for n, v in self._parameters.items()
        }
        return to_sympy(self._tree, {**values, "s": sympy.Symbol("s"), "g": sympy.Symbol("g")})

    def _rates(self, s: ArrayLike, g: ArrayLike) -> Floats | None:
        """Checked rates in float64, or None if some don't fit, so that `log_rates` is needed."""
        s, g = _sizes("s", s), _sizes("g", g)
        rates = self._floats(s, g)
        if rates is None or self._rule.is_symmetric:
            return rates
        mirrored = self._floats(g, s)
        if mirrored is None:
            return None
        self._refuse_asymmetry(s, g, np.abs(rates - mirrored) > _ASYMMETRY * rates)
        return rates

    def _mp(self, ctx: Any, s: int, g: int) -> Any:
        """The checked rate in an mpmath context, whose digits the user has asked for."""
        rate = ctx.mpf(self._digits(s, g, ctx.prec))
        if ctx.prec > 53 and isinstance(self._rule, Function) and self._rule.gave_floats:
            warnings.warn(
                "The kernel's function works in floats, so only about 15 digits of the result are "
                "right. Give the kernel as a formula to get them all.",
                stacklevel=1,
            )
        return rate

    @property
    def _is_rational(self) -> bool:
        return self._rule.is_rational

    def _bilinear(self, largest: int) -> Bilinear | None:
        """(A, B, C) if K = A + B(s+g) + C·sg for all s + g ≤ largest."""
        if not self.formula:  # A function may read variables that change, so nothing is kept.
            return bilinear(self._rule, largest)
        # Most kernels are ruled out by their smallest sizes, whatever `largest` is.
        return _kept_bilinear(self, 1) and _kept_bilinear(self, largest)

    def _floats(self, s: Ints, g: Ints) -> Floats | None:
        shape = np.broadcast_shapes(s.shape, g.shape)
        rates = self._rule.floats(s, g) if math.prod(shape) else np.empty(shape)
        if rates is None:
            return None
        if rates.shape != shape:
            rates = np.full(shape, rates)
        if not rates.size or (rates.min() >= SMALLEST and rates.max() <= LARGEST):
            return np.asarray(rates)
        if ((rates > 0) & (rates < SMALLEST) | (rates > LARGEST)).any():
            return None
        rates = self._settled(rates, ~(rates >= 0), s, g, _as_float)
        return None if np.isnan(rates).any() else rates

    def _logs(self, s: Ints, g: Ints) -> Floats:
        rates = self._floats(s, g)
        if rates is not None:
            with np.errstate(divide="ignore"):
                return np.asarray(np.log(rates))
        logs = np.broadcast_to(self._rule.logs(s, g), np.broadcast_shapes(s.shape, g.shape))
        return self._settled(logs, ~(logs < np.inf), s, g, lambda x: float(x.context.log(x)))

    def _settled(
        self, values: Floats, doubtful: Any, s: Ints, g: Ints, convert: Callable[[Any], float]
    ) -> Floats:
        """`values`, with the doubtful ones from mpmath, which also names any invalid one."""
        values = np.array(values)
        s, g = (np.broadcast_to(size, values.shape)[doubtful] for size in (s, g))
        if len(s):
            # mpmath is slow, so it sees only the first of the pairs that must have the same K.
            keys = np.column_stack(self._rule.keys(s, g))
            _, firsts, kinds = np.unique(keys, return_index=True, return_inverse=True, axis=0)
            found = np.empty(len(firsts))
            for kind in np.argsort(firsts):
                found[kind] = convert(self._digits(int(s[firsts[kind]]), int(g[firsts[kind]]), 53))
            values[doubtful] = found[kinds.ravel()]
        return values

    def _digits(self, s: int, g: int, bits: int) -> Any:
        return self._checked(lambda a, b: self._rule.digits(a, b, bits), s, g, _ASYMMETRY)

    def _checked(self, rate: Callable[[int, int], _T], s: int, g: int, tolerance: float) -> _T:
        s, g = whole("s", s, 1), whole("g", g, 1)
        value: Any = self._valid(rate, s, g)
        if not self._rule.is_symmetric and s != g:
            mirrored = self._valid(rate, g, s)
            if abs(value - mirrored) > (tolerance * value if tolerance else 0):
                raise self._asymmetric(s, g)
        return value

    def _valid(self, rate: Callable[[int, int], Any], s: int, g: int) -> Any:
        try:
            value = rate(s, g)
            if value >= 0 and value != math.inf:
                return value
            fault = "undefined" if value != value else "negative" if value < 0 else "infinite"
        except KernelError:
            raise
        except ZeroDivisionError:
            fault = "infinite (a division by zero)"
        except OverflowError:
            fault = (
                f"too large or too small to work with (past e^±{MAX_LOG:,.0f}, or a float's range)"
            )
        except ValueError:
            fault = "undefined (a root or logarithm with no real value)"
        raise KernelError(
            f"The kernel {self} is {fault} at K({s}, {g}). A rate must be a finite number, 0 or "
            "more, for all sizes that can meet: change the kernel, or lower t."
        )

    def _refuse_asymmetry(self, s: Ints, g: Ints, differs: Any) -> None:
        if differs.any():
            raise self._asymmetric(*(np.broadcast_to(x, differs.shape)[differs][0] for x in (s, g)))

    def _asymmetric(self, s: int, g: int) -> KernelError:
        one, other = (self._rule.digits(int(a), int(b), 53) for a, b in ((s, g), (g, s)))
        digits = 6 if abs(one - other) > 1e-5 * abs(one) else 20
        return KernelError(
            f"The kernel {self} isn't symmetric: K({s}, {g}) = {one.context.nstr(one, digits)} but "
            f"K({g}, {s}) = {one.context.nstr(other, digits)}. A pair has one rate, so swapping s "
            "and g must change nothing: try adding the same formula with s and g swapped."
        )

    @property
    def _label(self) -> str:
        function = getattr(self._definition, "__name__", "function").replace("<lambda>", "function")
        return self.name or self.formula or function

    def __str__(self) -> str:
        values = ", ".join(f"{name} = {value_text(v)}" for name, v in self._parameters.items())
        return f"{self._label} ({values})" if values else self._label

    def __repr__(self) -> str:
        parts = [json.dumps(self._label, ensure_ascii=False) if self.formula else self._label]
        for name, value in self._parameters.items():
            text = f'"{value}"' if "/" in value_text(value) else value_text(value)
            parts.append(f'**{{"{name}": {text}}}' if name == "lambda" else f"{name}={text}")
        return f"aw.kernel({', '.join(parts)})"

    def _repr_latex_(self) -> str:
        values = (
            rf",\quad {name_to_latex(n)} = {value_text(v)}" for n, v in self.parameters.items()
        )
        return rf"$\displaystyle K(s, g) = {self.latex}{''.join(values)}$"

    def __add__(self, other: "Kernel | float") -> "Kernel":
        return _combined("+", self, other)

    def __radd__(self, other: float) -> "Kernel":
        return self if other == 0 else _combined("+", other, self)  # `sum` starts from 0.

    def __sub__(self, other: "Kernel | float") -> "Kernel":
        return _combined("-", self, other)

    def __rsub__(self, other: float) -> "Kernel":
        return _combined("-", other, self)

    def __mul__(self, other: "Kernel | float") -> "Kernel":
        return _combined("*", self, other)

    def __rmul__(self, other: float) -> "Kernel":
        return _combined("*", other, self)

    def __truediv__(self, other: "Kernel | float") -> "Kernel":
        return _combined("/", self, other)

    def __rtruediv__(self, other: float) -> "Kernel":
        return _combined("/", other, self)

    def __pow__(self, other: "Kernel | float") -> "Kernel":
        return _combined("^", self, other)

    def __rpow__(self, other: float) -> "Kernel":
        return _combined("^", other, self)

    def _key(self) -> tuple[Any, ...]:
        return self.name, self._tree or id(self._definition), frozenset(self._parameters.items())

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Kernel) else NotImplemented

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(self._key())

    def __getstate__(self) -> dict[str, Any]:
        # A copy may get other parameters, and another process hashes text differently.
        return {name: value for name, value in vars(self).items() if name != "_hash"}


def _combined(sign: str, *operands: Any) -> Kernel:
    """A formula, unless an operand is a function. Parameters that clash get a subscript."""
    op, function = _OPERATORS[sign]
    left, right = map(_operand, operands)
    parameters, ranges, names = left.parameters, dict(left._about.ranges), {}
    for name, value in right._parameters.items():
        taken = {*parameters, *right._parameters}
        spare = (f"{name}_{n}" for n in count(2) if f"{name}_{n}" not in taken)
        names[name] = name if parameters.get(name, value) == value else next(spare)
        parameters[names[name]] = value
        if name in right._about.ranges:
            ranges.setdefault(names[name], right._about.ranges[name])
    if left._tree is None or right._tree is None:
        label = f"({left._label} {sign} {right._label})"
        parts = [x if isinstance(x, Kernel) else exact_value("x", x) for x in operands]
        whole_names = [{name: name for name in left._parameters}, names]
        combination = Combination(function, parts, label, whole_names)
        return Kernel(combination, parameters, Description(ranges=ranges))
    second = renamed(right._tree, names)
    runs_on = isinstance(left._tree, Apply) and left._tree.op == op and op in ("add", "mul")
    first = left._tree.args if runs_on and isinstance(left._tree, Apply) else (left._tree,)
    tree = Apply(op, (*first, Apply("neg", (second,)) if sign == "-" else second))
    return Kernel(tree, parameters, Description(to_text(tree), ranges=ranges))


def _operand(x: Any) -> Kernel:
    if isinstance(x, Kernel):
        return x
    if isinstance(x, bool) or not isinstance(x, Real):
        raise KernelError(
            f"A kernel combines with a number or another kernel, not with {shown(x)}. Put that "
            "in aw.kernel(…) first."
        )
    value = exact_value("a kernel's operand", x)
    text = value_text(abs(value))
    tree = constant(value) if value < 0 or "/" in text else Number(value, text)
    return Kernel(tree, {}, Description(to_text(tree)))


@lru_cache(maxsize=64)
def _kept_bilinear(K: Kernel, largest: int) -> Bilinear | None:
    return bilinear(K._rule, largest)


def _as_float(value: Any) -> float:
    return float(value) if value == 0 or SMALLEST <= value <= LARGEST else math.nan


def _sizes(name: str, sizes: ArrayLike) -> Ints:
    array = np.asarray(sizes)
    whole_floats = array.dtype.kind == "f" and (array == np.floor(np.clip(array, 0, 1e15))).all()
    if not (array.dtype.kind in "iu" or whole_floats) or (array.size and array.min() < 1):
        raise InputError(f"{name} = {shown(sizes)} won't do: sizes are whole numbers from 1 up.")
    return array.astype(np.int64, copy=False)
