"""`book`: the course as a web site."""

from ._arguments import AddCommand


def add_commands(command: AddCommand) -> None:
    pass
