"""`predict`, `solve`, `simulate` and `kernels`."""

import argparse
import io
import os
import sys
from pathlib import Path

import aggwidgets as aw

from .._errors import InputError
from ._arguments import AddCommand, number, parameter, precision, start_counts

_FORMATS = (".csv", ".png", ".svg", ".pdf")
_SOLVERS = {
    "predict": "the review's combinatorial solution",
    "solve": "the process itself, exactly",
    "simulate": "the process itself, sampled",
}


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
    add("--t", "-t", type=number, required=True, help="the number of merges")
    add(
        "--start",
        metavar="SIZE:COUNT,...",
        type=start_counts,
        help="such as 1:10,2:10, not monomers",
    )
    if name == "simulate":
        add("--runs", type=number, help="default: 10000")
        add("--seed", type=number, help="one seed gives one result, for any number of workers")
        add("--workers", type=number, help="how many cores to use")
    else:
        add("--precision", type=precision, help='digits, or "rational" (default: float64)')
    add("-o", "--output", metavar="FILE", help=f"save {', '.join(_FORMATS)} (default: print CSV)")
    add("--log", action="store_true", help="give the plot a logarithmic vertical axis")
    add("--force", action="store_true", help="overwrite FILE if it exists")
    parser.epilog = f"Example: aggwidgets {name} --kernel condensation -p A=2 --N 40 --t 30"


def _answer(arguments: argparse.Namespace) -> None:
    if arguments.N is None and arguments.start is None:
        raise InputError("Give the number of monomers, as in --N 100, or a --start.")
    path = _output_path(arguments)
    options = {
        name: value
        for name, value in vars(arguments).items()
        if name in ("start", "precision", "runs", "seed", "workers") and value is not None
    }
    K = aw.kernel(arguments.kernel, **dict(arguments.parameter))
    result = getattr(aw, arguments.command)(K, arguments.N, arguments.t, **options)
    # On stderr, so that what is piped on is plain CSV.
    print(result._heading(), file=sys.stderr)
    if path is None:
        result.to_csv(sys.stdout)
        return
    if path.suffix.lower() == ".csv":
        result.to_csv(path, overwrite=arguments.force)
    else:
        picture = _picture(result, path.suffix.lower()[1:], log=arguments.log)
        with path.open("wb" if arguments.force else "xb") as file:
            file.write(picture)
    print(f"Saved {path}", file=sys.stderr)


def _output_path(arguments: argparse.Namespace) -> Path | None:
    """The file to write, checked before the work that it would otherwise waste."""
    path = None if arguments.output in (None, "-") else Path(arguments.output).expanduser()
    if arguments.log and (path is None or path.suffix.lower() == ".csv"):
        raise InputError("--log is for plots. Add --output plot.png, or leave it out.")
    if path is None:
        return None
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"--output {path}: end the name with one of {', '.join(_FORMATS)}.")
    if not path.parent.is_dir():
        raise InputError(f"--output {path}: there is no folder {path.parent}. Make it first.")
    if os.path.lexists(path) and not arguments.force:
        raise InputError(f"--output {path} exists already. Choose another name, or add --force.")
    return path


def _picture(result: "aw.Result", kind: str, *, log: bool) -> bytes:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.5), dpi=150, layout="constrained")
    aw.plot(result, ax=figure.add_subplot(), log_y=log)
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind)
    return buffer.getvalue()


def _kernels(_: argparse.Namespace) -> None:
    for name, K in aw.catalogue().items():
        defaults = "".join(f", {key} = {float(value):g}" for key, value in K.parameters.items())
        print(f"{name}\n    K = {K.formula}{defaults}\n    {K.models} [{K.reference}]")
