"""Record what a release promises, for tests/release to hold every later version to.

    python -m tools.record_release

It writes tests/release/VERSION, and adds the lessons to the list of files that were shipped. Run it
on the commit that is released, and then raise the version. It needs the `dev` extra and Chromium.
"""

import ast
import base64
import inspect
import json
import pickle
import pkgutil
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import nbformat

import aggwidgets as aw
from aggwidgets.course import FormulaExercise, FunctionExercise, exercises
from aggwidgets.launch._copying import originals
from aggwidgets.launch._editions import digest, releases
from tests.release import describe, student

ROOT = Path(__file__).resolve().parent.parent
SHIPPED = ROOT / "aggwidgets" / "launch" / "_shipped.json"


def code_cells() -> dict[str, list[str]]:
    return {
        name: [cell.source for cell in nbformat.reads(content, 4).cells if cell.cell_type == "code"]
        for name, content in originals().items()
        if name.endswith(".ipynb")
    }


def pickles() -> dict[str, Any]:
    recorded = {}
    for code in describe.PICKLED:
        thing = describe.made(code)
        facts = describe.facts(thing)  # First, so that what is cached on use is pickled too.
        recorded[code] = {"pickle": base64.b64encode(pickle.dumps(thing)).decode(), "facts": facts}
    return recorded


def answers() -> Iterator[dict[str, Any]]:
    """Each lesson's worked answers and mistakes as source, with the helpers that they call."""
    for found in pkgutil.walk_packages(exercises.__path__, f"{exercises.__name__}."):
        module = import_module(found.name)
        if getattr(module, "EXERCISES", None):
            yield _answers_in(module)


def _answers_in(module: ModuleType) -> dict[str, Any]:
    recorded = {}
    for statement in _statements(module):
        match statement:
            case ast.Assign([ast.Name("EXERCISES")], ast.Dict(keys, values)):
                for key, value in zip(keys, values, strict=True):
                    exercise = module.EXERCISES[label := ast.literal_eval(key)]
                    recorded[label] = {
                        "worked": exercise._code,
                        "takes_a_function": isinstance(
                            exercise, FormulaExercise | FunctionExercise
                        ),
                        "mistakes": list(_mistakes_in(value)),
                    }
    assert recorded.keys() == module.EXERCISES.keys(), f"{module.__name__}: write a plain dict"
    return {"helpers": "\n".join(map(ast.unparse, _helpers(module))), "exercises": recorded}


def _statements(module: ModuleType) -> list[ast.stmt]:
    return ast.parse(inspect.getsource(module)).body[1:]


def _helpers(module: ModuleType) -> Iterator[ast.stmt]:
    """The rest of the module, made to stand on the public names alone."""
    for statement in _statements(module):
        match statement:
            case ast.Assign([ast.Name("EXERCISES" | "GUESSES")]):
                pass
            case ast.ImportFrom(name, names, level) if level:
                source = import_module("." * level + (name or ""), module.__package__)
                if source.__name__.startswith(f"{exercises.__name__}."):
                    yield from _helpers(source)
                elif public := [alias for alias in names if alias.name in aw.course.__all__]:
                    yield ast.ImportFrom("aggwidgets.course", public, 0)
            case _:
                yield statement


def _mistakes_in(exercise: ast.expr) -> Iterator[str]:
    for node in ast.walk(exercise):
        match node:
            case ast.Call(ast.Name("Mistake"), [answer, *_]):
                yield ast.unparse(answer)


def write(path: Path, data: Any, indent: int | None = 1) -> None:
    text = json.dumps(data, indent=indent, ensure_ascii=False)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")


def main() -> None:
    folder = ROOT / "tests" / "release" / aw.__version__
    if folder.exists():
        sys.exit(f"{aw.__version__} is recorded already, and a record never changes.")
    records = {
        "commands": describe.commands(),
        "lessons": code_cells(),
        "answers": list(answers()),
        "pickles": pickles(),
        "folder": student.folder_after_an_evening(),
        "browser": student.storage_after_reading_the_book(),
    }
    api = describe.api()
    folder.mkdir()
    (folder / "api.txt").write_text(api, encoding="utf-8", newline="\n")
    write(folder / "returned.json", describe.RETURNED)
    for name, data in records.items():
        write(folder / f"{name}.json", data, indent=None if name == "pickles" else 1)
    digests = {name: digest(content) for name, content in originals().items()}
    write(SHIPPED, releases() | {aw.__version__: digests})


if __name__ == "__main__":
    main()
