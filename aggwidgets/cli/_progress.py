"""`progress`: what a student has done."""

from ._arguments import AddCommand


def add_commands(command: AddCommand) -> None:
    pass
