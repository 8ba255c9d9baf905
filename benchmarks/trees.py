"""The kernel's time to answer a click in the widgets that draw trees."""

from functools import partial
from itertools import cycle
from typing import Any

from ._harness import Measured, Row, timed


def clicks(name: str, keys: list[str], **settings: Any) -> Measured:
    """The answer is whether each click changed the picture."""
    import aggwidgets as aw

    stage, in_turn = getattr(aw, name)(**settings)._session.stage, cycle(keys)

    def click() -> bool:
        before = stage.html
        stage.click(next(in_turn))
        return bool(stage.html != before)

    return timed(click, repeats=15)


def row(case: str, name: str, keys: list[str], **settings: Any) -> Row:
    work = f"`{name}`, {case}: a click, in the kernel"
    return Row(work, partial(clicks, name, keys, **settings), seconds=0.1, check=bool)


TREES = "GrowthTreeExplorer"
ROWS = [
    row("building, g = 4", TREES, ["cluster:3"]),
    row("browsing, g = 4", TREES, ["history:5", "history:17"], view="browse"),
    row("browsing, g = 10", TREES, ["history:5", "history:1"], view="browse", g=10),
    row("the recursion, g = 30", TREES, ["term:3", "term:14"], g=30, kernel="free_molecular"),
    row("sizes 4 and 3", "TimeOrderingCounter", ["ordering:0", "ordering:9"]),
]
