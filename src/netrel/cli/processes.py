"""Worker processes on this machine, which end when the command does, however it ends."""

import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection

from netrel.model.errors import LimitError

_SECONDS_TO_CANCEL = 0.05


@contextmanager
def local_processes(count: int) -> Iterator[Executor]:
    context = get_context("spawn")
    watched, lifeline = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(count, context, initializer=_follow_parent, initargs=(watched,))
    try:
        yield pool
        pool.shutdown()
    except BrokenExecutor:
        raise LimitError(
            "A worker process died, perhaps for lack of memory. Lower --threads or --memory-limit."
        ) from None
    finally:
        # The pool must forget its cancelled tasks before it sees workers end, or Python 3.11 prints a traceback.
        dismissal = threading.Timer(_SECONDS_TO_CANCEL, lifeline.close)
        dismissal.start()
        pool.shutdown(cancel_futures=True)
        dismissal.join()
        watched.close()


def _follow_parent(watched: Connection) -> None:
    def leave_with_parent() -> None:
        with suppress(EOFError):
            watched.recv_bytes()
        os._exit(0)

    # Ctrl-C reaches every process of the terminal, and is the parent's to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()
