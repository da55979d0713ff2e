"""The cores and memory that this process may use."""

import os
import re
import resource
from contextlib import suppress
from pathlib import Path


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def available_memory() -> int:
    """Bytes still to be had: the least of what the machine, the control group and the process's own limits leave."""
    room = [_kilobytes("/proc/meminfo", "MemAvailable") or os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for limit, used in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
        cap = resource.getrlimit(limit)[0]
        if cap != resource.RLIM_INFINITY:
            room.append(cap - _kilobytes("/proc/self/status", used))
    room += (cap - _kilobytes("/proc/self/status", "VmRSS") for cap in _control_group_caps())
    return max(min(room), 0)


def _kilobytes(path: str, field: str) -> int:
    with suppress(OSError):
        if match := re.search(rf"^{field}:\s+(\d+)", Path(path).read_text(), re.MULTILINE):
            return int(match[1]) * 1024
    return 0


def _control_group_caps() -> list[int]:
    try:
        memberships = Path("/proc/self/cgroup").read_text().splitlines()
    except OSError:
        return []
    caps = []
    for membership in memberships:
        _, controllers, group = membership.split(":", 2)
        if controllers not in ("", "memory"):
            continue
        for folder in (Path(group), *Path(group).parents):
            name = "memory.limit_in_bytes" if controllers else "memory.max"
            with suppress(OSError, ValueError):
                caps.append(int(Path(f"/sys/fs/cgroup/{controllers}/{folder}/{name}").read_text()))
    return caps
