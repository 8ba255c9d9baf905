"""What a release promises, as text and plain data. It runs on that release, and on today's code."""

import argparse
import inspect
import io
import math
import numbers
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import ModuleType
from unittest.mock import patch

import numpy as np

import aggwidgets as aw
from aggwidgets.cli import main

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/api.txt"))

# One object of each kind that a call returns, as the code that makes it.
PICKLED = [
    'aw.predict("continuum", 12, 7)',
    'aw.predict("additive", 300, 200)',
    'aw.predict("product", 8, 5, precision="rational")',
    'aw.predict("(sg)^(1/2)", 8, 5, precision=30)',
    'aw.predict("linear_chain", t=4, start={2: 7})',
    "aw.predict(math.hypot, 9, 5)",
    'aw.solve("linear_chain", 12, 7)',
    'aw.solve("constant", 60, 30)',
    'aw.solve("product", 40, 30)',
    'aw.solve("product", 8, 5, precision="rational")',
    'aw.solve("continuum", 8, 5, precision=30)',
    'aw.solve("1 + s + g", t=4, start={1: 4, 2: 3}, precision="rational")',
    'aw.solve("product", t=4, start={1: 4, 2: 3})',
    'aw.simulate("additive", 20, 12, runs=200, seed=1)',
    'aw.simulate("continuum", t=6, start={1: 6, 3: 4}, runs=200, seed=2)',
    'aw.mean_field("constant", 20, 12)',
    'aw.mean_field("product", 20, 15, gel="stockmayer")',
    'aw.mean_field("continuum", t=6, start={1: 6, 3: 4})',
    'aw.scaling_limit("additive", 30, 15)',
    "aw.State([4, 2, 1, 1])",
    'aw.read_snapshots(io.StringIO("time,size,count\\n1.5,1,9\\n1.5,2,5\\n"))[0]',
    'aw.kernel("product")',
    'aw.kernel("transition")',
    'aw.kernel("condensation", A=2)',
    'aw.kernel("sqrt(s) + sqrt(g) + max(s, g) exp(-1/(sg))")',
    'aw.kernel("(s+g)^a / (sg)", a=2).with_parameters(a=3)',
    "aw.kernel(math.hypot)",
    'aw.compare(aw.State([9, 5, 3, 3, 2, 1, 1, 1]), ["constant", "product"], runs=99)',
    'aw.approximation_error("product", 8, 5)',
    'aw.exponents("product")',
    'aw.merge_history("additive", 6, 4, seed=1)',
    "aw.histories(4)[3]",
    'aw.predict("additive", 20, time=1.5)',
    'aw.predict("continuum", 12, 7, weights="mended")',
    'aw.solve("linear_chain", 10, time=2)',
    'aw.solve("product", 30, time=1)',
    'aw.solve("1 + s + g", time=0.5, start={1: 4, 2: 3})',
    'aw.simulate("continuum", 20, time=1, runs=200, seed=3)',
    'aw.simulate("product", 10, 6, runs=20, seed=4, keep=True)',
    'aw.mean_field("constant", 20, time=2)',
    'aw.mean_field("continuum", 20, time=1)',
    'aw.sweep(aw.predict, "additive", 8, t=[2, 5])',
    'aw.sweep(aw.solve, "continuum", 8, time=[0.5, 1])',
    'aw.sweep(aw.simulate, "constant", 8, t=[2, 5], runs=50, seed=5)',
    'aw.sweep(aw.mean_field, "additive", 8, time=[0.5, 1])',
    'aw.gel_time("product", 8)',
    'aw.log_likelihood([7, 6, 5, 5, 4, 3, 3, 2, 2, 2, 1], "linear_chain")',
    'aw.log_likelihood([5, 2, 1], "product")',
    'aw.compare([5, 3, 2, 1, 1], ["additive", "continuum"], likelihood="review", runs=0)',
    'aw.fit([9, 5, 3, 3, 2, 1, 1, 1], "(sg)^a", a=(-1, 2), runs=99)',
    'aw.fit([[5, 3, 1, 1], [4, 4, 2]], "1 + B(s+g)", B=(0, 5), independent=True, runs=0)',
]
RETURNED = [
    *PICKLED,
    "aw.compare(aw.State([3, 2, 1]), runs=0)[0]",
    'aw.kernel("condensation").ranges["A"]',
    'aw.state_graph("product", 4)',
    'aw.error_over_t("product", 6)',
    'aw.error_over_N("product", [4, 6], 0.5)',
    "aw.states(6, 3)",
    "aw.partitions([2, 1])",
    "aw.histories(3)",
    "aw.orderings([3, 2])",
    'aw.course.check("00.1", 4)',
    "aw.course.figures.figure_7(runs=20)",
    'aw.course.figures.figure_7(runs=20).data["a"]',
]


def made(code):
    return eval(code, {"aw": aw, "io": io, "math": math})


def _is_ours(thing):
    return getattr(thing, "__module__", "").startswith("aggwidgets.")


def _members(thing):
    """The public names of an object or a class, but for those inherited from a library."""
    cls = thing if isinstance(thing, type) else type(thing)
    theirs = {name for base in cls.__mro__ if not _is_ours(base) for name in vars(base)}
    ours = {name for base in cls.__mro__ if _is_ours(base) for name in vars(base)}
    names = ours | (set(dir(thing)) - theirs)
    protocols = {"__call__", "__getitem__", "__iter__"}
    return sorted(name for name in names if name[0] != "_" or name in protocols)


def _function(name, function, *, defaults=True):
    def plain(parameter):
        default = parameter.default
        if default is not parameter.empty:
            is_simple = isinstance(default, str | numbers.Number | tuple | None)
            default = default if defaults and is_simple else ...
        return parameter.replace(annotation=parameter.empty, default=default)

    parameters = map(plain, inspect.signature(function).parameters.values())
    return f"def {name}{inspect.Signature(parameters)}: ..."


def _class(name, thing):
    cls = thing if isinstance(thing, type) else type(thing)
    bases = [base.__name__ for base in cls.__mro__ if issubclass(base, ValueError | AttributeError)]
    yield f"class {name}:"
    yield from (f"    is_a_{base} = ..." for base in bases)
    # The constructors of Result and Kernel are private. The case that a widget opens on may change.
    if thing is cls and _is_ours(cls.__init__) and cls not in (aw.Result, aw.Kernel):
        yield "    " + _function("__init__", cls.__init__, defaults=not hasattr(cls, "observe"))
    for member in _members(thing):
        is_method = inspect.isfunction(getattr(cls, member, None))
        yield "    " + (_function(member, getattr(cls, member)) if is_method else f"{member} = ...")
    yield "    ..."


def _public(module, only):
    names = sorted(name for name in module.__all__ if only is None or name in only.members)
    return {name: getattr(module, name) for name in names}


def _module(module, only):
    for name, thing in _public(module, only).items():
        if isinstance(thing, ModuleType):
            yield f"class {name}:"
            yield from (f"    {line}" for line in _module(thing, only and only[name]))
        elif isinstance(thing, type):
            yield from _class(name, thing)
        else:
            yield _function(name, thing) if callable(thing) else f"{name} = ..."


def api(returned=RETURNED, only=None):
    """The public names with their arguments, and the members of what calls return, as a stub.

    `only` is a release's stub as griffe reads it. Names that came after it are then left out.
    """
    lines = list(_module(aw, only))
    seen = set()
    for number, code in enumerate(returned):
        thing = made(code)
        if isinstance(thing, list | dict):
            thing = next(iter(thing.values() if isinstance(thing, dict) else thing))
        if (kind := (type(thing), code.partition("(")[0])) not in seen:
            seen.add(kind)
            lines += [f"# {code}", *_class(f"returned_{number}", thing)]
    for name, thing in _public(aw, only).items():
        if hasattr(thing, "observe"):
            widget = thing()
            lines += _class(f"an_open_{name}", widget)
            widget.close()
    return "\n".join(lines) + "\n"


def commands():
    """Each command's flags and positional arguments: how many values each takes, and if it must."""
    with patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        main(["--help"])
    found = {}

    def note(prefix, parser):
        positions = iter(range(1, 10))
        for action in parser._actions:
            if isinstance(action, argparse._SubParsersAction):
                for name, command in action.choices.items():
                    note(f"{prefix} {name}", command)
                continue
            for flag in action.option_strings or [f"#{next(positions)}"]:
                values = 1 if action.nargs in (None, "?") else action.nargs
                found[f"{prefix} {flag}"] = {"values": values, "required": action.required}

    note("aggwidgets", parse.call_args.args[0])
    return found


def _calls(thing):
    """What the methods of a result or a kernel give."""
    if isinstance(thing, aw.Kernel):
        return {"K(2, 3)": lambda: thing(2, 3), "symbolic()": lambda: float(_at(thing.symbolic()))}
    if not isinstance(thing, aw.Result):
        return {}
    sizes, merges = sorted(thing.start.sizes), getattr(thing, "t", None)
    merges = 1 if merges is None else merges
    state = [sum(sizes[: merges + 1]), *sizes[merges + 1 :]]
    calls = {
        "distribution(2)": lambda: thing.distribution(2),
        "probability(state)": lambda: thing.probability(state),
    }
    if thing.source == "simulate":
        calls["histogram(2)"] = lambda: thing.histogram(2)
    return calls


def _at(expression):
    return expression.subs({"s": 2, "g": 3})


def facts(thing):
    """All that a user can read from an object, as plain data, without what it refuses to give."""
    if thing is None or isinstance(thing, bool | str):
        return thing
    if isinstance(thing, np.ndarray | np.generic):
        return facts(thing.tolist())
    if hasattr(thing, "_mpf_"):
        return f"mpf {thing.context.nstr(thing, 25)}"
    if isinstance(thing, numbers.Number):
        return thing if isinstance(thing, int | float) else str(thing)
    if isinstance(thing, Mapping):
        return {str(key): facts(value) for key, value in thing.items()}
    if not _is_ours(thing):
        return [facts(item) for item in thing] if isinstance(thing, Sequence) else str(thing)
    found = {"items": [facts(item) for item in thing]} if isinstance(thing, Sequence) else {}
    readers = {name: lambda name=name: getattr(thing, name) for name in _members(thing)}
    for name, read in (readers | _calls(thing)).items():
        try:
            value = read()
        except (aw.NotAvailableError, aw.KernelError):
            continue
        if not inspect.isroutine(value):
            found[name] = facts(value)
    return found
