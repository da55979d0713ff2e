"""Outage sizes by branching on the paths that serve all sites: exact, bounded or sampled.

That all services are up is the smallest outage not happening, so these engines answer that too.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import accumulate
from typing import TypeAlias

from netrel._native import branching, services
from netrel._native.core import WorkLimitExceeded
from netrel.engines.branching.search import BranchingEngine, CutoffSearch, typical_q
from netrel.model.answer import Answer, estimated_failure
from netrel.model.bounds import Bounds
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.model.problem import WITH_SERVICES
from netrel.model.tolerance import Tolerance
from netrel.reduce.source_groups import native_services
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.reliability import ReliabilityJob
from netrel.solve.jobs.services import OutagesJob
from netrel.speeds import BRANCHING_STEPS_A_SECOND

_SMALL = 60
_WORTH_OWN_DRAWS = 4
_FIRST_DRAWS, _GROWTH, _SPARE_TIME = 2000, 4.0, 0.7


_OutagesJob: TypeAlias = OutagesJob | ReliabilityJob


class _Partition(CutoffSearch):
    """It sorts all states by the demand that they lose."""

    def __init__(self, job: _OutagesJob) -> None:
        super().__init__(job.problem)
        self.job, self.services = job, native_services(job.problem, job.effort, job.demands)
        self.answers: list[Answer] = []

    def search(self, pruning: branching.Pruning, effort: Effort, estimates: bool) -> branching.Work:
        return self.partition(self.schedule.cutoff, 16 * self.most_steps, effort)

    def partition(self, cutoff: float, most_steps: float, effort: Effort) -> branching.Work:
        sizes = self.job.open(effort.tolerance)
        found = services.partition_by_loss(self.services, sizes, cutoff, most_steps, effort.control("Branching"))
        settled, dropped, self.answers = found.settled, found.dropped, []
        for rank, size in enumerate(sizes, 1):
            sure = Probability(math.fsum(settled[:rank]), math.fsum(settled[rank:] + dropped[rank:]))
            self.answers.append(Answer.between(sure, math.fsum(dropped[:rank]), "branching", found.roundings))
            self.job.offer(size, self.answers[-1])
        return found.work

    def gap(self, tolerance: Tolerance, estimates: bool = True) -> float:
        return max(map(tolerance.gap_of, self.answers), default=math.inf)

    @property
    def has_cut(self) -> bool:
        return any(answer.unreliability_bounds.low for answer in self.answers)


class OutageBranching(BranchingEngine[_OutagesJob]):
    jobs, features, needs = (OutagesJob, ReliabilityJob), WITH_SERVICES, frozenset({"services"})
    exact_methods = ("auto", "branching")
    scope = "sources or services"

    @cached_property
    def _partition(self) -> _Partition:
        return _Partition(self.job)

    def exact_seconds(self, effort: Effort) -> float:
        """It takes exponential time, so without `exact` it is tried only on a small network."""
        return 0.0 if effort.exact or len(self.job.problem.probabilities) <= _SMALL else math.inf

    def run_exactly(self, effort: Effort) -> None:
        self._partition.partition(0.0, effort.work_seconds * BRANCHING_STEPS_A_SECOND, effort)

    def predicted_seconds(self, effort: Effort) -> float:
        """For "all are up", the union of cuts is quicker but stops narrowing, which shows on a small network."""
        has_rival = isinstance(self.job, ReliabilityJob) and len(self.job.problem.probabilities) > 4 * _SMALL
        return math.inf if has_rival else super().predicted_seconds(effort)

    def run(self, effort: Effort) -> None:
        self.advance(self._partition, replace(effort, guaranteed=True))


@dataclass
class _Series:
    """The rounds of sampling for some of the sizes. Each has more draws and a lower cutoff, and replaces the last."""

    sizes: list[int]
    spared: list[int]
    cutoff: float
    weight_per_sample: float = math.inf
    steps: float = 0.0
    seconds: float = 0.0

    def grow(self, found: services.SampledSizes, growth: float) -> None:
        """The branching and the draws get about the same work."""
        if found.work.steps < 2 * found.drawing_steps or not found.lost_demand:
            self.cutoff /= growth ** (1.5 if found.lost_demand else 3)
        if found.lost_demand:
            self.weight_per_sample = (
                found.lost_demand / _FIRST_DRAWS
                if self.weight_per_sample == math.inf
                else self.weight_per_sample / growth
            )


class SampledOutages(Engine[_OutagesJob]):
    jobs, features, needs = (OutagesJob, ReliabilityJob), WITH_SERVICES, frozenset({"services"})
    scope = "sources or services"
    rung, methods = Rung.ESTIMATE, ("auto", "branching", "monte-carlo")
    number = 0

    @cached_property
    def _services(self) -> services.ServiceSet:
        return native_services(self.job.problem, self.job.effort, self.job.demands)

    @cached_property
    def _series(self) -> list[_Series]:
        cutoff = Bounds(1e-280, 2**-8).clip(typical_q(self.job.problem) ** 2)
        return [_Series(sizes, spared, cutoff) for sizes, spared in _sparing(self.job)]

    def run(self, effort: Effort) -> None:
        spent, active = 0.0, self._series
        while active and spent <= effort.work_seconds:
            series, started = min(active, key=lambda each: each.steps), effort.elapsed
            sizes = [size for size in self.job.open(effort.tolerance) if size in series.sizes]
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
        pruning = branching.Pruning(series.cutoff, True, effort.seed_for(self.number), math.inf)
        control = effort.control("Sampling outages")
        found = services.sample_sizes(
            self._services, sizes, series.spared, pruning, min(series.weight_per_sample, 1e300), control
        )
        answers = []
        for size, figures in zip(sizes, found.sizes, strict=True) if series.weight_per_sample < math.inf else ():
            value, low, high = (min(each, 1.0) for each in figures)
            answers.append(estimated_failure(value, Bounds(low, high), "sampled branching"))
            self.job.offer(size, answers[-1])
        return found, answers


def _sparing(job: _OutagesJob) -> Iterator[tuple[list[int], list[int]]]:
    """Yield sizes that share their draws, and the services that fail often but are too small to make such an outage."""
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
