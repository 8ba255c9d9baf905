"""Partial Bell polynomials, Eq. (A1), in whatever arithmetic their arguments have."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from math import comb, isfinite, prod
from numbers import Integral, Rational, Real
from typing import Any

from .._checks import shown, whole
from .._errors import InputError, OutOfReachError
from .._precision import context
from ._partitions import count_partitions
from ._states import count_states, states

MAX_T = 1_000
MAX_N = 10**9
MAX_TERMS = 20_000
# Products times the bits in each: about ten seconds.
MAX_EXACT_WORK = 10**10


def bell(N: int, k: int, x: Iterable[Any] | Callable[[int], Any]) -> Any:
    """The partial Bell polynomial B_{N,k}(x_1, …, x_{N−k+1}), Eq. (A1).

    `x` is a list that starts at x_1 (values past x_{N−k+1} play no part), or a function of g.
    Ints and Fractions give an exact answer, floats a float, mpf an mpf of the same precision, and
    SymPy expressions an expanded polynomial.

    >>> bell(6, 3, [1, 1, 1, 1]), bell(6, 3, lambda g: Fraction(1, g))
    (90, Fraction(125, 8))
    >>> import sympy
    >>> bell(6, 3, sympy.symbols("x1:5"))
    15*x1**2*x4 + 60*x1*x2*x3 + 15*x2**3
    """
    N, k = whole("N", N), whole("k", k)
    if k == 0 or k > N:
        return int(k == N)
    if N - k > MAX_T or N > MAX_N:
        raise _out_of_reach(N, k, f"keep N − k within {MAX_T:,}, and N within {MAX_N:,}")
    values = _arguments(x, N - k + 1)
    if any(map(_is_symbolic, values)):
        return _symbolic(N, k, values)
    if all(isinstance(value, int | Fraction) for value in values):
        return _exact(N, k, values)
    return _rounded(N, k, values)


def _out_of_reach(N: int, k: int, way_out: str) -> OutOfReachError:
    return OutOfReachError(
        f"The Bell polynomial for N = {shown(N)}, k = {shown(k)} would take too long: {way_out}."
    )


def _is_symbolic(value: Any) -> bool:
    # Whoever holds a SymPy object has imported SymPy, so we never need to.
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Expr)


def _arguments(x: Any, needed: int) -> list[Any]:
    """x_1..x_needed, with NumPy's integers (which overflow) turned into Python's."""
    if isinstance(x, Iterable) and not isinstance(x, str | bytes | Mapping | Set):
        given = list(islice(x, needed))
    elif callable(x) and not _is_symbolic(x):
        given = [x(g) for g in range(1, needed + 1)]
    else:
        raise InputError(f"x = {shown(x)} won't do: give a list [x_1, x_2, …], or a function of g.")
    if len(given) < needed:
        raise InputError(
            f"x = {shown(given)} is too short: the largest cluster has N − k + 1 = {needed} "
            f"monomers, so give x_1 to x_{needed}."
        )
    values: list[Any] = []
    for g, value in enumerate(given, 1):
        if _is_symbolic(value) or hasattr(value, "_mpf_"):
            values.append(value)
        elif isinstance(value, Integral):
            values.append(int(value))
        elif isinstance(value, Rational):
            values.append(Fraction(int(value.numerator), int(value.denominator)))
        elif isinstance(value, Real | Decimal) and isfinite(value):
            values.append(Fraction(value) if isinstance(value, Decimal) else float(value))
        else:
            raise InputError(
                f"x_{g} = {shown(value)} won't do: give a finite real number or a SymPy expression."
            )
    return values


def _exact(N: int, k: int, values: list[Any]) -> int | Fraction:
    """Only (N − k)²/2 products, whatever k is, where Eq. (A14) needs k times as many.

    With Y = Σ x_g z^g/g!, the series P = Y^k/k! = Σ B_{n,k} z^n/n! obeys Y P′ = k Y′ P. Comparing
    coefficients gives each B_{n,k} from those before it.
    """
    integers = all(isinstance(value, int) for value in values)
    x = [0, *values]
    m = next((g for g, value in enumerate(x) if value), N + 1)  # The smallest size allowed.
    if k * m > N:
        return 0 if integers else Fraction(0)
    t = N - k * m
    bits = k * (_bits(x[m]) - 1) + t * N.bit_length() + max(map(_bits, values))
    if bits * (t * t + 1_000) * (1 if integers else 10) > MAX_EXACT_WORK:
        raise _out_of_reach(N, k, "try a smaller N, or give x as mpmath numbers")
    B = {k * m: count_partitions({m: k}) * x[m] ** k}
    for n in range(k * m + 1, N + 1):
        total, choices = 0, comb(n + m, m)
        for g in range(m + 1, n + m - k * m + 1):
            choices = choices * (n + m - g + 1) // g
            total += choices * ((k + 1) * g - n - m) * x[g] * B[n + m - g]
        divisor = comb(n + m, m) * (n - k * m) * x[m]
        B[n] = total // divisor if integers else Fraction(total) / divisor
    return B[N] if integers else Fraction(B[N])


def _bits(value: int | Fraction) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length() - 1


def _rounded(N: int, k: int, values: list[Any]) -> Any:
    """N!/k! [z^N] Y^k by repeated squaring, which unlike `_exact` never subtracts."""
    contexts = [value.context for value in values if hasattr(value, "_mpf_")]
    finest = max(contexts, key=lambda given: given.dps, default=None)
    ctx = context(25 + (finest.dps if finest else 15))
    y = [ctx.convert(value) / ctx.factorial(g) for g, value in enumerate(values, 1)]

    def times(a: list[Any], b: list[Any]) -> list[Any]:
        return [ctx.fdot(a[: n + 1], b[n::-1]) for n in range(len(a))]

    power = y
    for bit in f"{k:b}"[1:]:
        power = times(power, power)
        if bit == "1":
            power = times(power, y)
    result = power[-1] * ctx.factorial(N) / ctx.factorial(k)
    if finest:
        return finest.mpf(result)
    if result and not sys.float_info.min <= abs(result) <= sys.float_info.max:
        raise OutOfReachError(
            f"The Bell polynomial for N = {N}, k = {k} is {ctx.nstr(result, 3)}, which a float "
            "can't hold: give x as ints, Fractions or mpmath numbers."
        )
    return float(result)


def _symbolic(N: int, k: int, values: list[Any]) -> Any:
    """Eq. (A1) term by term, in a sparse polynomial ring, which is far faster than `expand`."""
    sympy = sys.modules["sympy"]
    values = [sympy.sympify(value, strict=True) for value in values]
    if all(value.is_Rational for value in values):
        numbers = [v.p if v.q == 1 else Fraction(v.p, v.q) for v in values]
        return sympy.Rational(_exact(N, k, numbers))
    if count_states(N, k) > MAX_TERMS:
        way_out = f"with symbols it has over {MAX_TERMS:,} terms, so try numbers or a smaller N"
        raise _out_of_reach(N, k, way_out)
    ring, x = sympy.sring(values)
    coefficients: Counter[tuple[int, ...]] = Counter()
    for state in states(N, k):
        term = prod((x[g - 1] ** n for g, n in state.counts.items()), start=ring.one)
        coefficients.update(dict(term * count_partitions(state)))
    return ring.from_dict(coefficients).as_expr()
