"""`progress`: the map of the course, with what is done and where to go on."""

import os
from itertools import groupby
from pathlib import Path
from urllib.parse import quote

from ..._checks import shown
from ..._course_folder import course_in, home_of
from ..._errors import InputError
from ...plots._svg import escaped, tag
from . import _log
from ._outline import Lesson, holds_lessons, lessons_in

# The shapes tell them apart, so the colours only help.
_MARKS = {
    "solved": ("●", "#009E73", "solved"),
    "helped": ("◐", "#3D95CE", "solved after seeing the solution"),
    "begun": ("◎", "#D55E00", "begun"),
    "new": ("○", "#8C8C8C", "not begun"),
}
_NO_LESSONS = "There are no lessons in this folder, so no record is kept. Run `aggwidgets lab`."


class Progress:
    """The map of the course, which shows itself in a notebook and prints as text."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._course = folder, course_in(folder)
        self._lessons = lessons_in(self._course) if holds_lessons(self._course) else []
        _log.save(home_of(folder))
        self._entries = _log.read(home_of(folder))
        self._guessed = {name for event, name, _ in self._entries if event == "guessed"}
        self._states: dict[str, str] = {}
        seen = set()
        for event, name, _ in self._entries:
            if event == "saw-solution":
                seen.add(name)
            if event != "guessed" and not self._is_solved(name):
                solved = "helped" if name in seen else "solved"
                self._states[name] = solved if event == "solved" else "begun"

    def _is_solved(self, name: str) -> bool:
        return self._states.get(name) in ("solved", "helped")

    def _is_done(self, lesson: Lesson) -> bool:
        if lesson.exercises:
            return all(map(self._is_solved, lesson.exercises))
        return bool(lesson.guesses) and self._guessed.issuperset(lesson.guesses)

    def _latest(self) -> int | None:
        """The place of the lesson in which something new was last done."""
        places = {
            (is_guess, name): place
            for place, lesson in enumerate(self._lessons)
            for is_guess, names in enumerate((lesson.exercises, lesson.guesses))
            for name in names
        }
        found = (places.get((e.event == "guessed", e.name)) for e in reversed(self._entries))
        return next((place for place in found if place is not None), None)

    def _next(self) -> Lesson | None:
        """The first unfinished lesson from the latest on, or else any that was left behind."""
        place = self._latest() or 0
        behind = [lesson for lesson in self._lessons[:place] if lesson.exercises]
        return next((x for x in self._lessons[place:] + behind if not self._is_done(x)), None)

    def _summary(self) -> str:
        names = [name for lesson in self._lessons for name in lesson.exercises]
        guesses = [name for lesson in self._lessons for name in lesson.guesses]
        text = f"{sum(map(self._is_solved, names))} of {len(names)} exercises solved"
        if helped := sum(self._states.get(name) == "helped" for name in names):
            text += f", {helped} of them after seeing the solution"
        if guesses:
            text += f"; {len(self._guessed.intersection(guesses))} of {len(guesses)} guesses made"
        if home_of(self._folder) in _log.unsaved:
            text += ". The folder can't be written to, so some of this lasts only until a restart"
        return text + "."

    def _lead(self) -> str:
        return "Begin with" if self._latest() is None else "Go on with"

    def _status(self, lesson: Lesson) -> str:
        """In words, such as "done; 2 and 4 after the solution"."""
        states = [self._states.get(name) for name in lesson.exercises]
        solved = sum(map(self._is_solved, lesson.exercises))
        if not self._is_done(lesson) and not any(states):
            return "begun" if self._guessed.intersection(lesson.guesses) else ""
        text = "done" if self._is_done(lesson) else f"{solved} of {len(states)}"
        helped = [str(i) for i, state in enumerate(states, 1) if state == "helped"]
        which = f"exercise{'s' * (len(helped) > 1)} {', '.join(helped)}"
        return f"{text}; {which} after the solution" if helped else text

    def _path(self, lesson: Lesson) -> str:
        return Path(os.path.relpath(self._course / lesson.file, self._folder.resolve())).as_posix()

    def __repr__(self) -> str:
        if not self._lessons:
            return _NO_LESSONS
        lines, width = [self._summary()], max(len(lesson.title) for lesson in self._lessons)
        for part, lessons in groupby(self._lessons, lambda lesson: lesson.part):
            lines += ["", part] if part else [""]
            lines += [
                f"  {x.number} {x.title:{width}}  {self._status(x)}".rstrip() for x in lessons
            ]
        after = self._next()
        end = after and f"{self._lead()} {after.number} · {after.title}: {self._path(after)}"
        return "\n".join([*lines, "", end or "You have finished the course."])

    def _repr_html_(self) -> str:
        """It uses only what JupyterLab keeps in a notebook that isn't trusted."""
        if not self._lessons:
            return tag("p", escaped(_NO_LESSONS))
        after = self._next()
        lead = f"{self._lead()} {self._link(after)}." if after else "You have finished the course."
        # What comes before the first part stands at the top of that part's column.
        first = next((lesson.part for lesson in self._lessons if lesson.part), "")
        parts = groupby(self._lessons, lambda lesson: lesson.part or first)
        key = " &ensp; ".join(f"{_mark(state)}&nbsp;{_MARKS[state][2]}" for state in _MARKS)
        return tag(
            "div",
            tag("p", tag("strong", lead), " ", escaped(self._summary())),
            [self._column(part, list(lessons), after) for part, lessons in parts],
            tag("p", "One mark for each exercise: &ensp;", key),
            class_="aw-map",
        )

    def _column(self, part: str, lessons: list[Lesson], after: Lesson | None) -> str:
        rows = []
        for lesson in lessons:
            marks = [_mark(self._states.get(name, "new")) for name in lesson.exercises]
            said = self._status(lesson) or "not begun"
            bar = "#3D95CE" if lesson is after else "transparent"
            row = tag(
                "div",
                tag("span", marks, role="img", aria_label=said, title=said, style="float: right"),
                self._link(lesson),
                " ✓" * self._is_done(lesson),
                style=f"padding: 3px 0 3px 6px; border-left: 3px solid {bar}",
            )
            rows.append(row)
        heading = tag("div", tag("strong", escaped(part)), style="padding: 0 0 2px 9px")
        style = "display: inline-block; vertical-align: top; width: 24em; max-width: 100%"
        return tag("div", heading, rows, style=f"{style}; margin: 0 2em 1em 0")

    def _link(self, lesson: Lesson) -> str:
        return tag(
            "a", escaped(f"{lesson.number} · {lesson.title}"), href=quote(self._path(lesson))
        )


def _mark(state: str) -> str:
    shape, colour, _ = _MARKS[state]
    return tag("span", shape, aria_hidden=True, style=f"color: {colour}; padding-left: 2px")


def progress(folder: str | os.PathLike[str] | None = None) -> Progress:
    """Show the map of the course: what is done, and where to go on.

    `folder` holds the lessons, and is this notebook's own unless you name another. The record is
    the file my-progress.jsonl there, and goes nowhere else.
    """
    if folder is None:
        return Progress(_log.working_folder() or Path())
    if not isinstance(folder, str | os.PathLike):
        raise InputError(f"folder = {shown(folder)} won't do: give the path of the lessons.")
    found = Progress(Path(folder).expanduser())
    if not found._lessons:
        raise InputError(f"There are no lessons in {folder}. Name the folder that has them.")
    return found


def next_lesson(folder: Path) -> str | None:
    """The file name of the lesson to go on with, or None if the student hasn't begun."""
    if not _log.read(home_of(folder)):
        return None
    found = Progress(folder)
    place = found._latest()
    return None if place is None else (found._next() or found._lessons[place]).file
