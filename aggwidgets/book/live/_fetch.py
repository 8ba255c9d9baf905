"""The pinned releases that the live book is made from, fetched by the user's own npm and pip."""

import hashlib
import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_cache_path

from ..._errors import InputError

PINS = Path(__file__).with_name("_pins.json")


class Pin(NamedTuple):
    """One release. `tool` is "npm" or "pip", and `file` is what that tool calls its archive."""

    tool: str
    name: str
    version: str
    file: str
    sha256: str


def pins() -> dict[str, Pin]:
    return {pin["name"]: Pin(**pin) for pin in json.loads(PINS.read_bytes())["releases"]}


def cache() -> Path:
    return user_cache_path("aggwidgets", appauthor=False) / "live-book-1"


def fetch(wanted: Sequence[Pin], say: Callable[[str], object]) -> None:
    """See that the cache has a sound copy of each."""
    missing = [pin for pin in wanted if digest_of(cache() / pin.file) != pin.sha256]
    if not missing:
        return
    say(f"Fetching {len(missing)} packages for Python in the browser, into {cache()}.")
    cache().mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=cache()) as scratch:
        download(missing, Path(scratch))
        for pin in missing:
            if digest_of(Path(scratch, pin.file)) != pin.sha256:
                raise InputError(
                    f"What {pin.tool} fetched for {pin.name} {pin.version} isn't the release that "
                    f"aggwidgets was tested with: its SHA-256 should be {pin.sha256}. Check which "
                    f"registry {pin.tool} uses."
                )
            Path(scratch, pin.file).replace(cache() / pin.file)


def download(wanted: Sequence[Pin], folder: Path) -> None:
    """Only archives are fetched, so none of their code is run."""
    target = json.loads(PINS.read_bytes())
    if names := [f"{pin.name}@{pin.version}" for pin in wanted if pin.tool == "npm"]:
        _run("npm", [program("npm"), "pack", "--ignore-scripts", "--loglevel=error"], names, folder)
    if names := [f"{pin.name}=={pin.version}" for pin in wanted if pin.tool == "pip"]:
        command = [sys.executable, "-m", "pip", "download", "--disable-pip-version-check"]
        command += ["--no-deps", "--only-binary", ":all:", "--python-version", target["python"]]
        _run("pip", [*command, "--platform", target["platform"]], names, folder)


def program(name: str) -> str:
    if path := shutil.which(name):
        return path
    raise InputError(
        f"The live book needs {name}, which comes with Node.js. Install that, or build the book "
        "without --live."
    )


def _run(tool: str, command: list[str], names: list[str], folder: Path) -> None:
    done = subprocess.run(
        [*command, *names], cwd=folder, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        said = " ".join(done.stderr.strip().splitlines()[-3:])
        raise InputError(
            f"The live book needs {', '.join(names)}, and {tool} couldn't fetch them all. Check "
            f"the network, or build the book without --live. {tool} said: {said}"
        )


def digest_of(path: Path) -> str | None:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None


def contents(pin: Pin) -> dict[str, bytes]:
    """The files of a release in the cache, by their paths within the package."""
    if pin.tool == "pip":
        with zipfile.ZipFile(cache() / pin.file) as wheel:
            return {name: wheel.read(name) for name in wheel.namelist() if name[-1] != "/"}
    with tarfile.open(cache() / pin.file) as archive:
        members = ((member.name, archive.extractfile(member)) for member in archive)
        return {name.partition("/")[2]: file.read() for name, file in members if file}
