"""KernelExplorer's settings, and their scene."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from ..._host import Report
from ...formulas._arrays import Floats
from ...kernels._kernel import Kernel
from ...plots._export import as_decimal, columns_of
from ...plots.text._numbers import from_log
from ...solvers._error import Distance, error_over_t
from ...solvers.scaling._portrait import LARGEST_G, Portrait, portrait
from .._jobs import Jobs, Pace
from .._scene import Scene
from .._settings import Drawing, Film, Settings, any_kernel, one_of, whole_number
from ._formulas import definition, kernel_formulas
from ._picture import kernel_picture

MAX_N = 70

_SIZES = {"small": list(range(1, 13)), "doubling": [2**i for i in range(12)]}
_LARGEST = _SIZES["doubling"][-1]
_QUICK_N = 25  # Up to here the error takes some 30 ms, and the first picture waits for it.

_LOOK = {
    "small": "Bright cells are the pairs of sizes that merge fastest.",
    "doubling": "Each step up a diagonal doubles both sizes.",
}
_TO_DO = {
    "small": {"rate": "Click one."},
    "doubling": {
        "exponents": r"For a homogeneous kernel that multiplies $K$ by $2^\lambda$, wherever you "
        "start: click along a diagonal to check."
    },
}
_COMPARE = "Compare the additive and product kernels: for which is the error 0 at every step?"


class KernelSettings(Settings):
    PARTS = Settings.parts(
        "kernel; s: one size; g: the other size; sizes: range of sizes; N; weights; definition; "
        "rate: one rate; growth: growth with size; exponents; omega: weights; "
        "recursion: weights' recursion; error"
    )
    MAIN = "N"

    kernel: Kernel = any_kernel()
    weights: str = one_of("review", "mended")
    N: int = whole_number(1, MAX_N)
    s: int = whole_number(1, _LARGEST)
    g: int = whole_number(1, _LARGEST)
    sizes: str = one_of(*_SIZES)

    def film(self) -> Film:
        if self.shows("error"):  # Beyond 50, each frame would take seconds.
            return Film("N", "monomers N", range(5, 51, 5))
        return Film("g", "size g", _SIZES[self.sizes])

    def clicked(self, key: str, on_screen: Drawing) -> Self:
        s, g = map(int, key.removeprefix("pair:").split())
        return self.changed(s=s, g=g)

    def draw(self, jobs: Jobs) -> Scene:
        K, N, pair, sizes = self.kernel, self.N, (self.s, self.g), _SIZES[self.sizes]
        log_rates = K.log_rates(np.array(sizes)[:, None], sizes)
        facts, pace = jobs.cached(portrait, K), Pace.QUICK if N <= _QUICK_N else Pace.SLOW
        answers = {
            weights: jobs.ask("Solving the true process", _error, K, N, weights, pace=pace)
            for weights in dict.fromkeys(["review", self.weights])
        }
        errors = {weights: answer.value for weights, answer in answers.items()}
        error = errors[self.weights]
        compare = _COMPARE if self.shows("error") and self.sizes == "small" else ""
        return Scene(
            result={"exponents": facts.exponents, "omega": facts.omega.copy(), "error": error},
            look=[_LOOK[self.sizes], *self.prompts(**_TO_DO[self.sizes], kernel=compare)],
            picture=kernel_picture(facts, sizes, log_rates, pair, N, errors, self.reveal),
            formula=kernel_formulas(facts, pair, N, errors, self.reveal),
            panel=definition(K) if self.shows("definition") else "",
            code=_code(facts, N if answers[self.weights].error is None else None, self.weights),
            columns=lambda: _columns(facts, sizes, log_rates, error),
            message=facts.fault,
        )


def _error(K: Kernel, N: int, weights: Any, progress: Report) -> Distance:
    return error_over_t(K, N, weights=weights, progress=progress)


def _code(facts: Portrait, N: int | None, weights: str) -> str:
    mended = ', weights="mended"' * (weights == "mended")
    precision = f", precision={facts.precision!r}".replace("'", '"') if facts.precision else ""
    return (
        f"K = {facts.kernel!r}\n"
        f"dict(exponents={'aw.exponents(K)' if facts.exponents else None}, "
        f"omega=aw.omega(K, {LARGEST_G}{precision}), "
        f"error={f'aw.error_over_t(K, N={N}{mended})' if N else None})"
    )


def _columns(
    facts: Portrait, sizes: Sequence[int], log_rates: Floats, error: Distance | None
) -> dict[str, Sequence[Any]]:
    """A row for each number in the picture."""
    rows: list[tuple[Any, ...]] = [
        ("K", sizes[i], sizes[j], "", _rate(log)) for (i, j), log in np.ndenumerate(log_rates)
    ]
    for s, alike, unlike in zip(facts.sizes.tolist(), facts.alike, facts.unlike, strict=True):
        rows += [("K", s, 2 * s, "", _rate(alike)), ("K", 1, s, "", _rate(unlike))]
    rows = list(dict.fromkeys(rows))
    rows += [("omega", "", g, "", as_decimal(w)) for g, w in enumerate(facts.omega[1:], 1)]
    if error is not None:
        for name in ("total_variation", "means"):
            rows += [
                (f"error_{name}", "", "", *at) for at in enumerate(getattr(error, name).tolist())
            ]
    return columns_of(("quantity", "s", "g", "t", "value"), rows)


def _rate(log: float) -> str:
    """K from ln K, to the digits that the logarithm keeps."""
    return f"{np.exp(log):.14g}" if abs(log) < 700 else f"{from_log(log):.10g}"
