"""Links: from those of notebooks and Markdown files to those of the site, and checking them."""

import posixpath
import re
from collections.abc import Container
from html import escape, unescape
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

_LINK = re.compile(r'<a (?![^>]*\bdownload=)([^>]*?)href="([^"]*)"')


def download(page: str, words: str = "the notebook") -> str:
    """A link from a lesson's page that saves its notebook."""
    return f'<a download="" href="../{escape(page)}.ipynb">{words}</a>'


def relinked(html: str, page: str, left_out: Container[str], files_url: str) -> str:
    """A page's HTML, with its links turned to the site's pages.

    A link to the repository's other files goes to `files_url`. With none, it is only words, as is
    a link to a page that was left out.

    >>> relinked('<a href="b.ipynb#cell-id=eq-7">', "lessons/a", [], "")
    '<a href="b.html#eq-7">'
    """

    def mended(found: re.Match[str]) -> str:
        address = _address(unescape(found[2]), page, left_out, files_url)
        if address is None:
            return f"<a {found[1]}".rstrip()
        opening = found[1] if urlsplit(address).scheme else found[1].replace("external", "internal")
        return f'<a {opening}href="{escape(address)}"'

    return _LINK.sub(mended, html)


def _address(href: str, page: str, left_out: Container[str], files_url: str) -> str | None:
    scheme, host, path, _, fragment = urlsplit(href)
    target = _target(page, path)
    name, suffix = posixpath.splitext(target)
    if scheme or host or suffix == ".html" or target.startswith("_"):
        return href
    if fragment.startswith("cell-id="):
        fragment = fragment.removeprefix("cell-id=")
    elif suffix == ".ipynb":  # Jupyter keeps a heading's capitals and punctuation.
        fragment = re.sub(r"[^\w-]", "", unquote(fragment).lower())
    if not path:
        return f"#{fragment}"
    if not target.startswith(("lessons/", "docs/", "README.", "modules.")):
        return files_url + target if files_url else None
    if name in left_out:
        return None
    if suffix in (".md", ".ipynb"):
        path = path.removesuffix(suffix) + ".html"
    return f"{path}#{fragment}" if fragment else path


def _target(page: str, path: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), unquote(path)))


class _Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.ids: set[str] = {""}
        self.links: list[tuple[str, str]] = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.ids.update(value for name, value in attrs if name == "id" and value)
        self.links += [(tag, value) for name, value in attrs if name in ("href", "src") and value]


def broken_links(site: Path) -> list[str]:
    """Links to no file or no anchor, links that fail under a sub-path, and other hosts' files."""
    paths = (path for path in site.rglob("*.html") if "_static" not in path.relative_to(site).parts)
    pages = {path.relative_to(site).as_posix(): _Page(path) for path in paths}
    broken = []
    for name, page in sorted(pages.items()):
        for tag, link in dict.fromkeys(page.links):
            scheme, host, path, _, fragment = urlsplit(link)
            target = _target(name, path) if path else name
            if scheme or host:
                holds = tag == "a" or scheme == "data"
            elif target in pages:
                holds = unquote(fragment) in pages[target].ids
            else:
                holds = not target.startswith(("/", "../")) and (site / target).is_file()
            broken += [] if holds else [f"{link} in {name}"]
    return broken
