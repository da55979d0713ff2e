import itertools
import pickle
import threading
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import pytest

from netrel.model.effort import Effort
from netrel.solve import spread as spreading
from netrel.solve.spread import spread


def echo(task, effort):
    return task, effort


class Idle(Executor):
    """Accepts work and never does it, as a scheduler without workers does."""

    def __init__(self):
        self.futures = []

    def submit(self, function, /, *arguments):
        self.futures.append(Future())
        return self.futures[-1]


def test_results_keep_the_order_of_the_tasks():
    second_done = threading.Event()

    def first_waits(task, effort):
        if task == 0:
            assert second_done.wait(10)
        second_done.set()
        return task

    with ThreadPoolExecutor(2) as pool:
        assert list(spread(first_waits, range(5), Effort(executor=pool))) == [0, 1, 2, 3, 4]


def test_a_task_gets_a_portable_effort_with_the_time_that_is_left(monkeypatch):
    monkeypatch.setattr("netrel.machine.clock", lambda: 60.0)
    with ThreadPoolExecutor(1) as pool:
        effort = Effort(executor=pool, time_limit=100, started=0.0, threads=8, seed=7, explain=lambda _: None)
        [(_, theirs)] = spread(echo, [0], effort)
    theirs = pickle.loads(pickle.dumps(theirs))
    assert (theirs.executor, theirs.threads, theirs.seed) == (None, 1, 7)
    assert theirs.remaining == theirs.time_limit == 40


def test_an_endless_stream_is_read_lazily():
    with ThreadPoolExecutor(2) as pool:
        outcomes = spread(echo, itertools.count(), Effort(executor=pool))
        assert [task for task, _ in itertools.islice(outcomes, 3)] == [0, 1, 2]
        outcomes.close()


@pytest.mark.parametrize("error", [ValueError, KeyboardInterrupt])
def test_an_error_cancels_the_rest(error):
    idle = Idle()

    def tasks():
        yield from range(4)
        idle.futures[0].set_exception(error())

    with pytest.raises(error):
        list(spread(echo, tasks(), Effort(executor=idle)))
    assert [future.cancelled() for future in idle.futures] == [False, True, True, True]


def test_the_time_limit_holds_when_no_worker_answers(monkeypatch):
    monkeypatch.setattr(spreading, "_GRACE_SECONDS", 0.01)
    outcomes = spread(echo, range(3), Effort(executor=Idle(), time_limit=0.01))
    assert [(task, effort.remaining) for task, effort in outcomes] == [(0, 0), (1, 0), (2, 0)]
