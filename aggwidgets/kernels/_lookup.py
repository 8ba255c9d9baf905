"""From a name, a formula or a function to a Kernel."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import combinations
from typing import Any, TypeAlias

from .._checks import nearest, shown
from .._errors import KernelError
from ..formulas._reader import check_length, read
from ..formulas._tokens import UnknownSymbolError, plain
from ..formulas._tree import GREEK, Apply, Node, Symbol, symbols_in
from ._catalogue import ENTRIES, named
from ._kernel import Description, Kernel
from ._parameters import exact_value, matching_name

KernelLike: TypeAlias = Kernel | str | Callable[..., Any]

_SIZES = {"s": "s", "g": "g", "i": "s", "j": "g"}
_LEADING_K = re.compile(r"\s*[Kk]\s*(\(\s*\w\s*,\s*\w\s*\)|_\{?\w,?\w\}?)?\s*(:?=|∝|~)")
_LEADING_LAMBDA = re.compile(r"lambda\s+\w\s*,\s*\w\s*:")
_BARE_POWER = re.compile(r"(?:\^|\*\*)\s*(-?[2-9])/([2-9])(?![\d.])")
_PROBES = (1, 2, 3, 4, 7, 20, 100, 10_000)
# A student who types these means sizes or times, not a parameter.
_NO_PARAMETERS = ("x", "y", "n", "t", "k")
# What other texts call some kernels of the catalogue.
_OTHER_NAMES = {
    "sum": "additive",
    "linear": "additive",
    "golovin": "additive",
    "multiplicative": "product",
    "brownian": "continuum",
}


def kernel(definition: KernelLike, /, **parameters: Any) -> Kernel:
    """A kernel, from a catalogue name, a formula in the sizes s and g, or a function.

    >>> kernel("condensation", A=2)(2, 3)
    20.0
    >>> kernel("(s+g)^a / (sg)", a=2).exact(2, 3)
    Fraction(25, 6)
    >>> kernel(lambda s, g: max(s, g))(2, 3)
    3.0
    """
    if isinstance(definition, str):
        check_length(definition)
        name = re.sub(r"[\s_-]+", "_", plain(definition).strip().lower())
        if name not in ENTRIES:
            return _typed(definition.strip(), _values(parameters))
        definition = named(name)
    if isinstance(definition, Kernel):
        return definition.with_parameters(**parameters) if parameters else definition
    if not callable(definition):
        raise KernelError(
            f'kernel = {shown(definition)} won\'t do: give a name such as "additive", a formula '
            'such as "s + g", or a function of two sizes.'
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


def _free_letter(word: str, taken: list[str]) -> str | None:
    """The parameter in a word such as "a", "d_f", "alpha" or "Bsg"."""
    letter = "|".join([*GREEK.values(), "[A-Za-z](?:_[A-Za-z0-9]+|[0-9])?"])
    known = "|".join([*taken, "sg", "gs", "ij", "s", "g", "i", "j"])
    match = re.fullmatch(f"({letter})(?i:{known})?", word)
    if match is None or match[1].rstrip("0123456789").lower() in (*_NO_PARAMETERS, *_SIZES):
        return None
    return match[1]


def _values(parameters: Mapping[str, Any]) -> tuple[tuple[str, Any], ...]:
    return tuple((name, exact_value(name, value)) for name, value in parameters.items())


@lru_cache(maxsize=64)
def _typed(text: str, values: tuple[tuple[str, Any], ...]) -> Kernel:
    leading = _LEADING_K.match(text) or _LEADING_LAMBDA.match(text)
    formula = text[leading.end() :].strip() if leading else text
    parameters = {plain(name): value for name, value in values}
    for name in parameters:
        if name.lower() in _SIZES or not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name):
            raise KernelError(
                f"{name!r} can't name a parameter: s, g, i and j are sizes, and a name has Latin "
                "letters, digits and underscores. Choose another, such as a."
            )
    try:
        tree = read(formula, [*_SIZES, *parameters])
    except UnknownSymbolError as error:
        raise _with_advice(error, formula) from None
    _refuse_bare_powers(formula)
    used = symbols_in(tree)
    if {"s", "g"} & set(used) and {"i", "j"} & set(used):
        raise KernelError(f"The formula {formula} mixes s, g with i, j. Use one pair of names.")
    for name in parameters:
        matching_name(name, (n for n in used if n not in _SIZES), formula)
    return _probed(Kernel(_in_s_and_g(tree), parameters, Description(formula)))


def _refuse_bare_powers(formula: str) -> None:
    """A constant factor changes no n_s, so (s+g)^2/3 is far more often a power than a third."""
    for p, q in _BARE_POWER.findall(plain(formula)):
        if math.gcd(int(p), int(q)) == 1:
            raise KernelError(
                f"^{p}/{q} can be read in two ways. Write ^({p}/{q}) for a power that is a "
                f"fraction, or ^({p})/{q} to divide by {q}."
            )


def _with_advice(error: UnknownSymbolError, formula: str) -> KernelError:
    if re.fullmatch(r"[A-Za-z_ -]{3,}", formula) and len(error.word) > 2:
        begun = [name for name in ENTRIES if name.startswith(formula.lower())]
        guess = _OTHER_NAMES.get(formula.lower()) or nearest(formula, ENTRIES)
        guess = guess or next(iter(begun), None)
        if guess or len(error.word) > 3:
            advice = f"Did you mean {guess!r}?" if guess else "aw.catalogue() lists the names."
            return KernelError(f"No kernel is called {formula!r}. {advice}")
    if name := _free_letter(error.word, []):
        error.args = (f"{error} If {name} is a parameter, give its value, as in {name}=2.",)
    return error


def _in_s_and_g(node: Node) -> Node:
    if isinstance(node, Apply):
        return Apply(node.op, tuple(map(_in_s_and_g, node.args)))
    return Symbol(_SIZES.get(node.name, node.name)) if isinstance(node, Symbol) else node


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
