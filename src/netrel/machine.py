"""The cores, memory and clock that this process may use."""

import gc
import math
import os
import re
import resource
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

clock = time.monotonic
"""All of the library's decisions about time read this, and tests replace it."""

_MEMBERSHIPS, _CONTROL_GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# The cap, the use, and the part of the use that is only cached files: in version 2 of control groups, and in version 1.
_MEMORY_FILES = (
    ("memory.max", "memory.current", "inactive_file"),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)


def cores() -> int:
    """The least that the affinity and any control group's quota allow."""
    counts = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    for folder in _control_groups("cpu"):
        for names in ("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"):
            with suppress(OSError, ValueError, ZeroDivisionError):
                quota, period = (int(word) for name in names for word in (folder / name).read_text().split())
                counts += [math.ceil(quota / period)] * (quota > 0)
    return min(counts)


def available_memory() -> int:
    """Bytes still to be had: the least of what the machine, the control group and the process's own limits leave."""
    total = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    room = [1024 * _field(Path("/proc/meminfo"), "MemAvailable") or total]
    for limit, used in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
        cap = resource.getrlimit(limit)[0]
        if cap != resource.RLIM_INFINITY:
            room.append(cap - 1024 * _field(Path("/proc/self/status"), used))
    for folder in _control_groups("memory"):
        for most, current, cached in _MEMORY_FILES:
            with suppress(OSError, ValueError):
                if (cap := int((folder / most).read_text())) < total:
                    room.append(cap - int((folder / current).read_text()) + _field(folder / "memory.stat", cached))
    return max(min(room), 0)


def _field(path: Path, name: str) -> int:
    with suppress(OSError):
        if match := re.search(rf"^{name}:?\s+(\d+)", path.read_text(), re.MULTILINE):
            return int(match[1])
    return 0


def _control_groups(controller: str) -> list[Path]:
    """The folders of this process's group and of all above it."""
    with suppress(OSError, ValueError):
        return _folders(_CONTROL_GROUPS, _MEMBERSHIPS.read_text(), controller)
    return []


@cache
def _folders(root: Path, memberships: str, controller: str) -> list[Path]:
    """Building the paths anew would take a tenth of a small question's time."""
    folders: list[Path] = []
    for membership in memberships.splitlines():
        _, controllers, group = membership.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own = Path(group.lstrip("/"))
            folders += (root / controllers / folder for folder in (own, *own.parents))
    return folders


@contextmanager
def without_collector(is_large: bool) -> Iterator[None]:
    """A large network makes millions of objects and no garbage, so looking for cycles among them only costs time."""
    pauses = is_large and gc.isenabled()
    if pauses:
        gc.disable()
    try:
        yield
    finally:
        if pauses:
            gc.enable()
