"""Packing what a page needs to run Python: other people's releases, and then our own package.

Each goes into a folder that is named for its content, so a browser's cache never mixes editions.
Python's sources are compiled beforehand, by the very Python that will load them.
"""

import gzip
import hashlib
import io
import json
import re
import shutil
import subprocess
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeAlias

from ..._errors import InputError
from .._wheel import package_files, zipped
from ._fetch import PINS, cache, contents, fetch, pins, program

Files: TypeAlias = Mapping[str, bytes]

FOLDER = "_python"
SITE_PACKAGES = "/lib/python3.14/site-packages"
_SCRIPTS = Path(__file__).with_name("scripts")
_PYODIDE = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm")
# These are large, and seldom needed. Each is fetched when it is first imported.
_ON_DEMAND = ("sympy", "openpyxl", "et-xmlfile", "defusedxml")
_UNUSED = re.compile(
    r"(^|/)(tests?|testing|benchmarks|f2py|include|_pyinstaller|_examples|[\w.-]+\.data)/"
    r"|(^|/)(nb|lab)extension/|^(?!aggwidgets/).*\.(pyi|pxd|a)$|_tests\.cpython|dist-info/RECORD"
    r"|^(pydoc_data|_pyrepl|xmlrpc|wsgiref|dbm|aggwidgets/(cli|launch|book/_site))/"
)


def add_python(site: Path, course: Callable[[], Files], say: Callable[[str], object]) -> str:
    """Returns the scripts' folder, within the site. `course` gives Python's working folder."""
    libraries = _libraries(say)
    shutil.copytree(libraries, site / FOLDER / libraries.name)
    files = _within(SITE_PACKAGES, _compiled(package_files(), libraries))
    ours = {path.name: path.read_bytes() for path in _SCRIPTS.glob("*.js")}
    ours["course.tar.gz"] = _tar(files | _within("/course", course()))
    on_demand = [name.replace("-", "_") for name in _ON_DEMAND]
    ours["settings.js"] = (
        f'export const libraries = new URL("../{libraries.name}/", import.meta.url);\n'
        f"export const onDemand = {json.dumps(on_demand)};\n"
    ).encode()
    folder = f"{FOLDER}/{_name_for(*(ours[name] for name in sorted(ours)))}"
    _write(site / folder, ours)
    return folder


def _libraries(say: Callable[[str], object]) -> Path:
    """A folder in the cache with all that isn't ours."""
    program("node")
    folder = cache() / _name_for(PINS.read_bytes(), Path(__file__).read_bytes())
    if not folder.is_dir():
        fetch(list(pins().values()), say)
        say("Compiling Python's libraries for the browser. This is done only once.")
        with tempfile.TemporaryDirectory(dir=cache()) as scratch:
            _pack_libraries(Path(scratch, "packed"))
            if not folder.is_dir():  # Another build may have been quicker.
                Path(scratch, "packed").rename(folder)
    return folder


def _pack_libraries(folder: Path) -> None:
    releases = {name: contents(pin) for name, pin in pins().items()}
    notice = "".join(
        _credit(files["package.json"]) for files in releases.values() if "package.json" in files
    )
    pyodide, manager = releases.pop("pyodide"), releases.pop("@jupyter-widgets/html-manager")
    lock = {"info": json.loads(pyodide["pyodide-lock.json"])["info"], "packages": {}}
    files = {name: pyodide[name] for name in (*_PYODIDE, "python_stdlib.zip")}
    _write(folder, files | {"pyodide-lock.json": json.dumps(lock).encode()})

    files = {
        "require.js": releases.pop("requirejs")["require.js"],
        "anywidget.js": releases["anywidget"]["anywidget/nbextension/index.js"],
        "html-manager.js": manager["dist/libembed-amd.js"],
        "html-manager.LICENSE.txt": manager["dist/embed.js.LICENSE.txt"],
        "NOTICE.txt": notice.encode(),
        **{Path(name).name: file for name, file in manager.items() if name.endswith(".woff2")},
    }
    at_start: dict[str, bytes] = {}
    for name, release in releases.items():
        if pins()[name].tool == "npm":
            files |= _editor_module(name, release)
        elif name in _ON_DEMAND:
            files[f"{name.replace('-', '_')}.zip"] = zipped(_compiled(release, folder))
        else:
            at_start |= release
    files["packages.tar.gz"] = _tar(_within(SITE_PACKAGES, _compiled(at_start, folder)))
    with zipfile.ZipFile(io.BytesIO(pyodide["python_stdlib.zip"])) as archive:
        standard = {name: archive.read(name) for name in archive.namelist() if name[-1] != "/"}
    files["python_stdlib.zip"] = zipped(_compiled(standard, folder))
    _write(folder, files)


def _credit(package_json: bytes) -> str:
    """A line on an npm package. A wheel's licence stays beside its code."""
    about = json.loads(package_json)
    source = about["repository"]["url"]
    return f"{about['name']} {about['version']}: licence {about['license']}, source {source}\n"


def _editor_module(name: str, release: Files) -> dict[str, bytes]:
    """One of CodeMirror's modules, under its licence, with its imports turned to its neighbours."""

    def file_of(package: str) -> str:
        return package.lstrip("@").replace("/", "-") + ".js"

    entry = json.loads(release["package.json"])["exports"]["import"].removeprefix("./")
    source = re.sub(
        r"""(?m)^((?:import|export) .* from )["']([^"']+)["']""",
        lambda found: f'{found[1]}"./{file_of(found[2])}"',
        release[entry].decode(),
    )
    licence = next(text for path, text in release.items() if path.startswith("LICENSE")).decode()
    return {f"editor/{file_of(name)}": f"/*\n{licence}*/\n{source}".encode()}


def _compiled(files: Files, pyodide: Path) -> dict[str, bytes]:
    """The files that are of use, with bytecode in the place of Python's sources."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        _write(folder, {name: file for name, file in files.items() if not _UNUSED.search(name)})
        command = [program("node"), str(_SCRIPTS / "compile.mjs"), str(pyodide), scratch]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode:
            said = (done.stdout + done.stderr).strip()[-400:]
            raise InputError(f"Pyodide, which needs Node.js 20 or newer, didn't run: {said}")
        paths = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".py")
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in sorted(paths)}


def _within(folder: str, files: Files) -> dict[str, bytes]:
    return {f"{folder}/{name}": file for name, file in files.items()}


def _tar(files: Files) -> bytes:
    """A browser unpacks this itself, far quicker than Python there would unpack a zip."""
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        for name, file in files.items():
            member = tarfile.TarInfo(name.lstrip("/"))
            member.size = len(file)
            archive.addfile(member, io.BytesIO(file))
    return gzip.compress(buffer.getvalue(), mtime=0)


def _name_for(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(parts)).hexdigest()[:12]


def _write(folder: Path, files: Files) -> None:
    for name, file in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(file)
