"""Progress and explanations, on standard error."""

import sys
import time

from netrel.model.names import printable
from netrel.model.options import Progress

_QUIET_SECONDS = 0.7
_BAR_WIDTH = 30


def progress_bar() -> Progress | None:
    """A bar that appears once a run is long, and only on a terminal."""
    if not sys.stderr.isatty():
        return None
    started = time.monotonic()

    def draw(task: str, done: float) -> None:
        elapsed = time.monotonic() - started
        if elapsed > _QUIET_SECONDS:
            bar = ("#" * round(done * _BAR_WIDTH)).ljust(_BAR_WIDTH, "-")
            print(f"\x1b[K{task[:32]} [{bar}] {done:4.0%} {elapsed:.0f} s", end="\r", file=sys.stderr, flush=True)

    return draw


def clear_bar() -> None:
    if sys.stderr.isatty():
        print("\x1b[K", end="", file=sys.stderr, flush=True)


def explain(message: str) -> None:
    clear_bar()
    print(printable(message), file=sys.stderr)
