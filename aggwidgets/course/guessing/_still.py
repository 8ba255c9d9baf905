"""A guess with no kernel and no scripts: the question, with the answer folded."""

from base64 import b64encode
from itertools import pairwise

from ...plots._axis import Axis
from ...plots._chart import Chart
from ...plots._svg import escaped, rect, svg
from ...plots._theme import BLUE, PAPER, light
from ...plots.text._numbers import number
from ._kinds import ChoiceGuess, Guess, NumberGuess, SketchGuess


def plain(guess: Guess) -> str:
    """The question alone, since plain text has no folds."""
    return f"Guess first. {guess._question}{_options(guess)}"


def markdown(guess: Guess) -> str:
    """It uses only what JupyterLab keeps in a notebook that isn't trusted."""
    return (
        '<div style="border-left: 4px solid #CC79A7; padding: 2px 0 2px 12px">\n\n'
        f"**Guess first.** {guess._question}{_options(guess)}\n\n"
        "<details>\n<summary>Make your guess, then open the answer</summary>\n\n"
        f"{_answer(guess)}\n\n{guess._why}\n\n</details>\n\n</div>"
    )


def _options(guess: Guess) -> str:
    options = guess._options if isinstance(guess, ChoiceGuess) else []
    return "\n" * bool(options) + "".join(f"\n- {option}" for option in options)


def _answer(guess: Guess) -> str:
    if isinstance(guess, ChoiceGuess):
        return f"**The answer:** {guess._truth}"
    if isinstance(guess, NumberGuess):
        return f"**The answer:** {number(guess._truth)}"
    assert isinstance(guess, SketchGuess)
    return _picture(guess)


def _picture(guess: SketchGuess) -> str:
    x, y = guess._x, guess._truth
    gap = min(b - a for a, b in pairwise(x))
    margin = 0 if guess._curve else gap / 2
    across = Axis(guess._x_label, x[0] - margin, x[-1] + margin, whole=all(v % 1 == 0 for v in x))
    chart = Chart(across, Axis(guess._y_label, 0, guess._high), width=480, height=220)
    if guess._curve:
        chart.line(x, y, BLUE)
    else:
        chart.bars(x, y, BLUE, width=0.8 * gap)
    drawn = light(svg(rect(0, 0, 480, 220, PAPER), chart.group(), width=480, height=220, label=""))
    few = slice(None, None, -(-len(x) // 12))
    values = ", ".join(f"{number(b, 3)} at {a:g}" for a, b in zip(x[few], y[few], strict=True))
    source = b64encode(drawn.encode()).decode()
    return f'<img src="data:image/svg+xml;base64,{source}" alt="The answer: {escaped(values)}.">'
