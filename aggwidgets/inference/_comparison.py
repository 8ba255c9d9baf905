"""What `compare` returns, and the conclusion that it draws."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ..counting._state import State
from ..kernels._kernel import Kernel
from ..solvers._result import Result
from ._display import Tabulated, listed, p_text
from ._goodness import LEVEL
from ._likelihood import LogLikelihood, allowance, log_text

# A wrong kernel is this many times as likely as the right one in at most 1 snapshot in 20.
DECISIVE_RATIO = 20


@dataclass(frozen=True)
class Fit:
    """How well one kernel explains a snapshot.

    Attributes:
        true_log_likelihood: ln P(Ω) of the true process, or None where that is out of reach.
        stderr: its standard error, which is 0 where it is exact.
        log_likelihood: ln P(Ω) by the counting method, Eq. (21).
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
    true_log_likelihood: float | None = None
    stderr: float = 0.0


class Comparison(Tabulated, Sequence[Fit]):
    """A Fit for each kernel, the most likely first. It comes from `compare`.

    Attributes:
        state, runs, seed: the snapshot, and what repeats its estimates and p-values.
        likelihood: "true" or "review", whichever set the order.
        warnings: doubts about the snapshot, or about the order, as sentences.
    """

    likelihood = "review"  # For a pickle from before there was a choice.

    def __init__(
        self,
        state: State,
        fits: list[Fit],
        runs: int,
        seed: int,
        warnings: list[str],
        likelihood: str,
    ) -> None:
        self.state, self.runs, self.seed, self.warnings = state, runs, seed, warnings
        self.likelihood = likelihood
        # Rounded, so that kernels which differ by a factor keep the order they were given in.
        self._fits = sorted(fits, key=lambda fit: -round(self._score(fit).value, 8))

    def __getitem__(self, index: Any) -> Any:
        return self._fits[index]

    def __len__(self) -> int:
        return len(self._fits)

    def _score(self, fit: Fit) -> LogLikelihood:
        if self.likelihood == "review" or fit.true_log_likelihood is None:
            return LogLikelihood(fit.log_likelihood)
        return LogLikelihood(fit.true_log_likelihood, fit.stderr)

    @property
    def tied(self) -> list[Fit]:
        """The first kernel, and those that it isn't surely 20 times as likely as.

        Where either likelihood is unreliable, only its p-value can rule a kernel out.
        """
        return [fit for fit in self if fit is self[0] or not self._is_beaten(fit)]

    def _is_beaten(self, fit: Fit) -> bool:
        best, e = self._score(self[0]), self._score(fit)
        if not (best.is_reliable and e.is_reliable):
            return _is_rejected(fit)
        highest = e.value + allowance(math.hypot(e.stderr, best.stderr))
        return highest < best.value - math.log(DECISIVE_RATIO)

    @property
    def none_fits(self) -> bool:
        """True if every kernel has p ≤ 0.05, or can't make the snapshot at all."""
        return all(map(_is_rejected, self))

    @property
    def verdict(self) -> str:
        """The conclusion, in words."""
        best = self[0]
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
            least_bad = "" if self._unsure else f" {best.kernel} is only the least bad."
            return (
                f"None of the kernels fits: each has p ≤ {LEVEL}.{least_bad} "
                "Try other kernels or parameters, and check how the sizes were measured."
            )
        if self._unsure and (len(self.tied) == 1 or any(fit in self._unsure for fit in self.tied)):
            return self._without_a_winner()
        return " ".join(filter(None, [self._ranking(), self._testing(), self._caution()]))

    @property
    def _unsure(self) -> list[Fit]:
        return [fit for fit in self if not self._score(fit).is_reliable]

    def _without_a_winner(self) -> str:
        text = (
            f"The likelihoods name no winner, since that of {_names(self._unsure)} may be too low."
        )
        if not self.runs:
            return f"{text} Ask for p-values, with runs=."
        rejected = list(filter(_is_rejected, self))
        others = [fit for fit in self if not _is_rejected(fit)]
        if not rejected:
            return f"{text} Simulation rejects none of the kernels."
        return (
            f"{text} Simulation rejects {_names(rejected)}{_p_values(rejected)} and not "
            f"{_names(others)}{_p_values(others)}."
        )

    def _ranking(self) -> str:
        tied, by = self.tied, ""
        if self._is_approximate:
            by = "by the counting method, Eq. (21), "
        gaps = [self._score(self[0]).value - self._score(fit).value for fit in self]
        if len(tied) > 1:
            if gaps[self.index(tied[-1])] > math.log(DECISIVE_RATIO):
                return (
                    f"This ranking can't tell {_names(tied)} apart: given their errors, their "
                    f"likelihoods may be within a factor of {DECISIVE_RATIO}."
                )
            return (
                f"The data can't tell {_names(tied)} apart: {by}their likelihoods are within a "
                f"factor of {DECISIVE_RATIO}."
            )
        lead = "no other kernel here can make this snapshot"
        if gaps[1] < math.inf:
            lead = f"{by}it makes this snapshot {_ratio(gaps[1])} times as likely as "
            lead += f"{self[1].kernel} does"
        return f"The data favour {self[0].kernel}: {lead}."

    def _testing(self) -> str:
        tied = self.tied
        rejected = list(filter(_is_rejected, tied))
        if len(rejected) == len(tied):
            others = [fit for fit in self if not _is_rejected(fit)]
            return (
                f"But simulation rejects {_names(tied)}{_p_values(tied)} and not "
                f"{_names(others)}{_p_values(others)}, so don't rely on the ranking."
            )
        if rejected:
            return f"Of these, simulation rejects {_names(rejected)}{_p_values(rejected)}."
        return f"It fits{_p_values(tied)}." if len(tied) == 1 and self.runs else ""

    def _caution(self) -> str:
        if not self._is_approximate:
            return ""
        if any(fit.true_log_likelihood is None for fit in self):
            advice = "trust the p-values more" if self.runs else "ask for p-values, with runs="
            return f"That method is only an approximation here, and can be far off: {advice}."
        first = Comparison(self.state, self._fits, 0, self.seed, [], "true")[0]
        if first is self[0]:
            return ""
        return f"That method is only an approximation: in truth, {first.kernel} comes first."

    @property
    def _is_approximate(self) -> bool:
        return self.likelihood == "review" and not all(fit.is_exact for fit in self)

    def _heading(self) -> str:
        state = self.state
        time = "" if state.time is None else f" at time {state.time:g}"
        return f"compare: N = {state.N:,}, k = {state.k:,}, t = {state.t:,}{time}"

    def _rows(self) -> list[list[str]]:
        return [["kernel", "ln P(Ω)", "by counting", "within ±σ", "p-value"]] + [
            [
                str(fit.kernel),
                "–" if (true := fit.true_log_likelihood) is None else log_text(true, fit.stderr),
                ("" if fit.is_exact else "≈ ") + log_text(fit.log_likelihood),
                f"{fit.within_sigma:.0%}",
                "–" if fit.p_value is None else p_text(fit.p_value),
            ]
            for fit in self
        ]

    def _legend(self) -> str:
        text = (
            "A higher ln P(Ω) is better. The counting method gives the next two columns, with ≈ "
            "where it isn't exact. ±σ is checked at each size that is seen or expected."
        )
        if self.runs:
            text += (
                f" p-values are from {self.runs:,} runs of the true process (seed {self.seed}), "
                f"so the least is {p_text(1 / (self.runs + 1))}."
            )
        return text


def _is_rejected(fit: Fit) -> bool:
    return fit.log_likelihood == -math.inf or (fit.p_value is not None and fit.p_value <= LEVEL)


def _names(fits: list[Fit]) -> str:
    return listed([str(fit.kernel) for fit in fits])


def _p_values(fits: list[Fit]) -> str:
    """The p-value in brackets, if there is just one to give."""
    p = fits[0].p_value
    return f" (p = {p_text(p)})" if len(fits) == 1 and p is not None else ""


def _ratio(gap: float) -> str:
    return "over a million" if gap > math.log(1e6) else f"{float(f'{math.exp(gap):.2g}'):,.0f}"
