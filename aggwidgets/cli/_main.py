"""Choosing the subcommand, and turning what goes wrong into one line and an exit code."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import Any

import aggwidgets as aw

from . import _book, _figures, _inferring, _lessons, _progress, _solving
from ._arguments import Parser
from ._console import prepare_console


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code: 0, or 2 for input that can't be used."""
    prepare_console()
    try:
        words = list(sys.argv[1:] if argv is None else argv)
        if words[:1] == ["lab"] and not {"-h", "--help"} & set(words):
            # argparse would take the 8899 of "--port 8899" for the folder.
            _lessons.run_lab(words[1:])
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


def _parser() -> argparse.ArgumentParser:
    parser = Parser(
        prog="aggwidgets",
        description="Learn how finite systems aggregate. To begin, run `aggwidgets lab`.",
    )
    parser.add_argument("--version", action="version", version=f"aggwidgets {aw.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, purpose: str, run: Any = None) -> Any:
        sub = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        sub.set_defaults(run=run, command=name)
        return sub

    for family in (_lessons, _progress, _solving, _inferring, _figures, _book):
        family.add_commands(command)
    return parser
