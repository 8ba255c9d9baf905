"""The package's own files, and a wheel of them, so that a reader can install it from the site."""

import io
import re
import zipfile
from base64 import urlsafe_b64encode
from hashlib import sha256
from importlib.metadata import distribution
from pathlib import Path

from .. import __version__
from ..launch._copying import originals
from ._sources import Sources

WHEEL = f"aggwidgets-{__version__}-py3-none-any.whl"
# Where a wheel holds the lessons and the manual, which a checkout has beside the package.
_LESSONS, _MANUAL = "aggwidgets/launch/_lessons/", "aggwidgets/book/_manual/"


def package_files() -> dict[str, bytes]:
    """By their paths in a wheel, but for the lessons and the manual."""
    files = _files_of(Path(__file__).parent.parent, "aggwidgets/")
    return {name: file for name, file in files.items() if not name.startswith((_LESSONS, _MANUAL))}


def wheel(sources: Sources) -> bytes:
    """It is made from what is installed, so it needs no network and no checkout."""
    files = package_files() | {_LESSONS + name: file for name, file in originals().items()}
    files |= _files_of(sources.manual / "docs", f"{_MANUAL}docs/")
    files[f"{_MANUAL}README.md"] = (sources.manual / "README.md").read_bytes()

    installed, about = distribution("aggwidgets"), f"aggwidgets-{__version__}.dist-info/"
    for name in "METADATA", "entry_points.txt", "licenses/LICENSE", "WHEEL":
        # An editable install goes on stating the version that it was made at.
        text = re.sub(
            r"(?m)^Version: .*", f"Version: {__version__}", installed.read_text(name) or ""
        )
        files[about + name] = text.encode()
    lines = [f"{name},sha256={_digest(file)},{len(file)}" for name, file in files.items()]
    files[f"{about}RECORD"] = "\n".join([*lines, f"{about}RECORD,,\n"]).encode()
    return zipped(files)


def zipped(files: dict[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, file in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, file, zipfile.ZIP_DEFLATED, compresslevel=9)
    return buffer.getvalue()


def _files_of(folder: Path, prefix: str) -> dict[str, bytes]:
    names = (path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.is_file())
    return {
        prefix + name.as_posix(): (folder / name).read_bytes()
        for name in names
        if not any(part.startswith((".", "__pycache__")) for part in name.parts)
    }


def _digest(file: bytes) -> str:
    return urlsafe_b64encode(sha256(file).digest()).decode().rstrip("=")
