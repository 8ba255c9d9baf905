"""What SnapshotComparer says beside and under its picture, as HTML."""

from collections.abc import Collection

from ...counting._state import State
from ...inference._comparison import Comparison, Fit
from ...inference._fitted import Fitted
from ...inference._likelihood import log_text
from ...kernels._kernel import Kernel
from ...kernels._parameters import value_text
from ...plots._svg import escaped, tag
from ...plots.text import _html
from ...plots.text._numbers import from_log, number_latex

_PENDING = "…"


def _name(K: Kernel, most: int) -> str:
    values = ", ".join(map(value_text, K.parameters.values()))
    name = str(K) if len(str(K)) <= most or not values else f"{K._label} ({values})"
    return escaped(name if len(name) <= most else f"{name[: most - 1]}…")


def _keep_button(i: int, K: Kernel) -> str:
    return _html.button(f"keep:{i}", "Keep", label=f"Keep {K} in the ranking")


def note(words: str) -> str:
    return tag("p", escaped(words), class_="aw-note", style="overflow-wrap:anywhere")


def ranking_table(
    ranking: Comparison, drawn: Kernel, kept: Collection[Kernel], *, is_done: bool
) -> str:
    """A row for each kernel, with a button that draws it."""
    rows = []
    for i, (fit, cells) in enumerate(zip(ranking, ranking._rows()[1:], strict=True)):
        name = tag("span", _name(fit.kernel, 24), title=str(fit.kernel))
        draw = _html.button(f"draw:{i}", name, pressed=fit.kernel == drawn)
        if fit.kernel not in kept:
            draw += tag("div", _keep_button(i, fit.kernel))
        score = ranking._score(fit)
        value = log_text(score.value, score.stderr if score.stderr > 0.1 else 0, digits=1)
        value = f"≈ {value}" if ranking.likelihood == "review" and not fit.is_exact else value
        value = value if score.is_reliable else f"≥ {value}"
        rows.append([draw, *((value, cells[-1]) if is_done else (_PENDING, _PENDING))])
    table = _html.table(["kernel", "ln P", "p"], rows)
    return tag("div", table, class_="aw-pans")


def verdict(ranking: Comparison, number: int, *, is_done: bool) -> str:
    words = escaped(ranking.verdict) if is_done else "The kernels aren't ranked yet."
    return tag("p", tag("strong", f"Snapshot {number:,}. "), words, style="min-height:5.8em")


def numbers_table(ranking: Comparison, kept: Collection[Kernel]) -> str:
    """All of `compare`'s columns, and buttons that edit the list of kernels."""
    header, *cells = ranking._rows()
    rows = []
    for i, (fit, (name, *numbers)) in enumerate(zip(ranking, cells, strict=True)):
        if fit.kernel in kept:
            edit = _html.button(f"remove:{i}", "×", label=f"Remove {name}", disabled=len(kept) == 1)
        else:
            edit = _keep_button(i, fit.kernel)
        rows.append([_name(fit.kernel, 34), *numbers, edit])
    table = _html.table([*header, "edit"], rows)
    return tag("div", table, class_="aw-pans") + note(ranking._legend())


def formula(state: State, fit: Fit) -> str:
    N, k, t = map(number_latex, (state.N, state.k, state.t))
    factors = [rf"\frac{{y_{{{g}}}^{{{n}}}}}{{{n}!}}" for g, n in state.counts.items()]
    if len(factors) > 3:
        factors[2:-1] = [r"\cdots"]
    parts = [
        _html.equation("t = N - k", f"= {N} - {k}", f"= {t}", note="Eq. (2)"),
        _html.equation(
            r"P(\Omega) = \frac{N!}{B_{N,k}} \prod_g \frac{y_g^{n_g}}{n_g!}",
            rf"= \frac{{{N}!}}{{B_{{{state.N},{state.k}}}}}",
            *factors,
            rf"\approx {number_latex(from_log(fit.log_likelihood), 3)}",
            note="The counting method, Eq. (21), for the kernel that is drawn",
        ),
    ]
    if not fit.is_exact and fit.true_log_likelihood is not None:
        parts.append(
            _html.equation(
                r"P(\Omega) = W(\Omega) \left\langle \prod_j \frac{1}{R(\Omega_j)} \right\rangle",
                rf"\approx {number_latex(from_log(fit.true_log_likelihood), 2)}",
                note="The true process: the mean is over the ways to this state",
            )
        )
    return "".join(parts)


def fit_summary(fitted: Fitted) -> str:
    header, *rows = ([escaped(cell) for cell in row[:3]] for row in fitted._rows())
    is_useless = len(fitted.undetermined) == len(fitted.best)
    buttons = (
        _html.button("use", "Rank the best kernel", disabled=is_useless),
        _html.button("fit:off", "Back"),
    )
    words = tag("p", escaped(fitted.verdict), style="margin-top:8px")
    return _html.table(header, rows) + tag("div", buttons, class_="aw-group") + words
