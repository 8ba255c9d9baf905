"""What `compare` returns, and the conclusion that it draws."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from ..counting._state import State
from ..kernels._kernel import Kernel
from ..solvers._result import Result

# A wrong kernel is this many times as likely as the right one in at most 1 snapshot in 20.
DECISIVE_RATIO = 20
LEVEL = 0.05


@dataclass(frozen=True)
class Fit:
    """How well one kernel explains a snapshot.

    Attributes:
        log_likelihood: ln P(Ω) by Eq. (21).
        is_exact: True if Eq. (21) is exact for this kernel.
        within_sigma: the share with n_s in ⟨n_s⟩ ± σ_s, of the sizes seen or with ⟨n_s⟩ ≥ 1.
        p_value: how often the true process strays as far from its average. None with runs=0.
        prediction: `predict`'s result at the snapshot's N and t.
    """

    kernel: Kernel
    log_likelihood: float
    is_exact: bool
    within_sigma: float
    p_value: float | None
    prediction: Result = field(repr=False, compare=False)


class Comparison(Sequence[Fit]):
    """A Fit for each kernel, the most likely first. It comes from `compare`.

    Attributes:
        state, runs, seed: the snapshot, and what repeats its p-values.
        warnings: doubts about the snapshot itself, as sentences.
    """

    def __init__(
        self, state: State, fits: list[Fit], runs: int, seed: int, warnings: list[str]
    ) -> None:
        self.state, self.runs, self.seed, self.warnings = state, runs, seed, warnings
        # Rounded, so that kernels which differ by a factor keep the order they were given in.
        self._fits = sorted(fits, key=lambda fit: -round(fit.log_likelihood, 8))

    def __getitem__(self, index: Any) -> Any:
        return self._fits[index]

    def __len__(self) -> int:
        return len(self._fits)

    @property
    def tied(self) -> list[Fit]:
        """The first kernel, and those that it isn't at least 20 times as likely as."""
        least = self[0].log_likelihood - math.log(DECISIVE_RATIO)
        return [fit for fit in self if fit.log_likelihood >= least]

    @property
    def none_fits(self) -> bool:
        """True if every kernel has p ≤ 0.05, or can't make the snapshot at all."""
        return all(map(_is_rejected, self))

    @property
    def verdict(self) -> str:
        """The conclusion, in words."""
        best, tied = self[0], self.tied
        if self.state.t < 2 or self.state.k == 1:
            return (
                "The data can't tell kernels apart: this is the only state with "
                f"N = {self.state.N:,} and k = {self.state.k:,}."
            )
        if best.log_likelihood == -math.inf:
            return "None of the kernels fits: each forbids a merge that this snapshot needs."
        if len(self) == 1:
            outcome = "doesn't fit" if self.none_fits else "fits"
            tested = f"{best.kernel} {outcome}{_p_values([best])}."
            return tested if self.runs else "There is no other kernel to rank it against."
        if self.none_fits:
            return (
                f"None of the kernels fits: each has p ≤ {LEVEL}. {best.kernel} is only the least "
                "bad. Try other kernels or parameters, and check how the sizes were measured."
            )
        if len(tied) > 1:
            text = (
                f"The data can't tell {_names(tied)} apart: their likelihoods are within a factor "
                f"of {DECISIVE_RATIO}."
            )
        else:
            text = f"The data favour {best.kernel}: {_lead(best, self[1])}."
        if all(map(_is_rejected, tied)):
            others = [fit for fit in self if not _is_rejected(fit)]
            text += (
                f" But simulation rejects {_names(tied)}{_p_values(tied)} and not "
                f"{_names(others)}{_p_values(others)}, so don't rely on the ranking."
            )
        elif len(tied) == 1 and self.runs:
            text += f" It fits{_p_values(tied)}."
        return text

    def _heading(self) -> str:
        state = self.state
        time = "" if state.time is None else f" at time {state.time:g}"
        return f"N = {state.N:,}, k = {state.k:,}, t = {state.t:,}{time}"

    def _rows(self) -> list[list[str]]:
        return [["kernel", "ln P(Ω)", "Eq. (21) is", "within ±σ", "p-value"]] + [
            [
                str(fit.kernel),
                f"{fit.log_likelihood:z.2f}".replace("-", "−").replace("inf", "∞"),
                "exact" if fit.is_exact else "approximate",
                f"{fit.within_sigma:.0%}",
                "–" if fit.p_value is None else _p_text(fit.p_value),
            ]
            for fit in self
        ]

    def _legend(self) -> str:
        text = "A higher ln P(Ω) is better. ±σ is checked at each size that is seen or expected."
        if self.runs:
            text += (
                f" p-values are from {self.runs:,} runs of the true process (seed {self.seed}), "
                f"so the least is {_p_text(1 / (self.runs + 1))}."
            )
        return text

    def __repr__(self) -> str:
        rows = self._rows()
        width = max(len(row[0]) for row in rows)
        lines = [row[0].ljust(width) + "".join(f"{cell:>13}" for cell in row[1:]) for row in rows]
        return "\n".join([f"compare: {self._heading()}", *lines, self.verdict, *self.warnings])

    def _repr_html_(self) -> str:
        header, *rows = ([escape(cell) for cell in row] for row in self._rows())
        head = "".join(f'<th scope="col">{cell}</th>' for cell in header)
        body = "".join("<tr>" + "".join(f"<td>{c}</td>" for c in row) + "</tr>" for row in rows)
        doubts = "".join(f"<p>⚠ {escape(warning)}</p>" for warning in self.warnings)
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p>compare: {self._heading()}</p>'
            f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
            f"<p><strong>{escape(self.verdict)}</strong></p>{doubts}"
            f"<p><small>{self._legend()}</small></p></div>"
        )


def _is_rejected(fit: Fit) -> bool:
    return fit.log_likelihood == -math.inf or (fit.p_value is not None and fit.p_value <= LEVEL)


def _names(fits: list[Fit]) -> str:
    names = [str(fit.kernel) for fit in fits]
    *most, last = names if len(names) <= 4 else [*names[:3], f"{len(names) - 3} others"]
    return f"{', '.join(most)} and {last}" if most else last


def _p_text(p: float) -> str:
    return f"{p:.3f}" if p >= 0.001 else f"{p:.2g}"


def _p_values(fits: list[Fit]) -> str:
    """The p-value in brackets, if there is just one to give."""
    p = fits[0].p_value
    return f" (p = {_p_text(p)})" if len(fits) == 1 and p is not None else ""


def _lead(best: Fit, second: Fit) -> str:
    gap = best.log_likelihood - second.log_likelihood
    if gap == math.inf:
        return "no other kernel here can make this snapshot"
    ratio = "over a million" if gap > math.log(1e6) else f"{float(f'{math.exp(gap):.2g}'):,.0f}"
    by = "Eq. (21)" if best.is_exact and second.is_exact else "the approximation of Eq. (21)"
    return f"by {by}, it makes this snapshot {ratio} times as likely as {second.kernel} does"
