"""From a name, a formula, a table or a function to a Kernel."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np

from .._checks import nearest, shown
from .._errors import KernelError
from ..formulas._symbolic import from_sympy
from ..formulas._text import to_text
from ..formulas._tree import GREEK, symbols_in
from ..formulas.reading._reader import check_length
from ..formulas.reading._spelling import plain, restored
from ..formulas.reading._tokens import UnknownSymbolError
from ._catalogue import ENTRIES, named
from ._kernel import Description, Kernel
from ._parameters import exact_value, keyword, matching_name, spelt_name
from ._table import Table
from ._typed import SIZES, taken_apart, tree_of

KernelLike: TypeAlias = Kernel | str | Callable[..., Any] | Mapping[Any, Any] | np.ndarray

_PROBES = (1, 2, 3, 4, 7, 20, 100, 10_000)
# A student who types these means sizes or times, not a parameter.
_NO_PARAMETERS = ("x", "y", "n", "t", "k", "pi")
# What other texts call some kernels of the catalogue.
OTHER_NAMES = {
    "sum": "additive",
    "linear": "additive",
    "golovin": "additive",
    "multiplicative": "product",
    "brownian": "continuum",
    "shear": "laminar_shear",
    "orthokinetic": "laminar_shear",
    "settling": "differential_settling",
    "sedimentation": "differential_settling",
    "differential sedimentation": "differential_settling",
    "gravitational": "differential_settling",
}


def kernel(definition: KernelLike, /, **parameters: Any) -> Kernel:
    """A kernel, from a catalogue name, a formula in the sizes s and g, a table, or a function.

    A formula is plain text, LaTeX or SymPy. A table is a square array, or {(s, g): rate}.

    >>> kernel("condensation", A=2)(2, 3)
    20.0
    >>> kernel("(s+g)^a / (sg)", a=2).exact(2, 3)
    Fraction(25, 6)
    >>> kernel(lambda s, g: max(s, g))(2, 3)
    3.0
    """
    if hasattr(definition, "free_symbols"):
        definition = _of_sympy(definition)
    if isinstance(definition, str):
        check_length(definition)
        definition = restored(definition)
        name = re.sub(r"[\s_-]+", "_", plain(definition).strip().lower())
        if name not in ENTRIES:
            return _typed(definition.strip(), _values(parameters))
        definition = named(name)
    if isinstance(definition, Kernel):
        return definition.with_parameters(**parameters) if parameters else definition
    if isinstance(definition, Mapping | list | tuple) or getattr(definition, "ndim", 0) > 0:
        for name in parameters:
            matching_name(name, [], "table")
        definition = Table(definition)
    if not callable(definition):
        raise KernelError(
            f'kernel = {shown(definition)} won\'t do: give a name such as "additive", a formula '
            'such as "s + g", a table of rates, or a function of two sizes.'
        )
    return _probed(Kernel(definition, dict(_values(parameters)), Description()))


def kernel_for_typing(text: str, known: Mapping[str, Any]) -> Kernel:
    """Like `kernel`, for a text box: a free letter becomes a parameter, from `known` or else 1."""
    parameters: dict[str, Any] = {}
    while True:
        try:
            return kernel(text, **parameters)
        except UnknownSymbolError as error:
            name = _free_letter(error.word, list(parameters))
            if name is None or name in parameters:
                raise
            parameters[name] = known.get(name, 1)


def _of_sympy(expression: Any) -> Any:
    """Its text, or a matrix's rows."""
    if expression.is_Matrix:
        return expression.tolist()
    left = ""
    if expression.is_Equality:
        expression = expression.rhs
    elif type(expression).__name__ == "Lambda":
        left = f"K({', '.join(to_text(from_sympy(x)) for x in expression.variables)}) = "
        expression = expression.expr
    return left + to_text(from_sympy(expression.as_expr() if expression.is_Poly else expression))


def _free_letter(word: str, taken: list[str]) -> str | None:
    """The parameter in a word such as "a", "d_f", "alpha", "Bsg", "auv" or "sλ"."""
    greek = "|".join(GREEK.values())
    known = "|".join([*taken, "sg", "gs", "ij", "uv", "xy", "s", "g", "i", "j"])
    match = re.fullmatch(
        f"((?:{greek})(?:_[A-Za-z0-9]+|[0-9])?|[A-Za-z](?:_[A-Za-z0-9]+|[0-9])?)(?i:{known})?", word
    ) or re.fullmatch(f"(?:{known})({greek})(?:{known})?", word)
    if match is None or match[1].rstrip("0123456789").lower() in (*_NO_PARAMETERS, *SIZES):
        return None
    return match[1]


def _values(parameters: Mapping[str, Any]) -> tuple[tuple[str, Any], ...]:
    return tuple((name, exact_value(name, value)) for name, value in parameters.items())


@lru_cache(maxsize=64)
def _typed(text: str, values: tuple[tuple[str, Any], ...]) -> Kernel:
    typed = taken_apart(text)
    parameters = dict(_values(typed.values)) | {spelt_name(name): value for name, value in values}
    for name in parameters:
        if name.lower() in SIZES or not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name):
            raise KernelError(
                f"{name!r} can't name a parameter: s, g, i and j are sizes, and a name has Latin "
                "letters, digits and underscores. Choose another, such as a."
            )
    try:
        tree, formula = tree_of(typed, parameters)
    except UnknownSymbolError as error:
        # A catalogue kernel's own LaTeX may leave out its parameters' values, or abbreviate.
        for K in map(named, ENTRIES) if "\\" in text else ():
            if K.latex.strip() == typed.formula:
                return K.with_parameters(**parameters)
        raise _with_advice(error, typed.formula) from None
    for name in parameters:
        matching_name(name, (n for n in symbols_in(tree) if n not in SIZES), formula)
    return _probed(Kernel(tree, parameters, Description(formula)))


def _with_advice(error: UnknownSymbolError, formula: str) -> KernelError:
    if re.fullmatch(r"[A-Za-z_ '-]{3,}", formula) and len(error.word) > 2:
        begun = [name for name in ENTRIES if name.startswith(formula.lower())]
        guess = OTHER_NAMES.get(formula.lower()) or nearest(formula, ENTRIES)
        guess = guess or next(iter(begun), None)
        if guess or len(error.word) > 3:
            advice = f"Did you mean {guess!r}?" if guess else "aw.catalogue() lists the names."
            return KernelError(f"No kernel is called {formula!r}. {advice}")
    if name := _free_letter(error.word, []):
        error.args = (
            f"{error} If {name} is a parameter, give its value, as in {keyword(name)}=2.",
        )
    return error


def _probed(K: Kernel) -> Kernel:
    """Refuse now what is asymmetric at small sizes, or a valid rate nowhere.

    Other faults wait for the solver, which knows the sizes in use.
    """
    rule = K._rule
    if not rule.is_symmetric:
        for s, g in combinations(_PROBES[:5], 2):
            try:
                one, other = rule.digits(s, g, 53), rule.digits(g, s, 53)
            except (ArithmeticError, ValueError):
                continue
            if abs(one - other) > (1e-18 if K.formula else 1e-10) * abs(one):
                raise K._asymmetric(s, g)
    for s, g in ((s, g) for g in _PROBES for s in _PROBES if s <= g):
        with suppress(KernelError):
            K.log_rates(s, g)
            return K
    K.log_rates(1, 1)  # Raises, with the cause.
    return K
