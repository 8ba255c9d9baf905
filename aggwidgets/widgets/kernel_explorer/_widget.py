"""KernelExplorer: a kernel's rates, exponents and ω_g, and the counting method's error."""

from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

import numpy as np
from ipywidgets import Widget

from ...formulas._arrays import Floats
from ...kernels._kernel import Kernel
from ...kernels._lookup import KernelLike
from ...plots._export import as_decimal
from ...plots.text._numbers import from_log
from ...solvers._error import Distance, error_over_t
from ...solvers._progress import Report
from ...solvers.scaling._portrait import LARGEST_G, Portrait, portrait
from .._base import Explorer
from .._controls import choice, row, slider, weights_choice
from .._kernel_picker import kernel_picker
from .._parts import Reveal, differs, opening
from .._recording import Film
from .._scene import Scene
from .._settings import Choice, KernelSetting, Whole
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
_COMPARE = " Compare the additive and product kernels: for which is the error 0 at every step?"


class KernelExplorer(Explorer):
    """K(s, g) as a heat map, its exponents and class, its ω_g, and the counting method's error.

    Args:
        kernel: a catalogue name, a formula, a function or a Kernel.
        N: the number of monomers, up to 70, at which `predict` is set against `solve`.
        s, g: the pair of sizes whose rate is worked out. A click on the heat map sets them.
        sizes: the heat map's sizes: "small" for 1 to 12, or "doubling" for 1, 2, 4, … 2,048.
        weights: "mended" to add the error with mended weights, which `.result` then holds.
        reveal: the parts that are open. A wrong name gets the list of right ones.

    `.result` is a dict of "exponents", "omega" and "error", from `aw.exponents`, `aw.omega` and
    `aw.error_over_t`. The error is None until it has been worked out: `.wait()` waits for it.
    """

    _PARTS: ClassVar = {
        "kernel": "kernel",
        "s": "one size",
        "g": "the other size",
        "sizes": "range of sizes",
        "N": "monomers",
        "weights": "mended weights",
        "definition": "definition",
        "rate": "one rate",
        "growth": "growth with size",
        "exponents": "exponents",
        "omega": "weights",
        "recursion": "weights' recursion",
        "error": "error",
    }
    _MAIN = "N"

    kernel = KernelSetting()
    weights = Choice("review", "mended")
    N = Whole(1, MAX_N)
    s = Whole(1, _LARGEST)
    g = Whole(1, _LARGEST)
    sizes = Choice(*_SIZES)

    def __init__(
        self,
        kernel: KernelLike = "continuum",
        N: int = 20,
        *,
        s: int = 2,
        g: int = 8,
        sizes: str = "small",
        weights: str = "review",
        reveal: Reveal = None,
    ) -> None:
        self._portrait: Portrait | None = None
        reveal = opening(
            reveal,
            ["kernel", "N", "rate", "error"],
            exponents=differs(sizes, "small"),
        )
        super().__init__(kernel=kernel, N=N, s=s, g=g, sizes=sizes, weights=weights, reveal=reveal)

    def _controls(self) -> Sequence[Widget]:
        end = _SIZES["small"][-1]
        ranges = {"small": "1 to 12", "doubling": "1, 2, 4, … 2,048"}
        return [
            kernel_picker(self._panel),
            row(
                slider(self._panel, "s", "size s", usual=end),
                slider(self._panel, "g", "size g", usual=end),
            ),
            row(
                choice(self._panel, "sizes", "heat map", ranges),
                slider(self._panel, "N", "monomers N"),
                weights_choice(self._panel),
            ),
        ]

    def _film(self) -> Film:
        if self._shows("error"):  # Beyond 50, each frame would take seconds.
            return Film("N", "monomers N", range(5, 51, 5))
        return Film("g", "size g", _SIZES[self.sizes])

    def _clicked(self, key: str) -> None:
        self.s, self.g = map(int, key.removeprefix("pair:").split())

    def _draw(self) -> Scene:
        K, N, pair, sizes = self.kernel, self.N, (self.s, self.g), _SIZES[self.sizes]
        log_rates = K.log_rates(np.array(sizes)[:, None], sizes)
        if self._portrait is None or self._portrait.kernel is not K:
            self._portrait = portrait(K)
        facts = self._portrait
        at_once = N <= _QUICK_N and not self._live  # Later, the controls are answered first.
        jobs = {
            weights: self._background(
                f"error, {weights}",
                (K, N),
                partial(_error, K, N, weights),
                label="Solving the true process",
                delay=0 if at_once else 0.1,
                patience=0.04 if at_once else 0,
            )
            for weights in dict.fromkeys(["review", self.weights])
        }
        errors = {weights: job.value for weights, job in jobs.items()}
        error = errors[self.weights]
        return Scene(
            result={"exponents": facts.exponents, "omega": facts.omega.copy(), "error": error},
            look=_LOOK[self.sizes]
            + self._prompts(**_TO_DO[self.sizes])
            + _COMPARE * (self._shows("kernel") and self._shows("error") and self.sizes == "small"),
            picture=kernel_picture(facts, sizes, log_rates, pair, N, errors, self.reveal),
            formula=kernel_formulas(facts, pair, N, errors, self.reveal),
            panel=definition(K) if self._shows("definition") else "",
            code=_code(facts, N if jobs[self.weights].error is None else None, self.weights),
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
    return dict(zip(("quantity", "s", "g", "t", "value"), zip(*rows, strict=True), strict=True))


def _rate(log: float) -> str:
    """K from ln K, to the digits that the logarithm keeps."""
    return f"{np.exp(log):.14g}" if abs(log) < 700 else f"{from_log(log):.10g}"
