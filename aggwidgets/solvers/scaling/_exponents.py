"""`exponents`: a kernel's λ, μ and ν, and what the scaling theory makes of them."""

from dataclasses import dataclass
from fractions import Fraction
from html import escape
from typing import Any

import numpy as np

from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike
from ..process import read_kernel
from ._growth import growths, tidy

_CLASSES = {
    "I": "large clusters react most, so small ones persist",
    "II": "all kinds of pairs matter alike, so details decide",
    "III": "large clusters sweep up small ones, so the distribution has a peak",
}


@dataclass(frozen=True, repr=False)
class Exponents:
    """A kernel's behaviour at large sizes. What it doesn't have is None.

    Attributes:
        lambda_: λ in K(as, ag) ~ a^λ K(s, g), Eq. (C2).
        mu: μ = λ − ν, so that K ≃ s^μ g^ν for s ≪ g, Eq. (C8).
        nu: ν in K(1, g) ~ g^ν, Eq. (C3).
        class_: "I", "II" or "III", for μ above, at or below 0.
        is_homogeneous: True if Eq. (C2) is an equality at all sizes. A kernel such as 1 + s + g
            isn't homogeneous, but becomes so at large sizes, and so has exponents.
        gels: whether an infinite system forms a gel in a finite time: λ > 1, or `gels_at_once`.
        gels_at_once: whether K(1, g) grows as a higher power of g than the first, which leaves no
            time before the gel. None if it beats g by less than a power, as by a logarithm.
    """

    kernel: Kernel
    lambda_: float | None
    mu: float | None
    nu: float | None
    class_: str | None
    is_homogeneous: bool
    gels: bool | None
    gels_at_once: bool | None

    def _values(self) -> str:
        named = {"λ": self.lambda_, "μ": self.mu, "ν": self.nu}
        return ", ".join(
            f"{name} = {exponent_text(x)}" for name, x in named.items() if x is not None
        )

    def _sentences(self) -> list[str]:
        """The exponents, the class and the gel, in words."""
        if self.lambda_ is None:
            rest = f" Only K(1, g) follows a power: {self._values()}." if self._values() else ""
            lines = [f"Not homogeneous, even at large sizes: it has no λ, and no class.{rest}"]
        elif self.is_homogeneous:
            lines = [f"Homogeneous: {self._values()}."]
        else:
            lines = [f"Not homogeneous, but it becomes so at large sizes: {self._values()}."]
        if self.class_:
            sign = {"I": ">", "II": "=", "III": "<"}[self.class_]
            lines.append(f"Class {self.class_} (μ {sign} 0): {_CLASSES[self.class_]}.")
        if self.gels_at_once:
            lines.append("An infinite system gels at once, since K(1, g) grows faster than g.")
        elif self.gels_at_once is None:
            doubt = "It gels, but whether it does so at once" if self.gels else ""
            lines.append(
                f"{doubt or 'Whether it gels'} is a borderline case, which slopes can't decide: "
                "K(1, g) grows faster than g, but by less than any power of g."
            )
        elif self.gels is None:
            lines.append("The scaling theory doesn't say whether it gels.")
        else:
            lines.append("It gels, since λ > 1." if self.gels else "It doesn't gel, since λ ≤ 1.")
        return lines

    def __repr__(self) -> str:
        return "\n".join([f"exponents: {self.kernel}", *self._sentences()])

    def _repr_html_(self) -> str:
        items = "".join(f"<li>{escape(line)}</li>" for line in self._sentences())
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f"<p>exponents: {escape(str(self.kernel))}</p><ul>{items}</ul></div>"
        )


def exponents(kernel: KernelLike, **parameters: Any) -> Exponents:
    """λ, μ and ν of Appendix C, the kernel's class, and whether it gels.

    They are read from K at sizes of up to 10^177, and are right to about six places. A kernel that
    follows no power there, such as `turbulent` or log(s + g), is "not homogeneous" and has no λ.

    >>> exponents("continuum")
    exponents: continuum
    Homogeneous: λ = 0, μ = −1/3, ν = 1/3.
    Class III (μ < 0): large clusters sweep up small ones, so the distribution has a peak.
    It doesn't gel, since λ ≤ 1.
    >>> e = exponents("(s + 1)(g + 1)")
    >>> e.lambda_, e.class_, e.gels, e.is_homogeneous
    (2.0, 'I', True, False)
    """
    K = read_kernel(kernel, parameters)
    sizes = np.arange(1, 9)
    small = K.log_rates(sizes[:, None], sizes)
    # λ is read off the diagonal, where kernels of |s − g| are special.
    edge, *rays = growths(K, lambda n: (1, n), lambda n: (n, 2 * n), lambda n: (2 * n, 7 * n))
    nu, (lambda_, other) = edge.power, (ray.power for ray in rays)
    if lambda_ is None or other is None or abs(lambda_ - other) > 1e-5:
        lambda_ = None
    mu = None if lambda_ is None or nu is None else tidy(lambda_ - nu)
    class_ = None if mu is None else "I" if mu > 0 else "II" if mu == 0 else "III"
    is_homogeneous = lambda_ is not None and all(
        np.allclose(
            K.log_rates(a * sizes[:, None], a * sizes), small + lambda_ * np.log(a), 0, 1e-7
        )
        for a in (2, 3, 16)
    )
    at_once = None if edge.barely_outgrows(1) else edge.outgrows(1)
    gels = True if at_once else None if lambda_ is None else lambda_ > 1
    if at_once is None:
        gels = all(ray.outgrows(1) and not ray.barely_outgrows(1) for ray in rays) or None
    return Exponents(K, lambda_, mu, nu, class_, is_homogeneous, gels, at_once)


def exponent_text(x: float) -> str:
    """A fraction such as 1/2 or 5/9, but decimals such as 0.35."""
    simple = Fraction(x).limit_denominator(100)
    as_fraction = float(simple) == x and (simple.denominator <= 4 or 100 % simple.denominator)
    return (str(simple) if as_fraction else f"{x:.6g}").replace("-", "−")
