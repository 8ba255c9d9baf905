"""`compare` and `fit`: kernels judged on a file of cluster sizes."""

from ._arguments import AddCommand


def add_commands(command: AddCommand) -> None:
    pass
