"""Imports point down the layers with no circles, folders are small, and libraries stay put."""

import ast
import re
import subprocess
import sys
from collections import Counter, defaultdict
from functools import cache
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import aggwidgets as aw

PACKAGE = Path(aw.__file__).parent
LAYERS = [
    "__main__", "cli", "book", "launch", "course", "widgets", "plots", "inference", "snapshots",
    "solvers", "closed_forms", "counting", "kernels", "formulas",
]  # fmt: skip
LOWEST_LAYER_FOR = {"ipywidgets": "widgets", "anywidget": "widgets", "matplotlib": "plots"}


def depth(module):
    """A module's place in LAYERS. The private modules beside the layers are below them all."""
    layer = [*module.split("."), "course"][1]  # The bare package offers everything up to there.
    assert layer in LAYERS or layer.startswith("_"), f"{module} is in no layer"
    return LAYERS.index(layer) if layer in LAYERS else len(LAYERS)


MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
}
A_DOZEN = 13
# Each of these is one method of calculation, whose parts are read together.
LARGER_FOLDERS = {"counting": 16, "solvers/exact": 16, "solvers/simulation": 18}


@cache
def imports():
    """Every pair of a module and what it imports, inside functions and for types too."""
    pairs = []
    for module, path in MODULES.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                pairs += [(module, alias.name) for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name(
                    "." * node.level + (node.module or ""), module.rpartition(".")[0]
                )
                pairs += [(module, f"{base}.{alias.name}") for alias in node.names]
    return pairs


def module_of(name):
    """The module of ours that a dotted name is in, or else its library."""
    while "." in name and name not in MODULES:
        if f"{name}.__init__" in MODULES:
            return f"{name}.__init__"
        name = name.rpartition(".")[0]
    return name


@cache
def needs():
    graph = defaultdict(set)
    for importer, imported in imports():
        graph[importer].add(module_of(imported))
    return dict(graph)


def test_imports_point_down_the_layers():
    for importer, imported in imports():
        library = imported.partition(".")[0]
        if library == "aggwidgets":
            assert depth(imported) >= depth(importer), f"{importer} imports {imported}"
        elif library in LOWEST_LAYER_FOR:
            lowest = LAYERS.index(LOWEST_LAYER_FOR[library])
            assert depth(importer) <= lowest, f"{importer} imports {imported}"
        assert not imported.startswith("matplotlib.pyplot"), importer


def test_no_imports_go_in_a_circle():
    TopologicalSorter(needs()).prepare()  # Its error lists the circle.


def test_a_folder_has_about_a_dozen_modules_at_most():
    folders = Counter(
        path.parent.relative_to(PACKAGE).as_posix()
        for path in MODULES.values()
        if not path.name.startswith("__")
    )
    assert {f: n for f, n in folders.items() if n > LARGER_FOLDERS.get(f, A_DOZEN)} == {}


def test_a_widgets_scene_picture_and_formulas_need_no_widget_library():
    pictures = [
        m for m in MODULES if re.fullmatch(r"\w+\.widgets\.\w+\._(scene|picture|formulas)", m)
    ]
    assert len(pictures) >= 22
    for picture in pictures:
        reached, todo = set(), {picture}
        while todo:
            reached |= todo
            todo = {other for module in todo for other in needs().get(module, ())} - reached
        assert not reached & {"ipywidgets", "anywidget", "traitlets"}, picture


def test_the_widgets_leave_threads_and_the_event_loop_to_the_host():
    used = {name for module, names in needs().items() if ".widgets." in module for name in names}
    assert "ipywidgets" in used and not used & {"threading", "asyncio", "concurrent"}


@pytest.mark.parametrize("name", aw.__all__)
def test_every_public_name_loads_and_is_documented(name):
    assert getattr(aw, name).__doc__


def test_importing_and_predicting_load_no_heavy_library():
    code = (
        "import sys, aggwidgets as aw; aw.predict('continuum', 50, 30).distribution(2); "
        "print(sorted({'numba', 'sympy', 'scipy', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "[]"
