"""How good an answer must be and what it may cost, with the clock running."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from netrel import machine
from netrel._native.core import Control
from netrel.model.decimals import non_negative, whole
from netrel.model.errors import InputError, LimitError
from netrel.model.options import EffortOptions, Progress

if TYPE_CHECKING:
    from concurrent.futures import Executor

DEFAULT_RTOL = 1e-6
DEFAULT_SECONDS = 60.0
_MOST_THREADS = 256
# The rest of the memory limit is left for the gaps that the allocator cannot reuse.
_CLAIMABLE = 0.8


@dataclass(frozen=True)
class Effort:
    exact: bool = False
    rtol: float = DEFAULT_RTOL
    time_limit: float = math.inf
    memory_limit: int = 2**30
    method: str = "auto"
    threads: int = 1
    seed: int = 0
    samples: int | None = None
    max_states: int | None = None
    executor: "Executor | None" = None
    progress: Progress | None = None
    explain: Callable[[str], None] | None = None
    started: float = field(default_factory=time.monotonic)

    @staticmethod
    def of(options: EffortOptions) -> "Effort":
        """Check the caller's keywords, fill in the defaults and start the clock."""
        exact = bool(options.get("exact"))
        rtol, seconds, memory = options.get("rtol"), options.get("time_limit"), options.get("memory_limit")
        threads, seed, samples = options.get("threads"), options.get("seed"), options.get("samples")
        states = options.get("max_states")
        if seconds is None:
            seconds = math.inf if exact else DEFAULT_SECONDS
        if seconds != math.inf and non_negative(seconds, "--time-limit") == 0:
            raise InputError("--time-limit must be a positive number of seconds.")
        executor = options.get("executor")
        if executor is not None and hasattr(executor, "get_executor"):
            executor = executor.get_executor(pure=False)
        return Effort(
            exact=exact,
            rtol=DEFAULT_RTOL if rtol is None else float(non_negative(rtol, "--rtol")),
            time_limit=float(seconds),
            memory_limit=machine.available_memory() // 2 if memory is None else machine.parse_size(memory),
            method=options.get("method") or "auto",
            threads=machine.cores() if threads is None else min(whole(threads, "--threads", 1), _MOST_THREADS),
            seed=0 if seed is None else whole(seed, "--seed", 0) % 2**64,
            samples=None if samples is None else whole(samples, "--samples", 2),
            max_states=None if states is None else min(whole(states, "--max-states", 1), 2**40),
            executor=executor,
            progress=options.get("progress"),
            explain=options.get("explain"),
        )

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return max(self.time_limit - self.elapsed, 0.0)

    def share(self, fraction: float) -> "Effort":
        """The same effort, for a part of the job that may use this fraction of the time left."""
        return replace(self, time_limit=self.remaining * fraction, started=time.monotonic())

    def control(self, task: str) -> Control:
        """The limits as native code takes them. Native code stops with `TimeUp` or `MemoryFull`."""
        progress = self.progress
        report = None if progress is None else lambda done: progress(task, done)
        return Control(self.remaining, int(_CLAIMABLE * self.memory_limit), self.threads, report)

    def say(self, message: str) -> None:
        """Tell `--verbose` about a decision."""
        if self.explain is not None:
            self.explain(message)

    def out_of_time(self, cure: str) -> LimitError:
        return LimitError(f"No exact answer within the time limit. Raise --time-limit, or {cure}.")

    def out_of_memory(self, cure: str) -> LimitError:
        megabytes = (
            f"{self.memory_limit / 2**20:,.4g} MB"
            if self.memory_limit < 2**30
            else f"{self.memory_limit / 2**30:.1f} GB"
        )
        return LimitError(f"No exact answer within the memory limit of {megabytes}. Raise --memory-limit, or {cure}.")
