"""Imports point down the layers only, and heavy libraries stay where they belong."""

import ast
import subprocess
import sys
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


def imports():
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((".".join(parts), alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1]))
                yield from ((".".join(parts), f"{base}.{alias.name}") for alias in node.names)


def test_imports_point_down_the_layers():
    for importer, imported in imports():
        library = imported.partition(".")[0]
        if library == "aggwidgets":
            assert depth(imported) >= depth(importer), f"{importer} imports {imported}"
        elif library in LOWEST_LAYER_FOR:
            lowest = LAYERS.index(LOWEST_LAYER_FOR[library])
            assert depth(importer) <= lowest, f"{importer} imports {imported}"
        assert not imported.startswith("matplotlib.pyplot"), importer


@pytest.mark.parametrize("name", aw.__all__)
def test_every_public_name_loads_and_is_documented(name):
    assert getattr(aw, name).__doc__


def test_importing_and_predicting_load_no_heavy_library():
    code = (
        "import sys, aggwidgets as aw; aw.predict('continuum', 50, 30).distribution(2); "
        "print(sorted({'numba', 'sympy', 'scipy', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "[]"
