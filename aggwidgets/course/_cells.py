"""What a lesson's code cell needs from the cells before it, found without running any.

A cell imports what it uses. If it also needs names that earlier cells make, its first line says
so: see `needs_line`.
"""

import ast
import builtins
import re
from collections.abc import Iterable, Sequence

_NEEDS = re.compile(r"# Needs (.+) from above: run the earlier cells first\.\n")
_IMPORTS = re.compile(r"(?:(?:import|from) [^\n(;]*(?:\n|\Z)|\n)*")
_ALWAYS_THERE = {*dir(builtins), "display", "get_ipython"}
_COMPREHENSIONS = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


def needs_line(names: Iterable[str]) -> str:
    """The comment with which a cell names what it takes from earlier ones.

    >>> print(needs_line({"y", "N", "power"}))
    # Needs N, power and y from above: run the earlier cells first.
    """
    *others, last = sorted(names, key=lambda name: (name.lower(), name))
    listed = f"{', '.join(others)} and {last}" if others else last
    return f"# Needs {listed} from above: run the earlier cells first."


def names_declared(source: str) -> set[str]:
    """The names in the cell's `needs_line`. They may be for the student's answer to use."""
    line = _NEEDS.match(source)
    return set(re.split(", | and ", line[1])) if line else set()


def body(source: str) -> str:
    r"""The cell without its `needs_line` and the imports at its top.

    >>> body('from aggwidgets.course import guess\n\nguess("last-merge")')
    'guess("last-merge")'
    """
    for opening in _NEEDS, _IMPORTS:
        if found := opening.match(source):
            source = source[found.end() :]
    return source


def names_read(source: str) -> set[str]:
    """The names that the cell's code reads without having made them.

    >>> sorted(names_read("total = total + sum(n * y for n in range(N))"))
    ['N', 'total', 'y']
    """
    return _scope_of(source).unmet() - _ALWAYS_THERE


def names_needed(source: str) -> set[str]:
    return names_read(source) | names_declared(source)


def names_made(source: str) -> set[str]:
    """The names that the cell assigns, defines or imports."""
    return _scope_of(source).made


def cells_needed(sources: Sequence[str], index: int) -> list[int]:
    """The places of the earlier code cells to run, in order, before the one at `index`.

    >>> cells_needed(["N = 4", "N = 5", "t = 1", "k = N - 2", "print(k)"], 4)
    [1, 3]
    >>> cells_needed(["N = 4", "def half(): return N / 2", "N = 6", "half()"], 3)
    [0, 1, 2]
    """
    late: set[str] = set()  # A function reads these when it is called, and not where it is made.
    while True:
        wanted, places = names_needed(sources[index]) | late, []
        for place in reversed(range(index)):
            made = names_made(sources[place])
            if made & wanted:
                wanted = (wanted - made) | names_needed(sources[place]) | late
                places.append(place)
        read = set().union(*(names_read_later(sources[place]) for place in places))
        if read <= late:
            return places[::-1]
        late |= read


def names_read_later(source: str) -> set[str]:
    """The variables that the cell's functions read, which a later cell may give other values."""
    scope = _scope_of(source)
    return scope.read_by_functions - scope.imported - _ALWAYS_THERE


def _scope_of(source: str) -> "_Scope":
    """A cell that isn't plain Python, such as `%pip install`, makes and needs nothing."""
    try:
        return _Scope(ast.parse(source).body)
    except (SyntaxError, ValueError, RecursionError):
        return _Scope([])


class _Scope(ast.NodeVisitor):
    """The names of a cell, a function or a comprehension, visited in the order that it runs."""

    def __init__(self, nodes: Iterable[ast.AST], arguments: Iterable[str] = ()) -> None:
        self.made = set(arguments)
        self.imported: set[str] = set()
        self._read_unmade: set[str] = set()
        self.read_by_functions: set[str] = set()  # These may be made after the function is.
        self._visit_all(nodes)

    def unmet(self) -> set[str]:
        return self._read_unmade | (self.read_by_functions - self.made)

    def _visit_all(self, nodes: Iterable[ast.AST | None]) -> None:
        for node in filter(None, nodes):
            self.visit(node)

    def visit(self, node: ast.AST) -> None:
        match node:
            case ast.Name(id=name, ctx=ast.Store()):
                self.made.add(name)
            case ast.Name(id=name):
                self._read_unmade |= {name} - self.made
            case ast.alias(name=name, asname=short):
                self.imported.add(short or name.partition(".")[0])
                self.made |= self.imported
            case ast.Assign():
                self._visit_all([node.value, *node.targets])
            case ast.AugAssign(target=ast.Name(id=name)):
                self._visit_all([ast.Name(name, ast.Load()), node.value, node.target])
            case ast.NamedExpr():
                self._visit_all([node.value, node.target])
            case ast.For():
                self._visit_all([node.iter, node.target, *node.body, *node.orelse])
            case ast.comprehension():
                self._visit_all([node.iter, node.target, *node.ifs])
            case ast.FunctionDef() | ast.Lambda():
                self._function(node)
            case ast.ClassDef(name=str(name)) | ast.ExceptHandler(name=str(name)):
                self.made.add(name)
                self.generic_visit(node)
            case _ if isinstance(node, _COMPREHENSIONS):
                results = [x for x in ast.iter_child_nodes(node) if x not in node.generators]
                self._read_unmade |= _Scope([*node.generators, *results]).unmet() - self.made
            case _:
                self.generic_visit(node)

    def _function(self, node: ast.FunctionDef | ast.Lambda) -> None:
        self.visit(node.args)  # Their defaults.
        if isinstance(node, ast.FunctionDef):
            self._visit_all(node.decorator_list)
            self.made.add(node.name)
        arguments = (x.arg for x in ast.iter_child_nodes(node.args) if isinstance(x, ast.arg))
        inner = _Scope(node.body if isinstance(node.body, list) else [node.body], arguments)
        self.read_by_functions |= inner.unmet() - inner.made
