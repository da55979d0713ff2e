"""What the ladder needs to know about a method."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from enum import IntEnum, auto
from typing import ClassVar, Generic, TypeAlias, TypeVar

from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.model.tolerance import KNOWN, USEFUL, Tolerance
from netrel.solve.jobs.job import Job

J = TypeVar("J", bound=Job)
Solver: TypeAlias = Callable[[Problem, Effort], Answer]

LIMITS_AND_RISKS = frozenset({"limit", "risks", "required"})
"""Never add to this: a new feature gets its own name in each engine that has been tested with it."""
WITH_DIRECTIONS = LIMITS_AND_RISKS | {"directed"}


class Rung(IntEnum):
    """In the order in which the ladder tries them."""

    FORMULA = auto()
    EXACT = auto()
    BOUNDS = auto()
    ROUGH_BOUNDS = auto()
    CASES = auto()
    ESTIMATE = auto()


class Engine(ABC, Generic[J]):
    """One method at work on one job. It offers the job what it finds, and may stop with `TimeUp` or `MemoryFull`."""

    rung: ClassVar[Rung]
    jobs: ClassVar[tuple[type[Job], ...]]
    features: ClassVar[frozenset[str]] = frozenset()
    """Those of `Problem.features` that it takes into account."""
    methods: ClassVar[tuple[str, ...]] = ("auto",)
    """The values of `method` that it takes part in."""
    can_be_exact: ClassVar[bool] = False
    scope: ClassVar[str] = "no problem like this one"
    """What it takes, for the message when it is chosen and cannot."""

    has_more = False

    def __init__(self, job: J, solve: Solver) -> None:
        self.job = job
        self.solve = solve
        """The ladder, for an engine that splits its job into plain problems."""
        self.spent = 0.0
        self.rounds: list[tuple[float, dict[Tolerance, float]]] = []

    @classmethod
    def supports(cls, job: Job) -> bool:
        return isinstance(job, cls.jobs) and job.problem.features <= cls.features

    def leads(self, effort: Effort) -> bool:
        """Whether to try it before all others, because it may be done before they are set up."""
        return False

    def predicted_seconds(self, effort: Effort) -> float:
        """The least that the next `run` needs, or infinity if it would add nothing."""
        return 0.0

    def record(self, seconds: float, gap: Callable[[Tolerance], float], effort: Effort) -> None:
        """After a round: its work, by `speeds`, and how many times too wide the engine's own result now is."""
        self.spent += seconds
        self.rounds.append((self.spent, {each: gap(each) for each in (effort.tolerance, KNOWN, USEFUL)}))

    def seconds_to(self, tolerance: Tolerance, optimism: float = 1.0) -> float:
        """The work still needed if the width falls as it did in the last rounds, or `optimism` times as steeply."""
        if not self.rounds:
            return 0.0
        (then, before), (now, gaps) = self.rounds[-3:][0], self.rounds[-1]
        gap, earlier = (min(each.get(tolerance, each[KNOWN]), 1e300) for each in (gaps, before))
        if gap <= 1:
            return 0.0
        # A single round tells no trend, and is taken to narrow as sampling does.
        slope = math.log(max(earlier / gap, 1.01), now / then) if now > 1.01 * then > 0 else 0.5
        return now * math.expm1(min(math.log(gap) / (slope * optimism), 100))

    @abstractmethod
    def run(self, effort: Effort) -> None:
        """One round. It sets `has_more` if another could do better."""

    def trial(self, effort: Effort) -> float:
        """For an estimator: the relative width that it reaches with this small effort, offering nothing."""
        return 1.0
