"""A guess with no kernel and no scripts: the question, with the answer folded until it is made."""

from base64 import b64encode
from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Any

from ..._errors import InputError
from ...plots._axis import Axis
from ...plots._chart import Chart
from ...plots._svg import escaped, rect, svg
from ...plots._theme import BLUE, ORANGE, PAPER, light
from ...plots.text._numbers import number
from .. import exercises
from ._kinds import ChoiceGuess, Guess, NumberGuess, SketchGuess

_KEY = "aggwidgets"  # In the output's metadata.
_VERSION = 1


def plain(guess: Guess) -> str:
    """The question alone, since plain text has no folds."""
    return f"Guess first. {guess._question}{_options(guess)}"


def metadata(name: str, truth: Any) -> dict[str, Any]:
    """What is stored with a still, so that it can be drawn anew without working out the truth."""
    return {_KEY: {"version": _VERSION, "guess": name, "truth": truth}}


def redrawn(stored: Mapping[str, Any], made: Mapping[str, Any]) -> str | None:
    """The still of the output whose metadata is `stored`, if it is one of the guesses `made`."""
    with suppress(LookupError, TypeError, InputError):  # The question may since have changed.
        about = stored[_KEY]
        if about["version"] == _VERSION:
            mine, guess = made[about["guess"]], exercises.by_name("GUESSES")[about["guess"]]
            return markdown(guess, guess._checked(about["truth"]), guess._checked(mine))
    return None


def markdown(guess: Guess, truth: Any, mine: Any = None) -> str:
    """It uses only what JupyterLab keeps in a notebook that isn't trusted."""
    answer = f"{_answer(guess, truth, mine)}\n\n{guess._why}"
    if mine is None:
        how = "Run this cell to make your guess. Or make it in your head, and open the answer here"
        answer = f"<details>\n<summary>{how}</summary>\n\n{answer}\n\n</details>"
    return (
        '<div style="border-left: 4px solid #CC79A7; padding: 2px 0 2px 12px">\n\n'
        f"**{'Guess first' if mine is None else 'You have guessed'}.** "
        f"{guess._question}{_options(guess)}\n\n{answer}\n\n</div>"
    )


def _options(guess: Guess) -> str:
    options = guess._options if isinstance(guess, ChoiceGuess) else []
    return "\n" * bool(options) + "".join(f"\n- {option}" for option in options)


def _answer(guess: Guess, truth: Any, mine: Any) -> str:
    if isinstance(guess, SketchGuess):
        return _picture(guess, truth, mine)
    written = number if isinstance(guess, NumberGuess) else str
    answer = f"**The answer:** {written(truth)}"
    return answer if mine is None else f"**Your guess:** {written(mine)}\n\n{answer}"


def _picture(guess: SketchGuess, y: list[float], mine: list[float] | None) -> str:
    x = guess._x
    gap = min(b - a for a, b in pairwise(x))
    margin = 0 if guess._curve else gap / 2
    across = Axis(guess._x_label, x[0] - margin, x[-1] + margin, whole=all(v % 1 == 0 for v in x))
    chart = Chart(across, Axis(guess._y_label, 0, guess._high), width=480, height=220)
    label = "the truth" if mine else ""
    if guess._curve:
        chart.line(x, y, BLUE, label=label)
    else:
        chart.bars(x, y, BLUE, width=0.8 * gap, label=label)
    if mine:
        chart.points(x, mine, ORANGE, label="your guess")
    drawn = light(svg(rect(0, 0, 480, 220, PAPER), chart.group(), width=480, height=220, label=""))
    few = slice(None, None, -(-len(x) // 12))
    values = ", ".join(f"{number(b, 3)} at {a:g}" for a, b in zip(x[few], y[few], strict=True))
    source = b64encode(drawn.encode()).decode()
    return f'<img src="data:image/svg+xml;base64,{source}" alt="The answer: {escaped(values)}.">'
