"""Outage sizes by branching on the paths that serve all sites: exact, bounded or sampled.

That all services are up is the smallest outage not happening, so these engines answer that too.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import accumulate
from typing import ClassVar

from netrel._native import branching, services
from netrel._native.core import WorkLimitExceeded
from netrel.engines.branching.descent import BranchingEngine, Descent
from netrel.model.answer import Answer, complement, estimated
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.model.problem import Problem
from netrel.model.tolerance import Tolerance
from netrel.reduce.source_groups import native_services
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.job import Job, ReliabilityJob
from netrel.solve.jobs.services import OutagesJob
from netrel.speeds import BRANCHING_STEPS_A_SECOND

WITH_SERVICES = frozenset({"services", "risks", "directed"})
_SMALL = 60
_WORTH_OWN_DRAWS = 4
_FIRST_DRAWS, _GROWTH, _SPARE_TIME = 2000, 4.0, 0.7


class _Outages(Engine[Job]):
    jobs: ClassVar[tuple[type[Job], ...]] = (OutagesJob, ReliabilityJob)
    features = WITH_SERVICES
    scope = "sources or services"

    @classmethod
    def supports(cls, job: Job) -> bool:
        return super().supports(job) and bool(job.problem.services)

    @cached_property
    def feeds(self) -> services.ServiceSet:
        problem = self.job.problem
        return native_services(problem, None if isinstance(self.job, OutagesJob) else [1] * len(problem.services))

    def open_sizes(self, tolerance: Tolerance) -> list[int]:
        return self.job.open(tolerance) if isinstance(self.job, OutagesJob) else [1]

    def offer(self, size: int, answer: Answer) -> None:
        if isinstance(self.job, OutagesJob):
            self.job.offer(size, answer)
        elif isinstance(self.job, ReliabilityJob):
            self.job.offer(answer)

    def partition(self, cutoff: float, most_steps: float, effort: Effort) -> tuple[list[Answer], branching.Work]:
        sizes = self.open_sizes(effort.tolerance)
        found = services.partition_by_loss(self.feeds, sizes, cutoff, most_steps, effort.control("Branching"))
        settled, dropped, answers = found.settled, found.dropped, []
        for rank, size in enumerate(sizes, 1):
            sure = Probability(math.fsum(settled[:rank]), math.fsum(settled[rank:] + dropped[rank:]))
            answers.append(Answer.between(sure, math.fsum(dropped[:rank]), "branching", found.roundings))
            self.offer(size, answers[-1])
        return answers, found.work


class ExactOutages(_Outages):
    """It takes exponential time, so without `exact` it is tried only on a small network."""

    rung, methods, can_be_exact = Rung.EXACT, ("auto", "branching"), True

    def predicted_seconds(self, effort: Effort) -> float:
        is_small = len(self.job.problem.probabilities) <= _SMALL
        return min(effort.budget, effort.remaining, 1e9) if effort.exact or is_small else math.inf

    def run(self, effort: Effort) -> None:
        try:
            self.partition(0.0, effort.budget * BRANCHING_STEPS_A_SECOND, effort)
        except WorkLimitExceeded:
            effort.say("Exact branching was given up.")


class _PartitionDescent(Descent):
    def __init__(self, problem: Problem, engine: _Outages) -> None:
        super().__init__(problem)
        self.engine = engine
        self.answers: list[Answer] = []

    def _search(self, budget: branching.Pruning, effort: Effort, estimates: bool) -> branching.Work:
        self.answers, done = self.engine.partition(self.cutoff, 16 * self.most_steps, effort)
        return done

    def gap(self, tolerance: Tolerance, estimates: bool = True) -> float:
        return max(map(tolerance.gap_of, self.answers), default=math.inf)

    @property
    def has_cut(self) -> bool:
        return any(answer.unreliability_bounds[0] for answer in self.answers)


class BoundedOutages(_Outages, BranchingEngine[Job]):
    jobs = (OutagesJob, ReliabilityJob)

    def predicted_seconds(self, effort: Effort) -> float:
        """For "all are up", the union of cuts is quicker but stops narrowing, which shows on a small network."""
        is_in_vain = isinstance(self.job, ReliabilityJob) and len(self.job.problem.probabilities) > 4 * _SMALL
        return math.inf if is_in_vain else super().predicted_seconds(effort)

    @cached_property
    def _descent(self) -> Descent:
        return _PartitionDescent(self.job.problem, self)

    def run(self, effort: Effort) -> None:
        self.advance(self._descent, replace(effort, guaranteed=True))


@dataclass
class _Series:
    """The rounds of sampling for some of the sizes. Each has more draws and a lower cutoff, and replaces the last."""

    sizes: list[int]
    spared: list[int]
    cutoff: float
    grain: float = math.inf
    steps: float = 0.0
    seconds: float = 0.0

    def grow(self, found: services.SampledSizes, growth: float) -> None:
        """The branching and the draws get about the same work."""
        if found.work.steps < 2 * found.drawing_steps or not found.lost_demand:
            self.cutoff /= growth ** (1.5 if found.lost_demand else 3)
        if found.lost_demand:
            self.grain = found.lost_demand / _FIRST_DRAWS if self.grain == math.inf else self.grain / growth


class SampledOutages(_Outages):
    rung, methods = Rung.ESTIMATE, ("auto", "branching", "monte-carlo")
    number = 0

    @cached_property
    def _series(self) -> list[_Series]:
        chances = sorted(chance.q for chance in self.job.problem.probabilities if chance.q) or [1.0]
        cutoff = max(min(chances[len(chances) // 2] ** 2, 2**-8), 1e-280)
        if not isinstance(self.job, OutagesJob):
            return [_Series([1], [], cutoff)]
        return [_Series(sizes, spared, cutoff) for sizes, spared in _sparing(self.job)]

    def run(self, effort: Effort) -> None:
        spent, active = 0.0, self._series
        while active and spent <= effort.budget:
            series, started = min(active, key=lambda each: each.steps), effort.elapsed
            sizes = [size for size in self.open_sizes(effort.tolerance) if size in series.sizes]
            try:
                found, answers = self._round(series, sizes, effort) if sizes else (None, [])
            except WorkLimitExceeded:
                found = None
            if found is None:
                active.remove(series)
                continue
            series.steps, series.seconds = found.work.steps + found.drawing_steps, effort.elapsed - started
            spent += series.steps / BRANCHING_STEPS_A_SECOND
            tolerance = effort.tolerance_after(spent)
            growth = min(_GROWTH, _SPARE_TIME * effort.remaining / max(sum(each.seconds for each in active), 1e-6))
            is_met = answers and all(map(tolerance.ends_sampling, answers))
            if (
                is_met
                or growth < 1.2
                or series.cutoff < 1e-290
                or not (found.lost_demand or found.work.heaviest_dropped)
            ):
                active.remove(series)
            else:
                series.grow(found, growth)
        self.has_more = bool(active)

    def _round(
        self, series: _Series, sizes: Sequence[int], effort: Effort
    ) -> tuple[services.SampledSizes, list[Answer]]:
        self.number += 1
        budget = branching.Pruning(series.cutoff, True, hash((effort.seed, self.number)) % 2**63, math.inf)
        control = effort.control("Sampling outages")
        found = services.sample_sizes(self.feeds, sizes, series.spared, budget, min(series.grain, 1e300), control)
        answers = []
        for size, figures in zip(sizes, found.sizes, strict=True) if series.grain < math.inf else ():
            value, low, high = (min(each, 1.0) for each in figures)
            answers.append(
                estimated(Probability(1 - value, value), complement((low, high)), (low, high), "sampled branching")
            )
            self.offer(size, answers[-1])
        return found, answers


def _sparing(job: OutagesJob) -> Iterator[tuple[list[int], list[int]]]:
    """Sizes that share their draws, and the services that fail often but are too small to make such an outage."""
    order = sorted(range(len(job.demands)), key=lambda number: -job.chances[number])
    spared = [0, *accumulate(job.demands[number] for number in order)]
    stakes = [*accumulate(job.demands[number] * job.chances[number] for number in reversed(order))][::-1]

    def draws(count: int, size: int) -> float:
        return stakes[count] / (size - spared[count])

    groups: dict[int, list[int]] = {}
    count = 0
    for size in (size for size in job.answers if size <= spared[-1]):
        best = min(range(bisect_left(spared, size)), key=partial(draws, size=size))
        if not groups or _WORTH_OWN_DRAWS * draws(best, size) < draws(count, size):
            count = best
        groups.setdefault(count, []).append(size)
    return ((sizes, order[:count]) for count, sizes in groups.items())
