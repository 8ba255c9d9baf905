"""How much more memory this process can take before the system ends it."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

# The files of a control group that give its limit, its use, and the part of that use which is
# only cached files, and which Linux frees before it ends a process.
_VERSION_1 = ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file")
_VERSION_2 = ("memory.max", "memory.current", "inactive_file")
_ROOT = Path("/")


def available_memory() -> int:
    """Free bytes: the least that the machine, the container and JupyterHub (Binder) allow."""
    free = [psutil.virtual_memory().available, *_free_in_containers(_ROOT)]
    limit = _bytes(os.environ.get("MEM_LIMIT", ""))
    if limit:
        free.append(limit - psutil.Process().memory_info().rss)
    return max(0, min(free))


def format_bytes(size: float) -> str:
    """A size as people say it.

    >>> format_bytes(1.52e9), format_bytes(88e6), format_bytes(3e21)
    ('1.5 GB', '88 MB', '3e+09 TB')
    """
    for unit in ("bytes", "kB", "MB", "GB"):
        if size < 999.5:
            return f"{size:.2g} {unit}" if size < 10 else f"{size:.0f} {unit}"
        size /= 1000
    return f"{size:.2g} TB" if not 10 <= size < 1e6 else f"{size:,.0f} TB"


def _bytes(text: str) -> int | None:
    """A number of bytes, perhaps with a suffix as in "2G". None for anything else, as "max"."""
    match = re.fullmatch(r"(\d{1,30}(?:\.\d+)?) ?(?:([KMGT])I?)?B?", text.strip().upper())
    return int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " ")) if match else None


def _read(path: Path) -> str:
    """A file's text, or none: Windows and macOS have no control groups."""
    with suppress(OSError):
        return path.read_text(encoding="utf-8", errors="replace")
    return ""


def _free_in_containers(root: Path) -> Iterator[int]:
    """The room left in this process's control group and in each group around it."""
    mount = root / "sys/fs/cgroup"
    groups = [(mount, "", _VERSION_2), (mount / "memory", "", _VERSION_1)]
    for line in _read(root / "proc/self/cgroup").splitlines():
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers:
            groups.append((mount, group, _VERSION_2))
        elif "memory" in controllers.split(","):
            groups.append((mount / "memory", group, _VERSION_1))
    for top, group, (limit_file, use_file, cache_field) in groups:
        inner = Path(group.lstrip("/"))
        for folder in (top / part for part in (inner, *inner.parents)):
            limit = _bytes(_read(folder / limit_file))
            if limit is not None:
                cache = re.search(rf"^{cache_field} (\d+)", _read(folder / "memory.stat"), re.M)
                used = (_bytes(_read(folder / use_file)) or 0) - (int(cache[1]) if cache else 0)
                yield limit - max(0, used)
