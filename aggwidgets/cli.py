"""The `aggwidgets` command. Each subcommand imports only what it needs, so that it starts fast."""

import argparse
import codecs
import io
import os
import re
import sys
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, NoReturn

import aggwidgets as aw

from ._checks import shown
from ._errors import InputError

__all__ = ["main"]

_DEFAULT_FOLDER = "aggwidgets-lessons"
_FORMATS = (".csv", ".png", ".svg", ".pdf")
_SOLVERS = {
    "predict": "the review's combinatorial solution",
    "solve": "the process itself, exactly",
    "simulate": "the process itself, sampled",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code: 0, or 2 for input that can't be used."""
    _prepare_console()
    try:
        words = list(sys.argv[1:] if argv is None else argv)
        if words[:1] == ["lab"] and not {"-h", "--help"} & set(words):
            _lab(words[1:])  # argparse would take the 8899 of "--port 8899" for the folder.
        else:
            arguments = _parser().parse_args(words or ["--help"])
            arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python flushes once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        return _refuse("There isn't enough memory for this. Try a smaller N.")
    except OSError as error:
        return _refuse(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except ValueError as error:
        return _refuse(str(error))
    return 0


def _refuse(message: str) -> int:
    print("aggwidgets: error:", *message.split(), file=sys.stderr)
    return 2


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message.rstrip('.')}. See `{self.prog} --help`.")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="aggwidgets",
        description="Learn how finite systems aggregate. To begin, run `aggwidgets lab`.",
    )
    parser.add_argument("--version", action="version", version=f"aggwidgets {aw.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, purpose: str, run: Any = None) -> Any:
        sub = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        sub.set_defaults(run=run, command=name)
        return sub

    lab = command("lab", "copy the lessons into DIR, and open the first in JupyterLab")
    lab.add_argument("folder", metavar="DIR", nargs="?", help=f"default: ./{_DEFAULT_FOLDER}")
    lab.epilog = "Other options, such as --no-browser and --port 8899, go to JupyterLab."

    lessons = command("lessons", "copy the lessons into DIR; changed files are kept", _lessons)
    lessons.add_argument("folder", metavar="DIR")

    for name, answer in _SOLVERS.items():
        _add_solver_options(command(name, f"{answer}, as CSV or a plot", _answer), name)

    command("kernels", "list the catalogue of kernels", _kernels)

    figures = command("figures", "make the review's figures and tables again, in DIR", _figures)
    figures.add_argument("folder", metavar="DIR")
    figures.add_argument("--runs", type=_number, help="runs per simulation (default: the review's)")
    figures.add_argument("--only", metavar="7,8", type=_items, help="make just these")
    figures.add_argument("--force", action="store_true", help="overwrite files that exist")
    return parser


def _add_solver_options(parser: argparse.ArgumentParser, name: str) -> None:
    add = parser.add_argument
    add("--kernel", required=True, help='a name from `aggwidgets kernels`, or a formula: "(s+g)^a"')
    add(
        "-p",
        "--parameter",
        metavar="NAME=VALUE",
        type=_parameter,
        action="append",
        default=[],
        help="a parameter of the kernel, such as a=1/3; repeat it for several",
    )
    add("--N", "-N", type=_number, help="the total mass; --start implies it")
    add("--t", "-t", type=_number, required=True, help="the number of merges")
    add("--start", metavar="SIZE:COUNT,...", type=_start, help="such as 1:10,2:10, not monomers")
    if name == "simulate":
        add("--runs", type=_number, help="default: 10000")
        add("--seed", type=_number, help="one seed gives one result, for any number of workers")
        add("--workers", type=_number, help="how many cores to use")
    else:
        add("--precision", type=_precision, help='digits, or "rational" (default: float64)')
    add("-o", "--output", metavar="FILE", help=f"save {', '.join(_FORMATS)} (default: print CSV)")
    add("--log", action="store_true", help="give the plot a logarithmic vertical axis")
    add("--force", action="store_true", help="overwrite FILE if it exists")
    parser.epilog = f"Example: aggwidgets {name} --kernel condensation -p A=2 --N 40 --t 30"


def _number(text: str) -> int | Fraction:
    """60, 1e6, 0.25 or 1/3, exactly. The library says if it needs a whole number."""
    try:
        # Fraction would work out 1e999999999 to its last digit.
        if not re.search(r"[eE][-+]?[\d_]{4}", text):
            value = Fraction(text)
            return int(value) if value.denominator == 1 else value
    except (ValueError, ZeroDivisionError):
        pass
    raise argparse.ArgumentTypeError(f"{shown(text)} isn't a usable number")


def _precision(text: str) -> Any:
    return text if text.isalpha() else _number(text)


def _parameter(text: str) -> tuple[str, int | Fraction]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals):
        raise argparse.ArgumentTypeError(f"{shown(text)} should look like A=2")
    return name.strip(), _number(value)


def _items(text: str) -> list[int | str]:
    items = text.replace(",", " ").split()
    if not items:
        raise argparse.ArgumentTypeError("name at least one, as in 7,8")
    return [int(item) if item.isdecimal() else item for item in items]


def _start(text: str) -> dict[Any, Any]:
    counts: dict[Any, Any] = {}
    for item in text.strip("{}, ").split(","):
        size, colon, count = item.partition(":")
        if not colon or _number(size) in counts:
            raise argparse.ArgumentTypeError(
                f"{shown(text)} should give each size once, with its count, as in 1:10,2:10"
            )
        counts[_number(size)] = _number(count)
    return counts


def _lessons(arguments: argparse.Namespace) -> None:
    from .course._copying import copy_lessons

    print(copy_lessons(arguments.folder))


def _lab(words: Sequence[str]) -> None:
    from .course._copying import copy_lessons
    from .course._home import writable_folders

    with writable_folders():
        from .course._lab import split_arguments, start_lab  # Jupyter reads its folders on import.

        folder, options = split_arguments(words)
        copied = copy_lessons(folder or _DEFAULT_FOLDER)
        print(copied, "Starting JupyterLab. Press Ctrl-C here to stop it.", sep="\n", flush=True)
        start_lab(copied.folder, options)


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


def _figures(arguments: argparse.Namespace) -> None:
    from .course.figures._saving import save_all

    for path in save_all(
        Path(arguments.folder).expanduser(),
        runs=arguments.runs,
        only=arguments.only,
        overwrite=arguments.force,
    ):
        print(path, flush=True)


def _prepare_console() -> None:
    """Spell out what the console's encoding lacks, as Windows' cp1252 lacks Greek."""
    codecs.register_error("aggwidgets.spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="aggwidgets.spell")


def _spell(error: Any) -> tuple[str, int]:
    character = error.object[error.start]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower(), error.start + 1
    signs = {"−": "-", "–": "-", "·": "*", "≤": "<=", "≥": ">=", "⟨": "<", "⟩": ">", "Ł": "L"}
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode("ascii")
    power = "^" if name.startswith("SUPERSCRIPT") else ""
    return signs.get(character, power + plain or "?"), error.start + 1
