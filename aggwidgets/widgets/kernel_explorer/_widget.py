"""KernelExplorer: a kernel's rates, exponents and ω_g, and how good the theory is for it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from ipywidgets import Widget

from ...formulas._arrays import Floats
from ...kernels._lookup import KernelLike
from ...plots._export import as_decimal
from ...plots.text._numbers import from_log
from ...solvers._error import Distance, error_over_t
from ...solvers.scaling._portrait import LARGEST_G, Portrait, portrait
from .._base import Explorer
from .._controls import choice, row, slider
from .._kernel_picker import kernel_picker
from .._scene import Scene
from .._settings import Choice, KernelSetting, Whole
from ._formulas import definition, kernel_formulas
from ._picture import kernel_picture

MAX_N = 70

_SIZES = {"small": list(range(1, 13)), "doubling": [2**i for i in range(12)]}
_LARGEST = _SIZES["doubling"][-1]
_QUICK_N = 25  # Up to here the error takes some 30 ms, and the first picture waits for it.

_LOOK = {
    "small": "Bright cells are the pairs that merge fastest: click one. Then compare the additive "
    "and product kernels: for which is the theory's error 0 at every $t$?",
    "doubling": "Each step up a diagonal doubles both sizes. For a homogeneous kernel that "
    r"multiplies $K$ by $2^\lambda$, wherever you start: click along a diagonal to check.",
}


class KernelExplorer(Explorer):
    """K(s, g) as a heat map, its exponents and class, its ω_g, and the theory's error against t.

    Args:
        kernel: a catalogue name, a formula, a function or a Kernel.
        N: the number of monomers, up to 70, at which `predict` is set against `solve`.
        s, g: the pair of sizes whose rate is worked out. A click on the heat map sets them.
        sizes: the heat map's sizes: "small" for 1 to 12, or "doubling" for 1, 2, 4, … 2,048.

    `.result` is a dict of "exponents", "omega" and "error", from `aw.exponents`, `aw.omega` and
    `aw.error_over_t`. The error is None until it has been worked out: `.wait()` waits for it.
    """

    kernel = KernelSetting()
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
    ) -> None:
        self._portrait: Portrait | None = None
        super().__init__(kernel=kernel, N=N, s=s, g=g, sizes=sizes)

    def _controls(self) -> Sequence[Widget]:
        end = _SIZES["small"][-1]
        ranges = {"small": "1 to 12", "doubling": "1, 2, 4, … 2,048"}
        return [
            kernel_picker(self),
            row(slider(self, "s", "size s", usual=end), slider(self, "g", "size g", usual=end)),
            row(choice(self, "sizes", "heat map", ranges), slider(self, "N", "monomers N")),
        ]

    def _clicked(self, key: str) -> None:
        self.s, self.g = map(int, key.removeprefix("pair:").split())

    def _draw(self) -> Scene:
        K, N, pair, sizes = self.kernel, self.N, (self.s, self.g), _SIZES[self.sizes]
        log_rates = K.log_rates(np.array(sizes)[:, None], sizes)
        if self._portrait is None or self._portrait.kernel is not K:
            self._portrait = portrait(K)
        facts = self._portrait
        at_once = N <= _QUICK_N and not self._live  # Later, the controls are answered first.
        job = self._background(
            "error",
            (K, N),
            lambda progress: error_over_t(K, N, progress=progress),
            label="Solving the true process",
            delay=0 if at_once else 0.1,
            patience=0.04 if at_once else 0,
        )
        error = job.value
        return Scene(
            result={"exponents": facts.exponents, "omega": facts.omega.copy(), "error": error},
            look=_LOOK[self.sizes],
            picture=kernel_picture(facts, sizes, log_rates, pair, N, error),
            formula=kernel_formulas(facts, pair, N, error),
            panel=definition(K),
            code=_code(facts, N if job.error is None else None),
            columns=lambda: _columns(facts, sizes, log_rates, error),
            message=facts.fault,
        )


def _code(facts: Portrait, N: int | None) -> str:
    precision = f", precision={facts.precision!r}".replace("'", '"') if facts.precision else ""
    return (
        f"K = {facts.kernel!r}\n"
        f"dict(exponents={'aw.exponents(K)' if facts.exponents else None}, "
        f"omega=aw.omega(K, {LARGEST_G}{precision}), "
        f"error={f'aw.error_over_t(K, N={N})' if N else None})"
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
