"""`book`: the course as a web site."""

import argparse
from functools import partial
from pathlib import Path

from ._arguments import AddCommand, items


def add_commands(command: AddCommand) -> None:
    book = command("book", "build the course and the manual as a static web site, in DIR", _book)
    book.add_argument("folder", metavar="DIR")
    book.add_argument("--live", action="store_true", help="run Python in its pages (needs Node.js)")
    book.add_argument("--repository", metavar="URL", default="", help="add a button for Binder")
    book.add_argument("--branch", default="main", help="the branch or tag that it opens")
    book.add_argument("--only", metavar="0,6,api", type=items, help="make just these pages")


def _book(arguments: argparse.Namespace) -> None:
    from ..book._build import build
    from ..book._sources import our_sources

    folder = Path(arguments.folder).expanduser()
    sources = our_sources(arguments.repository, arguments.branch)
    only = [str(page) for page in arguments.only or ()]
    build(folder, sources, only=only, live=arguments.live, say=partial(print, flush=True))
    print(f'The book is in {folder}. To read it: python -m http.server --directory "{folder}"')
