"""Tables I–III, in Markdown, whose mathematics every notebook viewer typesets."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ...closed_forms._table import omega_latex
from ...kernels._catalogue import catalogue
from ...kernels._kernel import Kernel
from ...kernels._lookup import kernel
from ...plots.text._numbers import number
from ...solvers._error import error_over_t
from ...solvers.combinatorial._predict import omega, predict


class Table:
    """One of the review's tables. It shows itself as the last line of a notebook cell.

    Tables come from `table_1` to `table_3`. The constructor is private.

    Attributes:
        number, title: its number in the review, from 1, and its heading.
        data: the numbers that were worked out for it. The function that made it says which.
        markdown: the whole table with its notes, with mathematics between dollar signs.
    """

    def __init__(
        self,
        number: int,
        title: str,
        header: Sequence[str],
        rows: Iterable[Sequence[str]],
        notes: Sequence[str],
        data: Mapping[Any, Any],
    ) -> None:
        self.number, self.title, self.data = number, title, dict(data)
        lines = ("| " + " | ".join(row) + " |" for row in [header, [":--"] * len(header), *rows])
        self._body = "\n\n".join(["\n".join(lines), *notes]) + "\n"
        self.markdown = f"**{self!r}**\n\n{self._body}"

    def _files(self) -> dict[str, bytes]:
        return {".md": self.markdown.encode()}

    def __repr__(self) -> str:
        return f"After Table {'I' * self.number}: {self.title}"

    def _repr_markdown_(self) -> str:
        # A student hasn't the paper, so the table's number is left to the saved file.
        return f"**{self.title[0].upper()}{self.title[1:]}**\n\n{self._body}"


def _math(latex: str | None) -> str:
    if latex is None:
        return "–"
    # A bar would end the cell.
    latex = latex.replace(r"\left|", r"\lvert ").replace(r"\right|", r"\rvert ")
    return rf"${{\displaystyle {latex}}}$"  # The braces keep it on one line.


def _folded(*notes: str) -> list[str]:
    return ["<details>\n<summary>In the review</summary>", *notes, "</details>"]


def _kernel_cell(K: Kernel) -> str:
    return f"{_math(K.latex)}<br>`{K.name}`"


def _values(K: Kernel) -> str:
    symbols = {"alpha": "α", "beta": "β"}
    return ", ".join(f"{symbols.get(n, n)} = {float(v):g}" for n, v in K.parameters.items())


def _omegas_cell(K: Kernel, omegas: Iterable[Any]) -> str:
    listed = ", ".join(f"{w:.4g}" if isinstance(w, float) else str(w) for w in omegas)
    return f"{listed}<br>at {_values(K)}" if K.parameters else listed


_PLAIN = r"\frac{x_g}{g!\,(g-1)!}"
_BY_MASS = r"\frac{x_g}{(g-1)!^2}"
_SOLVED = {
    "constant": _PLAIN,
    "product": _BY_MASS,
    "additive": _PLAIN,
    "linear_chain": r"\frac{x_g}{g!\,(g-1)!\,g^\alpha}",
    "condensation": r"\frac{(g+A)\,x_g}{g!\,(g-1)!}",
    "constant_additive": _PLAIN,
    "disassortative": r"\frac{x_g}{g!\,(g-1)!\,g}",
    "modified_product": _BY_MASS,
}
_MEANS = (
    r"The review calls the unknown $y_g$, and adds $\langle n_s\rangle$ with no Bell polynomials "
    "for three kernels. The constant kernel, Eq. (42):",
    r"$$\langle n_s\rangle = k\,\frac{\binom{N-s-1}{k-2}}{\binom{N-1}{k-1}}$$",
    "The additive kernel, Eq. (59):",
    r"$$\langle n_s\rangle = \binom{N}{s} s^{s-1}\,"
    r"\frac{\binom{N-s-1}{k-2}(N-s)^{N-s-k+1}}{\binom{N-1}{k-1}N^{N-k}}$$",
    r"The linear-chain kernel, for $\alpha = 1$ only, in a form that equals Eq. (71):",
    r"$$\langle n_s\rangle = \binom{N}{s} s!\,s\,k\,"
    r"\frac{\sum_{j=0}^{k-1}(-1)^{k-1-j}\binom{k-1}{j}(j+k+N-s-2)_{N-s}}"
    r"{\sum_{j=0}^{k}(-1)^{k-j}\binom{k}{j}(j+k+N-1)_N}$$",
    r"Here $(a)_n = a(a-1)\cdots(a-n+1)$. The review prints $(j+k+N-2)_N$ in the numerator, and "
    r"gives the formula for any $\alpha$. At $N = 12$, $k = 4$, $s = 3$ that comes to 4928, where "
    "the mean is 56/65.",
)


def table_1() -> Table:
    """Table I: the eight solved kernels, with ω_g in closed form.

    `.data[name]` is ω_1, …, ω_5 by the recursion (31), as Fractions, at the default parameters.
    """
    data = {name: list(omega(name, 5, precision="rational")[1:]) for name in _SOLVED}
    rows = (
        [
            _kernel_cell(kernel(name)),
            _math(y),
            _math(omega_latex(name)),
            _omegas_cell(kernel(name), data[name]),
        ]
        for name, y in _SOLVED.items()
    )
    header = [
        r"$K\propto$",
        "Unknown $u_g$",
        r"$\omega_g = x_g/(g-1)!$",
        r"$\omega_1,\dots,\omega_5$",
    ]
    note = "The numbers come from running the recursion for $x_g$."
    return Table(1, "the solved kernels", header, rows, [note, *_folded(*_MEANS)], data)


_UNSOLVED: dict[str, tuple[str | None, str | None]] = {
    "inverse_sum_constant": (_PLAIN, None),
    "inverse_sum": (_PLAIN, r"z^2U'' + AzU' - AU = \tfrac12 U^2"),
    "power_of_sum": (_PLAIN, None),
    "power_condensation": (r"\frac{(g+A)^\alpha x_g}{g!\,(g-1)!}", None),
    "inverse_product": (r"\frac{x_g}{g!^2}", r"z^2U'' = \tfrac12 U^2"),
    "electrorheological": (r"\frac{x_g}{g!\,(g-1)!\,g^\beta}", None),
}


def table_2() -> Table:
    """Table II: twelve kernels that the review leaves unsolved, and their ω_g by the recursion.

    `.data[name]` is ω_1, …, ω_4 by the recursion (31), as floats, at the default parameters.
    """
    kernels = [K for K in catalogue().values() if K.reference.startswith("Table II,")]
    data = {str(K.name): omega(K, 4)[1:].tolist() for K in kernels}
    rows = (
        [_kernel_cell(K), *map(_math, _UNSOLVED.get(name, (None, None))), _omegas_cell(K, omegas)]
        for K, (name, omegas) in zip(kernels, data.items(), strict=True)
    )
    header = [r"$K\propto$", "Unknown $u_g$", "Equation for $U(z)$", r"$\omega_1,\dots,\omega_4$"]
    note = r"A dash marks where the method stops. The recursion gives $\omega_g$ all the same."
    in_print = _folded(
        "The review writes $y_g$ and $G$ for $u_g$ and $U$.",
        "Two rows are changed, to make them rates. The printed $(s-g)^2/(s+g)$ is 0 for two "
        r"monomers, so it gains $A > 0$. The printed $s^\alpha \pm g^\beta$ isn't symmetric, so "
        "its sum is averaged with its mirror image.",
        r"The review says that only $G = 0$ solves the two equations. The series $G = \sum_g y_g "
        r"z^g$ solves each: for $K = 1/(sg)$ it is $z + z^2/4 + z^3/24 + \dots$ What is missing is "
        r"a closed form, except that $1/(A+s+g)$ has $\omega_g = g!\,g/12^{g-1}$ at $A = 1$.",
    )
    return Table(2, "kernels that resist a closed form", header, rows, [note, *in_print], data)


_N, _TIMES = 40, (10, 20, 35)
_SUGGESTED = "Suggested as exact"
_PRECISION: list[tuple[str, list[dict[str, float]], str]] = [
    ("constant", [{}], "Exact"),
    ("product", [{}], "Approximate"),
    ("additive", [{}], _SUGGESTED),
    ("constant_additive", [{}], _SUGGESTED),
    ("linear_chain", [{"alpha": a} for a in (0.5, 1, 2)], "Approximate, better for small α"),
    ("condensation", [{"A": A} for A in (1, 10)], "Approximate, better for large A"),
    ("disassortative", [{}], "Approximate"),
    ("modified_product", [{}], "Approximate"),
]


def table_3() -> Table:
    """Table III: how precise the solved kernels are, with the errors measured at N = 40.

    `.data[K]`, for each Kernel K in the table, holds "is_exact", and as "error" the share of
    clusters that the prediction puts at the wrong size, at t = 10, 20 and 35.
    """
    rows, verdicts, data = [], [], {}
    for name, settings, verdict in _PRECISION:
        for i, parameters in enumerate(settings):
            K = kernel(name).with_parameters(**parameters)
            means = error_over_t(
                K, _N, last=_TIMES[-1], total_variation=False, progress=False
            ).means
            errors = {t: float(means[t]) for t in _TIMES}
            is_exact = predict(K, _N, _TIMES[-1], progress=False).is_exact
            data[K] = {"is_exact": is_exact, "error": errors}
            cells = ("0" if is_exact else f"{number(100 * error, 2)}%" for error in errors.values())
            formula = "" if i else _math(K.latex)
            rows.append([formula, "any A" if is_exact and K.parameters else _values(K), *cells])
        verdicts.append(f"- `{name}`: {verdict}.")
    header = [r"$K\propto$", "Parameter", *(f"Error, $t = {t}$" for t in _TIMES)]
    notes = [
        f"Each error is the share of misplaced clusters at $N = {_N}$, against the true process.",
        *_folded(
            "Table III has no measured errors. Its verdicts are these.",
            "\n".join(verdicts),
            "Where it suggests exactness, that holds. For $K = A + B(s+g)$ every state of one "
            "step has the same total rate, so Eq. (21) is the true probability.",
        ),
    ]
    return Table(3, "the precision of the solved kernels", header, rows, notes, data)
