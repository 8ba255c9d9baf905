"""How much more memory this process can take before the system ends it, and how many processors."""

import math
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ._abilities import has, need

# The files of a control group that give its limit, its use, and the part of that use which is
# only cached files, and which Linux frees before it ends a process.
_VERSION_1 = ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file")
_VERSION_2 = ("memory.max", "memory.current", "inactive_file")
_ROOT = Path("/")
# Where nothing says what is free, as in a browser, whose tab may have 2 GB in all.
_ASSUMED_FREE = 10**9


def available_memory() -> int:
    """Free bytes: the least that the machine, a container, `ulimit` and JupyterHub allow."""
    free = [_free_on_machine(), *_free_in_containers(), *_free_under_ulimit()]
    if limit := _bytes(os.environ.get("MEM_LIMIT", "")):
        free.append(limit - _resident())
    return max(0, min(free))


def usable_cpus() -> int:
    """The processors that this process may use, within its affinity and its container's quota."""
    affinity = getattr(os, "sched_getaffinity", None)
    limits = [len(affinity(0)) if affinity else os.cpu_count() or 1, *_cpu_quotas()]
    with suppress(KeyError, ValueError, OverflowError):  # JupyterHub and Binder set this.
        limits.append(math.ceil(float(os.environ["CPU_LIMIT"])))
    return max(1, min(limits))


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


def _kilobytes_field(file: str, field: str) -> int | None:
    """The bytes in a line such as "VmSize: 1024 kB", in one of Linux's files."""
    match = re.search(rf"^{field}:\s*(\d+) kB", _read(_ROOT / file), re.M)
    return 1024 * int(match[1]) if match else None


def _free_on_machine() -> int:
    if has("psutil"):
        return need("psutil", "Measuring memory").virtual_memory().available
    free = _kilobytes_field("proc/meminfo", "MemAvailable")
    return _ASSUMED_FREE if free is None else free


def _resident() -> int:
    if has("psutil"):
        return need("psutil", "Measuring memory").Process().memory_info().rss
    return _kilobytes_field("proc/self/status", "VmRSS") or 0


def _free_under_ulimit() -> Iterator[int]:
    """What `ulimit -v` and `ulimit -d` leave. Only Linux enforces them."""
    for name, use in ("address space", "VmSize"), ("data size", "VmData"):
        if limit := re.search(rf"^Max {name} +(\d+)", _read(_ROOT / "proc/self/limits"), re.M):
            yield int(limit[1]) - (_kilobytes_field("proc/self/status", use) or 0)


def _control_groups(controller: str) -> set[Path]:
    """The folders of this process's control group and of each group around it, in both versions."""
    mount = _ROOT / "sys/fs/cgroup"
    groups = [(mount, ""), (mount / controller, "")]
    for line in _read(_ROOT / "proc/self/cgroup").splitlines():
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers:
            groups.append((mount, group))
        elif controller in controllers.split(","):
            groups.append((mount / controller, group))
    inners = ((top, Path(group.lstrip("/"))) for top, group in groups)
    return {top / part for top, inner in inners for part in (inner, *inner.parents)}


def _free_in_containers() -> Iterator[int]:
    for folder in _control_groups("memory"):
        for limit_file, use_file, cache_field in _VERSION_1, _VERSION_2:
            limit = _bytes(_read(folder / limit_file))
            if limit is not None:
                cache = re.search(rf"^{cache_field} (\d+)", _read(folder / "memory.stat"), re.M)
                used = (_bytes(_read(folder / use_file)) or 0) - (int(cache[1]) if cache else 0)
                yield limit - max(0, used)


def _cpu_quotas() -> Iterator[int]:
    for folder in _control_groups("cpu"):
        for names in ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]:
            with suppress(ValueError):  # No such file, or a quota of "max".
                quota, period = map(int, " ".join(_read(folder / name) for name in names).split())
                if quota > 0 and period > 0:
                    yield math.ceil(quota / period)
