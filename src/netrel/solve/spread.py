"""Running the independent parts of a job, on the caller's executor or else in this process."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from netrel import machine
from netrel.model.effort import Effort

if TYPE_CHECKING:
    from concurrent.futures import Future

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

# Enough to keep a large cluster busy, while an endless stream of tasks still takes little memory.
_MOST_PENDING = 512
_GRACE_SECONDS, _SECONDS_BETWEEN_LOOKS = 2.0, 0.1


def spread(
    function: Callable[[Task, Effort], Outcome], tasks: Iterable[Task], effort: Effort
) -> Generator[Outcome, None, None]:
    """Yield `function(task, effort)` for each task, in order. An error or closing cancels what is left.

    `function` is module-level (or a `partial` of one), and tasks and outcomes can be pickled. On an executor, a call
    has one thread, no callbacks, and the time that was left when it was sent. A call that is not back shortly after the
    time limit is made here instead, with no time left, so that it ends as it would have without an executor.

    >>> list(spread(lambda task, effort: task + effort.seed, [1, 2], Effort(seed=10)))
    [11, 12]
    """
    executor = effort.executor
    if executor is None:
        yield from (function(task, effort) for task in tasks)
        return

    here = replace(effort, executor=None)
    portable = replace(here, threads=1, progress=None, explain=None)
    pending: deque[tuple[Task, Future[Outcome]]] = deque()

    def collect() -> Outcome:
        task, future = pending[0]
        arrived = _arrives(future, effort)
        pending.popleft()
        if arrived:
            return future.result()
        future.cancel()
        return function(task, here)

    try:
        for task in tasks:
            # Sent as one opaque call, since Dask would search plain arguments for tasks of its own.
            pending.append((task, executor.submit(partial(_call, function, task, portable.rest()))))
            while pending and (len(pending) >= _MOST_PENDING or pending[0][1].done()):
                yield collect()
        while pending:
            yield collect()
    finally:
        for _, future in reversed(pending):
            future.cancel()


def _call(function: Callable[[Task, Effort], Outcome], task: Task, effort: Effort) -> Outcome:
    # Clocks of different machines cannot be compared, so this one starts on arrival.
    memory = min(effort.memory_limit, machine.available_memory())
    return function(task, replace(effort, started=machine.clock(), memory_limit=memory))


def _arrives(future: "Future[Outcome]", effort: Effort) -> bool:
    """Wait for the future until a little past the time limit, or until the work is cancelled."""
    from concurrent.futures import wait

    while not (future.done() or effort.cancellation.is_set) and effort.elapsed < effort.time_limit + _GRACE_SECONDS:
        wait([future], _SECONDS_BETWEEN_LOOKS)
    return future.done()
