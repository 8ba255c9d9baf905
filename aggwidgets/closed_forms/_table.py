"""ω_g for the eight solved kernels of Table I."""

from collections.abc import Callable
from fractions import Fraction
from math import factorial, prod
from typing import Any

from .._checks import shown, whole
from .._errors import InputError
from .._precision import context, to_mpf
from ..kernels._lookup import KernelLike
from ..kernels._lookup import kernel as as_kernel


def _star(g: int, A: Fraction) -> Fraction:
    """[2g + gA]*, Eq. (75)."""
    return prod((2 * g + m * A for m in range(2, g + 1)), start=Fraction(1))


def _linear_chain(g: int, alpha: Fraction) -> Any:
    constant = Fraction(factorial(g), 2 ** (g - 1))
    if alpha.denominator == 1:
        return constant * Fraction(g) ** alpha
    ctx = context(30)
    return to_mpf(ctx, constant) * g ** to_mpf(ctx, alpha)


_STAR = r"\prod_{m=2}^{g}(2g + mA)"
_TABLE: dict[str, tuple[Callable[..., Any], str]] = {
    "constant": (lambda g: Fraction(factorial(g), 2 ** (g - 1)), r"\frac{g!}{2^{g-1}}"),
    "product": (lambda g: Fraction(g) ** (g - 2), r"g^{g-2}"),
    "additive": (lambda g: Fraction(g) ** (g - 1), r"g^{g-1}"),
    "linear_chain": (_linear_chain, r"\frac{g!\,g^{\alpha}}{2^{g-1}}"),
    "condensation": (
        lambda g, A: (A + 1) ** g * _star(g, A) / (2 ** (g - 1) * (A + g)),
        r"\frac{(A+1)^g}{2^{g-1}(A+g)}" + _STAR,
    ),
    "constant_additive": (lambda g, A: _star(g, A) / 2 ** (g - 1), r"\frac{1}{2^{g-1}}" + _STAR),
    "disassortative": (lambda g: Fraction(g) ** g, r"g^{g}"),
    "modified_product": (
        lambda g: Fraction(factorial(3 * g), 2 ** (g - 1) * g * factorial(2 * g + 1)),
        r"\frac{(3g)!}{2^{g-1}\,g\,(2g+1)!}",
    ),
}

SOLVED = tuple(_TABLE)


def omega(kernel: KernelLike, g: int, /, **parameters: Any) -> Any:
    """ω_g of a kernel in SOLVED: a Fraction, or a 30-digit mpf where it is irrational.

    >>> omega("product", 5), omega("condensation", 3, A=2)
    (Fraction(125, 1), Fraction(162, 1))
    """
    K, g = as_kernel(kernel, **parameters), whole("g", g, 1, 20_000)
    if K.name not in _TABLE:
        raise InputError(
            f"kernel = {shown(str(K))} isn't in Table I, which has {', '.join(SOLVED)}. For any "
            "kernel, aw.omega runs the recursion."
        )
    K.log_rates(1, range(1, max(g, 2)))  # Refuses parameters that don't give a rate.
    return _TABLE[K.name][0](g, **K.parameters)


def omega_latex(name: str | None) -> str | None:
    """The closed form of ω_g in LaTeX, or None if Table I has no kernel of this name."""
    return _TABLE[name][1] if name in _TABLE else None
