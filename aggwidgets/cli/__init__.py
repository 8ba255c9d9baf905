"""The `aggwidgets` command. Each subcommand imports only what it needs, so that it starts fast."""

from ._main import main

__all__ = ["main"]
