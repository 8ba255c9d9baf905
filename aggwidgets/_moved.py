"""Modules that have moved since a release, under the names by which users' files still know them.

A pickle names the module of each class in it, and a Jupyter configuration may name one too.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "aggwidgets.course._choice": "aggwidgets.course.checking._choice",
    "aggwidgets.course._exercise": "aggwidgets.course.checking._exercise",
    "aggwidgets.course._feedback": "aggwidgets.course.checking._feedback",
    "aggwidgets.course._formula": "aggwidgets.course.checking._formula",
    "aggwidgets.course._function": "aggwidgets.course.checking._function",
    "aggwidgets.course._number": "aggwidgets.course.checking._number",
    "aggwidgets.course._values": "aggwidgets.course.checking._values",
    "aggwidgets.course._connection": "aggwidgets.launch._connection",
    "aggwidgets.kernels._steps": "aggwidgets.formulas._steps",
    "aggwidgets.kernels._tree": "aggwidgets.formulas._tree",
    "aggwidgets.snapshots._comparison": "aggwidgets.inference._comparison",
    "aggwidgets.solvers._problem": "aggwidgets.solvers.process._description",
}


class FormerNames:
    """An import finder and loader, which answers a former name with the module as it is now."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
