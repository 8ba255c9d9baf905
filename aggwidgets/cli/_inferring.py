"""`compare` and `fit`: kernels judged on a file of cluster sizes."""

import argparse
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import aggwidgets as aw

from .._checks import shown, whole
from .._errors import InputError
from .._writing import write_whole
from ._arguments import AddCommand, number
from ._solving import _output_path, _picture

_READING = {
    "size": 'the column of sizes, by name or from 0; a row, as in "row 0"; or "all"',
    "count": 'the column of counts; "false" if each row is one cluster; or "particles"',
    "time": 'the column of times; "blocks", "rows" or "columns"; or "false" to pool the rows',
    "label": "the column that says which cluster each particle is in",
    "unit": "one monomer's area, length or mass",
    "sheet": "a workbook's sheet, by name or from 0",
    "decimal": 'the decimal mark: "." or ","',
    "separator": "the character between cells",
    "encoding": "such as cp1251",
}
_KERNEL = 'a name from `aggwidgets kernels`, or a formula: "(s+g)^a"'


def add_commands(command: AddCommand) -> None:
    parser = command("compare", "rank kernels on a file of cluster sizes", _compare)
    add = parser.add_argument
    add(
        "--kernel",
        action="append",
        help=f'{_KERNEL}; repeat it for each, or give "all" for the catalogue',
    )
    _add_shared_options(parser, "NAME=VALUE", "a parameter, for each kernel that has it")
    add("--likelihood", choices=("true", "review"), default="true", help="what sets the order")
    parser.epilog = "Example: aggwidgets compare sizes.csv --kernel constant --kernel additive"

    parser = command("fit", "fit a kernel's parameters to a file of cluster sizes", _fit)
    add = parser.add_argument
    add("--kernel", required=True, help=_KERNEL)
    _add_shared_options(parser, "NAME=LOW:HIGH", "a range to search, or NAME=VALUE to fix one")
    add(
        "--independent",
        action=argparse.BooleanOptionalAction,
        help="the snapshots are separate experiments, or follow one system",
    )
    add("-o", "--output", metavar="FILE", help="save the profile as .png, .svg, .pdf or .csv")
    add("--force", action="store_true", help="overwrite FILE if it exists")
    parser.set_defaults(log=False, quantity=None)
    parser.epilog = "Example: aggwidgets fit sizes.csv --kernel linear_chain -p alpha=-1:4"


def _add_shared_options(parser: argparse.ArgumentParser, form: str, meaning: str) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="CSV, plain text, .xlsx, .npy, or a simulation's output")
    add("-p", "--parameter", metavar=form, type=_given, action="append", default=[], help=meaning)
    add("--snapshot", type=number, help="use only this snapshot of the file, counted from 1")
    add("--runs", type=number, default=999, help="runs behind each p-value; 0 for none")
    add("--seed", type=number, default=0, help="default: 0")
    reading = parser.add_argument_group("reading the file, if a message asks for them")
    for name, words in _READING.items():
        reading.add_argument(f"--{name}", type=number if name == "unit" else str, help=words)


def _given(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    ends = re.split(r":|\.\.|,", value.strip("()[] "))
    if not (name.strip() and equals) or len(ends) > 2:
        raise argparse.ArgumentTypeError(f"{shown(text)} should look like A=2, or A=0:5")
    return name.strip(), tuple(map(number, ends)) if len(ends) == 2 else number(ends[0])


def _compare(arguments: argparse.Namespace) -> None:
    options = {"runs": arguments.runs, "seed": arguments.seed, "likelihood": arguments.likelihood}
    with _in_options():
        kernels = _kernels(arguments.kernel, dict(arguments.parameter))
    for i, state in enumerate(_states(arguments)):
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # It prints its own.
            print("\n" * bool(i) + repr(aw.compare(state, kernels, **options)))


def _kernels(texts: list[str] | None, values: dict[str, Any]) -> list[Any]:
    from ..inference._arguments import as_kernels
    from ..inference._compare import KERNELS

    lists = (aw.catalogue() if text == "all" else [text] for text in texts or KERNELS)
    return as_kernels([each for names in lists for each in names], values)


def _fit(arguments: argparse.Namespace) -> None:
    from ..plots._export import to_csv

    path, given = _output_path(arguments), dict(arguments.parameter)
    if taken := {"states", "kernel", "independent", "runs", "seed", "progress"} & set(given):
        raise InputError(f"{min(taken)!r} can't name a parameter. Choose another, such as a.")
    found: Any
    states = _states(arguments)
    given |= {"runs": arguments.runs, "seed": arguments.seed}
    with _in_options(), warnings.catch_warnings(action="ignore", category=UserWarning):
        found = aw.fit(states, arguments.kernel, independent=arguments.independent, **given)
    text = repr(found).replace("independent=True", "--independent")
    print(text.replace("independent=False", "--no-independent"))
    if path is not None:
        kind = path.suffix.lower()[1:]
        content = to_csv(found._columns()) if kind == "csv" else _picture(found, kind, arguments)
        write_whole(path, content, overwrite=arguments.force)
        print(f"Saved {path}", file=sys.stderr)


def _states(arguments: argparse.Namespace) -> list["aw.State"]:
    options = {name: value for name in _READING if (value := getattr(arguments, name)) is not None}
    for name in {"size", "count", "time", "label", "sheet"} & set(options):
        text = options[name]
        options[name] = int(text) if text.isdecimal() else text.lower() != "false" and text
    if "unit" in options:
        options["unit"] = float(options["unit"])
    with _in_options(), warnings.catch_warnings(record=True, action="always") as doubts:
        states = aw.read_snapshots(arguments.file, **options)
    for doubt in doubts:
        print(f"aggwidgets: warning: {doubt.message}", file=sys.stderr)
    if arguments.snapshot is None:
        return states
    return [states[whole("--snapshot", arguments.snapshot, 1, len(states)) - 1]]


@contextmanager
def _in_options() -> Iterator[None]:
    """Reword a message's advice, such as size=0, as it is typed in a shell."""
    try:
        yield
    except InputError as error:
        text = re.sub(rf"\b({'|'.join(_READING)})=", r"--\1=", str(error))
        text = re.sub(r"(?<=\S), (?=--\w+=\S)", " ", text)
        text = re.sub(r"(\w+)=\((\S+), (\S+?)\)", r"-p \1=\2:\3", text)
        text = re.sub(r"its value, as in (\w+=)", r"its value, as in -p \1", text)
        raise InputError(text.replace("(low, high)", "-p NAME=LOW:HIGH")) from None
