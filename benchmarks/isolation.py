"""Running a job in a process of its own, to cap it and to measure its peak memory."""

import multiprocessing
import os
import re
import resource
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

GIGABYTE = 2**30


class Run(NamedTuple):
    value: Any
    seconds: float
    peak_bytes: int


class Failure(NamedTuple):
    """It counts as false."""

    reason: str

    def __bool__(self) -> bool:
        return False


def isolated(
    job: Callable[[], Any], seconds: float, memory: int = 16 * GIGABYTE, prepare: Callable[[], object] | None = None
) -> Run | Failure:
    """Starting the process and `prepare` are not timed."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["netrel.questions.reliability", "networkx"])
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(job, prepare, memory, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()
    except EOFError:
        raise RuntimeError("The job could not be set up. Is the peer installed?") from None
    try:
        return ours.recv() if ours.poll(seconds) else Failure("timed out")
    except EOFError:
        return Failure("crashed")
    finally:
        process.kill()
        process.join()


def _serve(job: Callable[[], Any], prepare: Callable[[], object] | None, memory: int, pipe: Connection) -> None:
    if prepare is not None:
        prepare()
    resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    pipe.send("ready")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    start = time.perf_counter()
    try:
        value = job()
    except MemoryError:
        pipe.send(Failure("ran out of memory"))
        return
    seconds = time.perf_counter() - start
    # Not getrusage, whose peak is inherited from the parent.
    peak = re.findall(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[0]
    pipe.send(Run(value, seconds, int(peak) * 1024))
