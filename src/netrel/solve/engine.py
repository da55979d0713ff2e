"""What the ladder needs to know about a method."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from enum import IntEnum, auto
from typing import ClassVar, Generic, TypeAlias, TypeVar

from netrel.model.effort import Effort
from netrel.model.tolerance import KNOWN, USEFUL, Tolerance
from netrel.solve.jobs.job import Job

J = TypeVar("J", bound=Job)
Climb: TypeAlias = Callable[[Job], None]
"""The ladder, as an engine calls it for a part of its job. It can be pickled."""

EVERY_METHOD = ("auto", "sweep", "elimination", "bounds", "branching", "resample", "monte-carlo")


class Rung(IntEnum):
    """The ladder tries them in this order."""

    FORMULA = auto()
    EXACT = auto()
    BOUNDS = auto()
    ROUGH_BOUNDS = auto()
    PARTS = auto()
    ESTIMATE = auto()


class Engine(ABC, Generic[J]):
    """One method at work on one job. It offers the job what it finds, and may end with any of `STOPS`."""

    rung: ClassVar[Rung]
    jobs: ClassVar[tuple[type[Job], ...]]
    features: ClassVar[frozenset[str]] = frozenset()
    """Those of `Problem.features` that it takes into account."""
    needs: ClassVar[frozenset[str]] = frozenset()
    """Those without which it has nothing to do."""
    methods: ClassVar[tuple[str, ...]] = ("auto",)
    """The values of `method` that it takes part in."""
    can_be_exact: ClassVar[bool] = False
    exact_methods: ClassVar[tuple[str, ...]] = ()
    """For an engine of a later rung, the values of `method` under which it first tries `run_exactly`."""
    scope: ClassVar[str] = "no problem like this one"
    """What it takes, for the message when it is chosen and cannot."""

    has_more = False
    last_seconds = 0.0
    """The time that its last round took, by the clock."""

    def __init__(self, job: J, climb: Climb) -> None:
        self.job, self.climb = job, climb
        self.spent = 0.0
        self.rounds: list[tuple[float, dict[Tolerance, float]]] = []

    @classmethod
    def supports(cls, job: J) -> bool:
        return isinstance(job, cls.jobs) and cls.needs <= job.problem.features <= cls.features

    def leads(self, effort: Effort) -> bool:
        """Whether to try it before all others, because it may be done before they are set up."""
        return False

    def predicted_seconds(self, effort: Effort) -> float:
        """Return the least that the next `run` needs, or infinity if it would add nothing."""
        return 0.0

    @abstractmethod
    def run(self, effort: Effort) -> None:
        """Run one round, and set `has_more` if another could do better."""

    def leads_exactly(self, effort: Effort) -> bool:
        return False

    def exact_seconds(self, effort: Effort) -> float:
        """Return the least that `run_exactly` needs, or infinity if it is not worth a try."""
        return 0.0

    def run_exactly(self, effort: Effort) -> None:
        self.run(effort)

    def trial(self, effort: Effort) -> float:
        """For an estimator, return the relative width that it reaches with this small effort, and offer nothing."""
        return 1.0

    def record(self, seconds: float, gap: Callable[[Tolerance], float], effort: Effort) -> None:
        """Note a round's work, by `speeds`, and how many times too wide the engine's own result now is."""
        self.spent += seconds
        self.last_seconds = effort.elapsed
        self.rounds.append((self.spent, {each: gap(each) for each in (effort.tolerance, KNOWN, USEFUL)}))

    def affordable_growth(self, effort: Effort, spare: float) -> float:
        """Return how many times as long as the last round the next may be, within this share of the time left."""
        return spare * effort.remaining / max(self.last_seconds, 1e-6)

    def seconds_to(self, tolerance: Tolerance, optimism: float = 1.0) -> float:
        """Return the work still needed if the width falls as it did of late, or `optimism` times as steeply."""
        if not self.rounds:
            return 0.0
        (then, before), (now, gaps) = self.rounds[-3:][0], self.rounds[-1]
        gap, earlier = (min(each.get(tolerance, each[KNOWN]), 1e300) for each in (gaps, before))
        if gap <= 1:
            return 0.0
        # A single round tells no trend, and is taken to narrow as sampling does.
        slope = math.log(max(earlier / gap, 1.01), now / then) if now > 1.01 * then > 0 else 0.5
        return now * math.expm1(min(math.log(gap) / (slope * optimism), 100))


class ExactTry(Engine[Job]):
    """It stands on the exact rung for an engine of a later one, with which it shares what they set up."""

    rung = Rung.EXACT

    def __init__(self, engine: Engine[Job]) -> None:
        super().__init__(engine.job, engine.climb)
        self.engine = engine

    def leads(self, effort: Effort) -> bool:
        return self.engine.leads_exactly(effort)

    def predicted_seconds(self, effort: Effort) -> float:
        return self.engine.exact_seconds(effort)

    def run(self, effort: Effort) -> None:
        self.engine.run_exactly(effort)
