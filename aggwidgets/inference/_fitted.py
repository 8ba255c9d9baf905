"""What `fit` returns, and the conclusion that it draws."""

import math
from dataclasses import dataclass
from typing import Any

from ..counting._state import State
from ..formulas._arrays import Floats
from ..kernels._kernel import Kernel
from ._display import Tabulated, p_text
from ._goodness import LEVEL
from ._likelihood import log_text


@dataclass(frozen=True, repr=False, eq=False)
class Fitted(Tabulated):
    """The values of a kernel's parameters that make snapshots most likely. It comes from `fit`.

    Attributes:
        best, interval, ranges: by name, the best value, its 95% interval, and the range searched.
        kernel: the kernel with the best values.
        log_likelihood, stderr: the true ln P there, of all the snapshots, and its standard error.
        profile: by name, two arrays: the values tried, and the highest ln P with each.
        at_edge: the names whose best value is at an end of the range.
        undetermined: the names about which the data say nothing, or whose likelihood is
            unreliable near its peak. Their best values mean nothing.
        p_value: how often the best kernel strays as far from its average. None with runs=0.
        states, independent: the snapshots used, and whether their likelihoods were multiplied.
        runs, seed: what repeats the fit.
        warnings: reasons for doubt, as sentences.
    """

    best: dict[str, float]
    interval: dict[str, tuple[float, float]]
    ranges: dict[str, tuple[float, float]]
    kernel: Kernel
    log_likelihood: float
    stderr: float
    profile: dict[str, tuple[Floats, Floats]]
    at_edge: list[str]
    undetermined: list[str]
    p_value: float | None
    states: list[State]
    independent: bool
    runs: int
    seed: int
    warnings: list[str]
    _findings: list[str]

    @property
    def fits(self) -> bool | None:
        """Whether the best kernel has p > 0.05. None with runs=0."""
        return None if self.p_value is None else self.p_value > LEVEL

    @property
    def verdict(self) -> str:
        """The conclusion, in words."""
        if self.p_value is None:
            return " ".join(self._findings)
        p = f"(p = {p_text(self.p_value)})"
        if self.fits:
            return " ".join([*self._findings, f"The best kernel fits {p}."])
        refusal = (
            f"Even the best kernel doesn't fit {p}, so don't rely on these numbers. Try another "
            "kernel or a wider range, and check how the sizes were measured."
        )
        return " ".join([refusal, *self._findings])

    def _near_peak(self, name: str) -> tuple[Floats, Floats, tuple[float, float]]:
        """A profile, less the peak's height, and the part of the range that is worth drawing."""
        (x, value), (low, high) = self.profile[name], self.interval[name]
        margin = 0.4 * (high - low) or 0.01 * (x[-1] - x[0])
        return x, value - self.log_likelihood, (max(x[0], low - margin), min(x[-1], high + margin))

    def _columns(self) -> dict[str, list[Any]]:
        """The profiles as one table."""
        rows = [
            (name, x, value)
            for name, (xs, values) in self.profile.items()
            for x, value in zip(xs.tolist(), values.tolist(), strict=True)
        ]
        names = ("parameter", "value", "log_likelihood")
        return {name: [row[i] for row in rows] for i, name in enumerate(names)}

    def _heading(self) -> str:
        state, *others = self.states
        data = f"N = {state.N:,}, k = {state.k:,}, t = {state.t:,}"
        if others:
            samples = len({state._sample for state in self.states})
            source = "one system" if samples == 1 else f"{samples:,} samples"
            source = "separate experiments" if self.independent else source
            data = f"{len(self.states):,} snapshots of {source}"
        return f"fit: {self.kernel._label} on {data}"

    def _rows(self) -> list[list[str]]:
        rows = [["parameter", "best", "95% interval", "range searched"]]
        for name, (low, high) in self.interval.items():
            best = "–" if name in self.undetermined else number_text(self.best[name])
            spans = (low, high), self.ranges[name]
            rows.append([name, best, *(" to ".join(map(number_text, span)) for span in spans)])
        return rows

    def _legend(self) -> str:
        text = f"At the best values, ln P = {log_text(self.log_likelihood, self.stderr)}."
        if self.runs:
            text += (
                f" The p-value is from {self.runs:,} runs of the true process (seed {self.seed})."
            )
        return f"{text} aw.plot draws the profile."


def rounded(value: float, scale: float) -> float:
    """`value` to a hundredth of `scale` or better, and with two digits at least.

    >>> rounded(1.23456, 0.8), rounded(1234.56, 2000), rounded(0.00123, 5)
    (1.235, 1230.0, 0.0012)
    """
    return round(value, 2 - math.floor(math.log10(min(scale, 10 * abs(value))))) if value else 0.0


def number_text(value: float) -> str:
    return f"{value:.8g}".replace("-", "−")
