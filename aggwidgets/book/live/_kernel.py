"""Running a lesson's cells, and checking its answers, for a page of the book.

A request is a dict with a "type", an "id" and the text of the student's "record". What a cell shows
is posted as it comes, and `Kernel.answer` returns the rest.
"""

import ast
import io
import json
import linecache
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from ..._errors import InputError
from ...course import _cells
from ...course._quoting import advice
from . import _widgets
from ._outputs import as_output, error_html, feedback_html

RECORD, ANSWERS = Path("my-progress.jsonl"), Path(".answers.json")
# By import name, the libraries that a normal install has and a browser can't get.
ABSENT = {"scipy": "SciPy", "matplotlib": "matplotlib", "numba": "Numba", "pandas": "pandas"}
_MOST_OUTPUTS, _MOST_LETTERS = 5000, 100_000  # An endless loop mustn't bury the page.


class Kernel:
    """One page's Python. It is also what `get_ipython()` gives there."""

    # Nothing runs beside a cell here, so nothing needs to hear that one has begun.
    events = SimpleNamespace(trigger=lambda event: None, register=lambda event, listener: None)

    def __init__(self, post: Callable[..., None]) -> None:
        self.execution_count = 0
        self._post = post
        self._names: dict[str, Any] = {"__name__": "__main__", "display": self.display}
        self._makers: dict[str, tuple[str, ...]] = {}  # By name, the cells that led to its value.
        self._unmade: dict[str, str] = {}  # The names that need an absent library, and which.
        self._widgets: dict[int, list[Any]] = {}  # Those on show, by cell.
        self._shown: list[Any] = []
        self._listener: str | None = None  # The request that gets what is shown.
        self._outputs_left = self._letters_left = 0

    def answer(self, request: dict[str, Any]) -> dict[str, Any]:
        """The reply. Its "noted" has the lines that were added to the record."""
        before = request.pop("record", "").encode()
        RECORD.write_bytes(before)
        reply = getattr(self, f"_{request['type']}")(request)
        return {**reply, "noted": RECORD.read_bytes()[len(before) :].decode()}

    # What IPython offers.

    def display(self, *things: Any, raw: bool = False, **_options: Any) -> None:
        for thing in things:
            if hasattr(thing, "_ipython_display_") and thing._ipython_display_:
                thing._ipython_display_()
                continue
            if hasattr(thing, "model_id") and not isinstance(thing, type):
                self._shown.append(thing)
            if self._listener is not None:
                self._show(**as_output(thing, raw=raw))

    def showtraceback(self) -> None:
        traceback.print_exc(file=sys.__stderr__)  # A fault in a widget's callback: to the console.

    # The requests.

    def _check(self, request: dict[str, Any]) -> dict[str, Any]:
        from ...course.checking._asking import check

        _load_answers()
        feedback = check(request["name"], request["given"])
        return {"verdict": feedback._kind, "html": feedback_html(feedback)}

    def _settings(self, _request: dict[str, Any]) -> dict[str, Any]:
        """By cell, what its widget is set to, for `_run` to restore after a restart."""
        packed = {index: _widgets.settings_of(shown) for index, shown in self._widgets.items()}
        return {"settings": {index: text for index, text in packed.items() if text}}

    def _move(self, request: dict[str, Any]) -> dict[str, Any]:
        _widgets.put(self._widgets.get(request["index"], []), request.get("place"))
        return {}

    def _run(self, request: dict[str, Any]) -> dict[str, Any]:
        """Run the cell at "index" of "sources", after those that it needs.

        Its widget is then put at the "place" of its recording, or given its earlier "settings".
        """
        sources, index = request["sources"], request["index"]
        self._outputs_left, self._letters_left, self._shown = _MOST_OUTPUTS, _MOST_LETTERS, []
        try:
            with redirect_stdout(_Stream(self._print)), redirect_stderr(_Stream(self._print)):
                for place in self._stale(sources, index):
                    self._execute(sources, place, is_asked_for=False)
                _close(self._shown)
                self._listener, self._shown = request["id"], []
                self._execute(sources, index, is_asked_for=True)
        except BaseException as error:  # A student may call exit().
            if library := self._absent_library(error):
                return {"missing": library}
            return {"error": error_html(error, is_from_above=self._listener is None)}
        finally:
            self._listener = None
        _close([old for old in self._widgets.get(index, []) if old not in self._shown])
        self._widgets[index] = self._shown
        _widgets.put(self._shown, request.get("place"), request.get("settings"))
        return {}

    def _stale(self, sources: Sequence[str], index: int) -> list[int]:
        """The earlier cells to run: none, if the names that are needed are as they left them."""
        places = _cells.cells_needed(sources, index)
        wanted = _cells.names_needed(sources[index])
        for place in places:
            wanted |= _cells.names_needed(sources[place]) | _cells.names_read_later(sources[place])
        makers = {
            name: _lineage(sources, place)
            for place in places
            for name in _cells.names_made(sources[place]) & wanted
        }
        return [] if makers.items() <= self._makers.items() else places

    def _execute(self, sources: Sequence[str], index: int, *, is_asked_for: bool) -> None:
        """A statement at a time, so that what needs an absent library holds up nothing else."""
        source, self.execution_count = sources[index], self.execution_count + 1
        if message := advice(source, self._names):
            raise InputError(message)
        file = f"<cell {self.execution_count}>"
        linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
        statements, made = ast.parse(source, file).body, _cells.names_made(source)
        self._makers.update(dict.fromkeys(made, ()))
        if "check" in made or "guess" in made:
            _load_answers()
        for statement in statements:
            try:
                if statement is statements[-1] and isinstance(statement, ast.Expr):
                    value = eval(
                        compile(ast.Expression(statement.value), file, "eval"), self._names
                    )
                    if value is not None and not source.rstrip().endswith(";"):
                        self.display(value)
                else:
                    exec(compile(ast.Module([statement], []), file, "exec"), self._names)
            except (ModuleNotFoundError, NameError) as error:
                library = self._absent_library(error)
                is_import = isinstance(statement, ast.Import | ast.ImportFrom)
                if not library or (is_asked_for and not is_import):
                    raise
                for name in _cells.names_made(ast.unparse(statement)):
                    self._names.pop(name, None)
                    self._unmade[name] = library
        self._makers.update(dict.fromkeys(made, _lineage(sources, index)))

    def _absent_library(self, error: BaseException) -> str | None:
        """The library for want of which this was raised, if that is why."""
        if isinstance(error, ModuleNotFoundError):
            return ABSENT.get((error.name or "").partition(".")[0])
        return self._unmade.get(error.name or "") if isinstance(error, NameError) else None

    def _print(self, text: str) -> None:
        if self._listener is not None and self._letters_left > 0:
            shown, self._letters_left = text[: self._letters_left], self._letters_left - len(text)
            self._show(text=shown if self._letters_left > 0 else f"{shown}\n… and more.")

    def _show(self, **output: str) -> None:
        self._outputs_left -= 1
        if self._outputs_left >= 0:
            output = output if self._outputs_left else {"text": "… and more."}
            self._post(type="output", id=self._listener, **output)


@cache
def _load_answers() -> None:
    """The build has worked them out, with libraries and a speed that a browser lacks."""
    from ...course import _precomputed

    _precomputed.load(json.loads(ANSWERS.read_bytes()))


def _lineage(sources: Sequence[str], index: int) -> tuple[str, ...]:
    return tuple(sources[place] for place in (*_cells.cells_needed(sources, index), index))


def _close(widgets: list[Any]) -> None:
    for widget in widgets:
        widget.close()


class _Stream(io.TextIOBase):
    def __init__(self, show: Callable[[str], None]) -> None:
        self._show = show

    def write(self, text: str) -> int:
        self._show(text)
        return len(text)
