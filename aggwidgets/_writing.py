"""Writing a file whole or not at all: to a hidden part beside it, which then takes its name."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ._errors import InputError

PART = ".aggwidgets-part-"  # Then the writer's process id, a hyphen and a random word.


def write_whole(
    path: str | os.PathLike[str],
    content: bytes | Iterable[bytes],
    *,
    overwrite: bool = False,
    advice: str = "Choose another name.",
) -> None:
    """Save a file that a user asked for. `advice` says what to do if the name is taken.

    As with `open`, overwriting follows a link, and refuses a file that is read-only.
    """
    target, named = Path(path).expanduser(), f"path = {os.fspath(path)!r}"
    chunks = [content] if isinstance(content, bytes) else content
    if overwrite and target.exists():
        if not target.is_file():  # A pipe or a device has no content to keep.
            with target.open("wb") as stream:
                stream.writelines(chunks)
            return
        target.open("ab").close()  # Raises if it is read-only, which a rename wouldn't notice.
    try:
        put_whole(target.resolve() if overwrite else target, chunks, replace=overwrite)
    except FileExistsError:
        raise InputError(f"{named} exists already. {advice}") from None
    except FileNotFoundError:
        raise InputError(f"{named} has no such folder. Make it first.") from None


def put_whole(target: Path, chunks: Iterable[bytes], *, replace: bool) -> None:
    """Give the content this very name. Without `replace`, a taken name is a FileExistsError."""
    part = target.parent / f"{PART}{os.getpid()}-{secrets.token_hex(4)}"
    try:
        if not replace and os.path.lexists(target):  # Spares the work. `_name_anew` decides.
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST))
        with part.open("xb") as file:
            with suppress(OSError):  # There may be no old file, or no permissions on this disk.
                shutil.copymode(target, part)
            file.writelines(chunks)
            file.flush()
            _sync(file.fileno())
        if replace:
            part.replace(target)
        else:
            _name_anew(part, target)
    except OSError as error:
        reason = f"{error.strerror or error}, so nothing was written or changed"
        raise OSError(error.errno, reason, str(target)) from None
    finally:
        with suppress(OSError):
            part.unlink()


def _sync(descriptor: int) -> None:
    """Wait for the disk, since a network's may say only now that it is full."""
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP):
            raise


def _name_anew(part: Path, target: Path) -> None:
    """Name the part in a way that fails if another writer has just taken the name."""
    with suppress(OSError, AttributeError):  # FAT, some shares and Pyodide have no hard links.
        os.link(part, target)
        return
    target.touch(exist_ok=False)
    try:
        part.replace(target)
    except BaseException:
        target.unlink()
        raise
