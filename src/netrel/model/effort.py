"""How good an answer must be and what it may cost, with the clock running."""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from netrel import machine
from netrel._native.core import Control, MemoryFull, TimeUp
from netrel.model.decimals import non_negative, size_in_bytes, whole
from netrel.model.errors import InputError, LimitError, did_you_mean
from netrel.model.foreign import Executor
from netrel.model.options import EffortOptions, Progress
from netrel.model.tolerance import CLOSE, Tolerance

DEFAULT_RTOL = 1e-6
DEFAULT_SECONDS = 60.0
_PATIENCE = 5.0
_MOST_THREADS = 256
# The rest of the memory limit is left for the gaps that the allocator cannot reuse.
_CLAIMABLE = 0.8


@dataclass(frozen=True)
class Effort:
    exact: bool = False
    rtol: float = DEFAULT_RTOL
    atol: float = 0.0
    time_limit: float = math.inf
    memory_limit: int = 2**30
    method: str = "auto"
    threads: int = 1
    seed: int = 0
    samples: int | None = None
    max_states: int | None = None
    executor: Executor | None = None
    progress: Progress | None = None
    explain: Callable[[str], None] | None = None
    patience: float = math.inf
    """The seconds after which an answer that is `CLOSE` will do, if the tolerance is out of reach."""
    guaranteed: bool = False
    """Estimates are not wanted."""
    budget: float = math.inf
    """The seconds of work, by `speeds`, that an engine may plan for. It ignores the clock, so that a seed repeats."""
    started: float = field(default_factory=lambda: machine.clock())

    @staticmethod
    def of(options: EffortOptions) -> "Effort":
        """Check the caller's keywords, fill in the defaults and start the clock."""
        exact = bool(options.get("exact"))
        rtol, seconds, memory = options.get("rtol"), options.get("time_limit"), options.get("memory_limit")
        threads, seed, samples = options.get("threads"), options.get("seed"), options.get("samples")
        states = options.get("max_states")
        atol, patience = options.get("atol"), _PATIENCE if rtol is None and seconds is None else math.inf
        if seconds is None:
            seconds = math.inf if exact else DEFAULT_SECONDS
        if seconds != math.inf and non_negative(seconds, "`time_limit`") == 0:
            raise InputError("`time_limit` must be a positive number of seconds.")
        executor = options.get("executor")
        if executor is not None and hasattr(executor, "get_executor"):
            executor = executor.get_executor(pure=False)
        return Effort(
            exact=exact,
            rtol=DEFAULT_RTOL if rtol is None else float(non_negative(rtol, "`rtol`")),
            atol=0.0 if atol is None else float(non_negative(atol, "`atol`")),
            patience=patience,
            time_limit=float(seconds),
            memory_limit=machine.available_memory() // 2 if memory is None else size_in_bytes(memory, "`memory_limit`"),
            method=options.get("method") or "auto",
            threads=machine.cores() if threads is None else min(whole(threads, "`threads`", 1), _MOST_THREADS),
            seed=0 if seed is None else whole(seed, "`seed`", 0) % 2**64,
            samples=None if samples is None else whole(samples, "`samples`", 2),
            max_states=None if states is None else min(whole(states, "`max_states`", 1), 2**40),
            executor=executor,
            progress=options.get("progress"),
            explain=options.get("explain"),
        )

    def check_method(self, known: Collection[str]) -> None:
        if self.method not in known:
            hint = did_you_mean(self.method, known)
            raise InputError(f"`method` is one of {', '.join(known)}, not {self.method!r}.{hint}")

    @property
    def tolerance(self) -> Tolerance:
        return Tolerance(self.rtol, self.atol)

    def tolerance_after(self, seconds: float) -> Tolerance:
        """For an estimate that has had this much work."""
        return self.tolerance.widened(CLOSE) if seconds >= self.patience else self.tolerance

    @property
    def elapsed(self) -> float:
        return machine.clock() - self.started

    @property
    def remaining(self) -> float:
        return max(self.time_limit - self.elapsed, 0.0)

    def share(self, fraction: float) -> "Effort":
        """The same effort, for a part of the job that may use this fraction of the time left."""
        return replace(self, time_limit=self.remaining * fraction, started=machine.clock())

    def at_most(self, seconds: float) -> "Effort":
        return replace(self, time_limit=min(self.remaining, seconds), started=machine.clock())

    def control(self, task: str) -> Control:
        """The limits as native code takes them. Native code stops with `TimeUp` or `MemoryFull`."""
        progress = self.progress
        report = None if progress is None else lambda done: progress(task, done)
        return Control(self.remaining, int(_CLAIMABLE * self.memory_limit), self.threads, report)

    def say(self, message: str) -> None:
        """Tell `--verbose` about a decision."""
        if self.explain is not None:
            self.explain(message)

    @contextmanager
    def within_limits(self, cure: str) -> Iterator[None]:
        """Turns native code's stop at a limit into the error that users see."""
        try:
            yield
        except TimeUp:
            raise self.out_of_time(cure) from None
        except MemoryFull:
            raise self.out_of_memory(cure) from None

    def out_of_time(self, cure: str) -> LimitError:
        return LimitError(f"No exact answer within the time limit. Raise `time_limit`, or {cure}.")

    def out_of_memory(self, cure: str) -> LimitError:
        megabytes = (
            f"{self.memory_limit / 2**20:,.4g} MB"
            if self.memory_limit < 2**30
            else f"{self.memory_limit / 2**30:.1f} GB"
        )
        return LimitError(f"No exact answer within the memory limit of {megabytes}. Raise `memory_limit`, or {cure}.")
