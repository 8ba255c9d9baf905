"""Every kernel of the review, and a few more. A new kernel is one entry here."""

from functools import cache

from ..formulas.reading._reader import read
from ._kernel import Description, Kernel
from ._parameters import Parameter, exact_value

_SOLVED, _UNSOLVED = "Solved (Table I)", "Unsolved (Table II)"
_PLANETS, _AEROSOLS, _FIELDS = "Planetesimals", "Aerosols", "Other fields (Appendix B)"
_FLOWS = "Shear and gravity (not in the review)"

_OFFSET = Parameter(1, 0, 20, 0.1, "size-independent part")
_FRACTAL = Parameter(1.8, 1, 3, 0.05, "fractal dimension")

_CONTINUUM = "(s^(1/3) + g^(1/3)) (s^(-1/3) + g^(-1/3))"
_FREE_MOLECULAR = "(s^(1/3) + g^(1/3))^2 (1/s + 1/g)^(1/2)"

# Eqs. (92)–(95) for spheres, in units of the monomer: radius s^(1/3) and thermal speed s^(−1/2).
# The Knudsen number Kn_D is the pair's, so that the kernel reaches both Eq. (90) and Eq. (91).
_DIFFUSION = "(1 + Kn*{0}^(-1/3) (A + B exp(C*{0}^(1/3)/Kn)))/{0}^(1/3)"
_D = f"({_DIFFUSION.format('s')} + {_DIFFUSION.format('g')})"
_R = "(s^(1/3) + g^(1/3))"
_KN_D = f"(2q {_D}/({_R} sqrt(1/s + 1/g)))"
_TRANSITION = f"{_D} {_R}/(2{_KN_D} + 1/(1 + {_KN_D}))"

# The difference of the speeds is written through s − g, since s^(2/3) − g^(2/3) would cancel.
_SETTLING = f"{_R}^3 |s - g|/(s^(2/3) + (sg)^(1/3) + g^(2/3)) + A"
# Long's fit, in cm³/s for volumes in cm³, is 9.44e9 (u² + v²) while the larger drop's radius is at
# most 50 μm, and 5.78e3 (u + v) beyond. That drop has 5.236e-7 cm³, which makes the 0.855.
_LONG = "0.855 (s^2 + g^2)/m if max(s, g) <= m else s + g"

_LATEX = {
    _TRANSITION: r"(D_s + D_g)\,(r_s + r_g)\,\chi(\mathrm{Kn}_D)",
    _SETTLING: r"\left(s^{1/3} + g^{1/3}\right)^{2}\,\left|s^{2/3} - g^{2/3}\right| + A",
}


def _power(default: float, low: float = 0, high: float = 3) -> Parameter:
    return Parameter(default, low, high, 0.05, "exponent")


def _entry(
    group: str, name: str, formula: str, models: str, reference: str, /, **ranges: Parameter
) -> Description:
    return Description(formula, name, models, reference, group, _LATEX.get(formula, ""), ranges)


# fmt: off
_ENTRIES = [
    _entry(_SOLVED, "constant", "1",
           "Every pair is equally likely to merge", "Sec. III A"),
    _entry(_SOLVED, "product", "sg",
           "Any two monomers can bond, as in a random graph; forms a gel", "Sec. III B"),
    _entry(_SOLVED, "additive", "s + g",
           "The rate grows with the pair's total mass", "Sec. III C"),
    _entry(_SOLVED, "linear_chain", "(1/s + 1/g)^alpha",
           "Chains in an electrorheological fluid, where long ones move slowly", "Eq. (61)",
           alpha=_power(1)),
    _entry(_SOLVED, "condensation", "(s + A)(g + A)",
           "Condensation, and polymers that branch", "Eq. (72)", A=_OFFSET),
    _entry(_SOLVED, "constant_additive", "A + s + g",
           "A crossover from the constant to the additive kernel", "Sec. III F", A=_OFFSET),
    _entry(_SOLVED, "disassortative", "(s + g)^2/(sg)",
           "Clusters prefer partners of a very different size", "Eq. (81)"),
    _entry(_SOLVED, "modified_product", "sg (1 + 1/(s + g))",
           "The product kernel, with small pairs a little faster", "Eq. (84)"),

    _entry(_UNSOLVED, "inverse_sum_constant", "1/(s + g) + A",
           "A constant rate, with small pairs faster", "Table II, row 1", A=_OFFSET),
    _entry(_UNSOLVED, "inverse_sum", "1/(A + s + g)",
           "Heavy pairs merge slowly", "Table II, row 2", A=_OFFSET),
    _entry(_UNSOLVED, "power_of_sum", "(A + s + g)^alpha + B",
           "A power of the pair's total mass", "Table II, row 3",
           A=_OFFSET, alpha=_power(0.5), B=_OFFSET),
    _entry(_UNSOLVED, "power_condensation", "(s + A)^alpha (g + A)^alpha",
           "Condensation, with reactivity a power of size", "Table II, row 4",
           A=_OFFSET, alpha=_power(0.5)),
    _entry(_UNSOLVED, "inverse_product", "1/(sg)",
           "Large clusters are nearly inert", "Table II, row 5"),
    _entry(_UNSOLVED, "inverse_constant_product", "1/(A + sg)",
           "The inverse product, levelled off at small sizes", "Table II, row 6", A=_OFFSET),
    _entry(_UNSOLVED, "electrorheological", "(s + g)^alpha/(sg)^beta",
           "The family around the linear-chain kernel", "Table II, row 7",
           alpha=_power(1), beta=_power(0.5)),
    _entry(_UNSOLVED, "spouge", "A + B(s + g) + sg",
           "Spouge's mixture of the three basic kernels", "Table II, row 8",
           A=_OFFSET, B=Parameter(2, 0, 20, 0.1, "weight of the additive part")),
    _entry(_UNSOLVED, "berry", "(s - g)^2/(s + g) + A",
           "Falling drops that overtake each other; A > 0 is added so that monomers can merge",
           "Table II, row 9", A=Parameter(0.1, 0.01, 2, 0.01, "rate of equal sizes")),
    _entry(_UNSOLVED, "sum_of_powers", "(s^alpha + g^beta + g^alpha + s^beta)/2",
           "s^α + g^β, averaged with its mirror image to make it a rate", "Table II, row 10",
           alpha=_power(1), beta=_power(0.5)),
    _entry(_UNSOLVED, "fournier_laurencot", "(s^alpha + g^alpha)(s^-beta + g^-beta)",
           "Reach grows with size while mobility falls", "Table II, row 11",
           alpha=_power(0.5), beta=_power(0.25)),
    _entry(_UNSOLVED, "modulus", "(|s - g| + 1)^p",
           "Like sizes prefer each other for p = −1, and unlike sizes for p = 1",
           "Table II, row 12", p=_power(1, -1, 1)),

    _entry(_PLANETS, "planetesimal_early", "(s + g)^(2/3)",
           "Small planetesimals, which meet by their geometric cross-section", "Eq. (86)"),
    _entry(_PLANETS, "planetesimal_runaway", "(s + g)^(4/3)",
           "Large planetesimals, whose gravity pulls others in", "Eq. (87)"),
    _entry(_PLANETS, "planetesimal", "(s + g)^(2/3) + (s + g)^(4/3)/(2mu)^(2/3)",
           "Planetesimals, with gravity taking over above the mass μ", "Eq. (88)",
           mu=Parameter(60, 1, 300, 1, "mass at which gravity takes over")),

    _entry(_AEROSOLS, "continuum", _CONTINUUM,
           "Brownian spheres much larger than the gas's mean free path", "Eq. (90)"),
    _entry(_AEROSOLS, "free_molecular", _FREE_MOLECULAR,
           "Spheres that fly straight between collisions", "Eq. (91)"),
    _entry(_AEROSOLS, "transition", _TRANSITION,
           "Spheres between the continuum and free-molecular regimes", "Eqs. (92)–(95)",
           Kn=Parameter(5, 0.1, 50, 0.1, "the gas's mean free path over the monomer's radius"),
           q=Parameter(0.07, 0.01, 1, 0.01, "the monomer's slip-free D over its radius and speed"),
           A=Parameter(1.257, 1, 1.5, 0.001, "slip constant"),
           B=Parameter(0.4, 0, 1, 0.01, "slip constant"),
           C=Parameter(-1.1, -2, -0.1, 0.01, "slip constant")),
    _entry(_AEROSOLS, "transition_harmonic", f"1/(1/({_CONTINUUM}) + 1/(q {_FREE_MOLECULAR}))",
           "The transition regime, as a harmonic mean of its two limits", "Eq. (96)",
           q=Parameter(1, 0.05, 10, 0.05, "free-molecular over continuum prefactor")),

    _entry(_FIELDS, "dust_ballistic", "(s^0.9 + g^0.9)(1/s + 1/g)^(1/2)",
           "Small dust aggregates in the early solar system", "Eq. (B1)"),
    _entry(_FIELDS, "dust_diffusive", "(s^-0.91 + g^-0.91)(s^(1/d_f) + g^(1/d_f))",
           "Large dust aggregates, which diffuse", "Eq. (B2)", d_f=_FRACTAL),
    _entry(_FIELDS, "saturn_rings", "(sg)^mu",
           "Ice in Saturn's rings; μ = 1/12 and 1/3 have been studied", "Eq. (B3)",
           mu=Parameter(1 / 3, 0, 1, 1 / 60, "exponent")),
    _entry(_FIELDS, "protein",
           "(sg)^(1 - 1/d_f) (s^(1/d_f) + g^(1/d_f))(s^(-1/d_f) + g^(-1/d_f))",
           "Protein aggregates, such as those of antibodies", "Eq. (B4)", d_f=_FRACTAL),
    _entry(_FIELDS, "magnetorheological", "s^gamma + g^gamma",
           "Chains in a magnetic field", "Eq. (B5)", gamma=_power(-0.5, -2, 1)),
    _entry(_FIELDS, "fibrin", "(s + 1)(g + 1)",
           "Fibrin polymerising as blood clots", "Appendix B, polymer growth"),
    _entry(_FIELDS, "milk", "4 + 2(f - 2)(s + g) + (f - 2)^2 sg",
           "Casein micelles in curdling milk, with f sites each", "Eq. (B6)",
           f=Parameter(3, 2, 12, 1, "functional sites of a monomer")),
    _entry(_FIELDS, "soot", "(s^(1/d_f) + g^(1/d_f))^2 (1/s + 1/g)^(1/2)",
           "Fractal soot particles in the free-molecular regime", "Eq. (B7)", d_f=_FRACTAL),
    _entry(_FIELDS, "turbulent",
           "(s^(2/3) + g^(2/3))(s^(2/9) + g^(2/9))^(1/2) exp(-C (sg/(s + g))^(4/3))",
           "Drops in a stirred liquid, where two large ones rarely fuse", "Eq. (B8)",
           C=Parameter(1, 0, 2, 0.01, "resistance of the film between two drops")),

    _entry(_FLOWS, "laminar_shear", f"{_R}^3",
           "Spheres carried into each other by a smooth shear flow",
           "Smoluchowski, Z. Phys. Chem. 92, 129 (1917)"),
    _entry(_FLOWS, "differential_settling", _SETTLING,
           "Spheres that sink at Stokes' speed and overtake each other; A > 0 is added so that "
           "monomers can merge", "Horvai, Nazarenko and Stein, arXiv:0705.2618",
           A=Parameter(0.1, 0.01, 2, 0.01, "rate of equal sizes")),
    _entry(_FLOWS, "long", _LONG,
           "Cloud drops that collect smaller ones; m = 8 is for monomers of radius 25 μm",
           "Long, J. Atmos. Sci. 31, 1040 (1974)",
           m=Parameter(8, 1, 200, 1, "size of a drop of radius 50 μm")),
]
# fmt: on

ENTRIES = {str(entry.name): entry for entry in _ENTRIES}


@cache
def named(name: str) -> Kernel:
    """The catalogue's kernel, at its defaults."""
    entry = ENTRIES[name]
    # A default of 1/3 means a third.
    defaults = {n: exact_value(n, p.default).limit_denominator() for n, p in entry.ranges.items()}
    return Kernel(read(str(entry.formula), ["s", "g", *defaults]), defaults, entry)


def catalogue() -> dict[str, Kernel]:
    """Every kernel of the review, and those of shear, settling and cloud drops, by name.

    >>> K = catalogue()["linear_chain"]
    >>> K.formula, K.reference
    ('(1/s + 1/g)^alpha', 'Eq. (61)')
    """
    return {name: named(name) for name in ENTRIES}
