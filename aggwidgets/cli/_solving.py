"""`predict`, `solve`, `simulate`, `mean-field` and `kernels`."""

import argparse
import io
import os
import sys
import warnings
from pathlib import Path
from typing import Any

import aggwidgets as aw

from .._errors import InputError
from .._writing import write_whole
from ._arguments import (
    AddCommand,
    number,
    numbers,
    parameter,
    precision,
    stage,
    start_counts,
    times,
)

_FORMATS = (".csv", ".png", ".svg", ".pdf")
_SOLVERS = {
    "predict": "the review's combinatorial solution",
    "solve": "the process itself, exactly",
    "simulate": "the process itself, sampled",
    "mean-field": "Smoluchowski's equations",
}
_OPTIONS = (
    "start",
    "precision",
    "weights",
    "runs",
    "seed",
    "workers",
    "gel",
    "breaks",
    "source",
    "sink",
)


def add_commands(command: AddCommand) -> None:
    for name, answer in _SOLVERS.items():
        _add_solver_options(command(name, f"{answer}, as CSV or a plot", _answer), name)
    command("kernels", "list the catalogue of kernels", _kernels)


def _add_solver_options(parser: argparse.ArgumentParser, name: str) -> None:
    add = parser.add_argument
    add("--kernel", required=True, help='a name from `aggwidgets kernels`, or a formula: "(s+g)^a"')
    add(
        "-p",
        "--parameter",
        metavar="NAME=VALUE",
        type=parameter,
        action="append",
        default=[],
        help="a parameter of the kernel, such as a=1/3; repeat it for several",
    )
    add("--N", "-N", type=number, help="the total mass; --start implies it")
    when = parser.add_mutually_exclusive_group(required=True).add_argument
    when("--t", "-t", type=numbers, help="the number of merges; for a sweep, 5,10,20 or 0:40")
    when(
        "--time", type=times, help="the clock time, or inf for rest; for a sweep, 1,2,5 or 0:3:0.1"
    )
    add(
        "--start",
        metavar="SIZE:COUNT,...",
        type=start_counts,
        help="such as 1:10,2:10, not monomers",
    )
    add(
        "--then",
        metavar="WHEN:KERNEL",
        type=stage,
        action="append",
        default=[],
        help="change to this kernel at that t or time, as in 10:additive; repeat it for several",
    )
    breaks = parser.add_mutually_exclusive_group().add_argument
    breaks("--breaks", metavar="F", help="the rate of breaking into s and g: a number or a formula")
    breaks("--bonds", metavar="RATE", type=number, help="the rate at which each bond breaks")
    if name == "mean-field":
        add("--source", metavar="RATE", type=number, help="the rate at which monomers are added")
        add("--sink", metavar="L", help='the rate at which a cluster is taken out: "0.01 s", say')
    if name == "simulate":
        add("--runs", type=number, help="default: 10000")
        add("--seed", type=number, help="one seed gives one result, for any number of workers")
        add("--workers", type=number, help="how many cores to use")
    elif name == "mean-field":
        add(
            "--gel", choices=["flory", "stockmayer"], help="whether a gel takes up clusters, or not"
        )
    else:
        add("--precision", type=precision, help='digits, or "rational" (default: float64)')
    if name == "predict":
        add("--weights", choices=["review", "mended"], help="mended ones are usually much closer")
    add("-o", "--output", metavar="FILE", help=f"save {', '.join(_FORMATS)} (default: print CSV)")
    add("--log", action="store_true", help="give the plot a logarithmic vertical axis")
    add("--quantity", help="what to plot, as for aw.plot: of a sweep, clusters or largest, say")
    add("--force", action="store_true", help="overwrite FILE if it exists")
    parser.epilog = f"Example: aggwidgets {name} --kernel condensation -p A=2 --N 40 --t 30"


def _answer(arguments: argparse.Namespace) -> None:
    if arguments.N is None and arguments.start is None:
        raise InputError("Give the number of monomers, as in --N 100, or a --start.")
    path = _output_path(arguments)
    result = _solved(arguments)
    # On stderr, so that what is piped on is plain CSV.
    print(result._heading(), file=sys.stderr)
    for note in dict.fromkeys(
        r.note for r in ([result] if isinstance(result, aw.Result) else result)
    ):
        print(note, end="\n" * bool(note), file=sys.stderr)
    if path is None:
        result.to_csv(sys.stdout)
        return
    if path.suffix.lower() == ".csv":
        result.to_csv(path, overwrite=arguments.force)
    else:
        picture = _picture(result, path.suffix.lower()[1:], arguments)
        write_whole(path, picture, overwrite=arguments.force)
    print(f"Saved {path}", file=sys.stderr)


def _solved(arguments: argparse.Namespace) -> Any:
    """A Result, or for several steps or times a sweep."""
    options = {name: getattr(arguments, name, None) for name in ("t", "time", *_OPTIONS)}
    options = {name: value for name, value in options.items() if value is not None}
    when: Any = options.get("t", options.get("time"))
    for t in (when if isinstance(when, list) else [when]) if "t" in options else []:
        if t > 0 and t % 1:
            raise InputError(
                "--t counts merges, so give whole numbers. For time on a clock, use --time."
            )
    K: Any = aw.kernel(arguments.kernel, **dict(arguments.parameter))
    if arguments.then:
        stages = dict([(0, K), *arguments.then])
        if len(stages) <= len(arguments.then):
            raise InputError("Give each --then its own t or time, after 0: --kernel is the first.")
        K = aw.schedule(t=stages) if "t" in options else aw.schedule(time=stages)
    if arguments.bonds is not None:
        options["breaks"] = aw.bonds(arguments.bonds)
    solver = getattr(aw, arguments.command.replace("-", "_"))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*Mended weights")  # It is the result's note too.
        if isinstance(when, list):
            return aw.sweep(solver, K, arguments.N, **options)
        return solver(K, arguments.N, **options)


def _output_path(arguments: argparse.Namespace) -> Path | None:
    """The file to write, checked before the work that it would otherwise waste."""
    path = None if arguments.output in (None, "-") else Path(arguments.output).expanduser()
    for flag in ("log", "quantity"):
        if getattr(arguments, flag) and (path is None or path.suffix.lower() == ".csv"):
            raise InputError(f"--{flag} is for plots. Add --output plot.png, or leave it out.")
    if path is None:
        return None
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"--output {path}: end the name with one of {', '.join(_FORMATS)}.")
    if not path.parent.is_dir():
        raise InputError(f"--output {path}: there is no folder {path.parent}. Make it first.")
    if os.path.lexists(path) and not arguments.force:
        raise InputError(f"--output {path} exists already. Choose another name, or add --force.")
    return path


def _picture(result: Any, kind: str, arguments: argparse.Namespace) -> bytes:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.5), dpi=150, layout="constrained")
    aw.plot(
        result, ax=figure.add_subplot(), quantity=arguments.quantity or "mean", log_y=arguments.log
    )
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind)
    return buffer.getvalue()


def _kernels(_: argparse.Namespace) -> None:
    for name, K in aw.catalogue().items():
        defaults = "".join(f", {key} = {float(value):g}" for key, value in K.parameters.items())
        print(f"{name}\n    K = {K.formula}{defaults}\n    {K.models} [{K.reference}]")
