"""Engines that split services into plain jobs, each with a ladder of its own."""

import math
from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import ClassVar

from netrel import speeds
from netrel.engines.services.outages import WITH_SERVICES
from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.reduce.source_groups import SourceGroup, source_groups
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.importance import ImportanceJob, Sensitivity
from netrel.solve.jobs.job import Job
from netrel.solve.jobs.pairs import PairsJob
from netrel.solve.jobs.sensitivity_sum import SensitivitySum
from netrel.solve.jobs.services import LossImportanceJob, ServicesJob
from netrel.solve.spread import spread

EVERY_METHOD = ("auto", "sweep", "elimination", "bounds", "branching", "resample", "monte-carlo")
_SETUPS_AN_IMPORTANCE = 3
_BUDGETS_FOR_SERVICES = 4


def climb(job: Job) -> None:
    # The ladder lists these engines, so it can only be loaded once they are.
    from netrel.solve import ladder

    ladder.climb(job)


class FeedByFeed(Engine[ServicesJob]):
    """The sites of a feed share their work as pairs do. Each feed is a task for the executor."""

    rung, jobs, features, methods, can_be_exact = Rung.FORMULA, (ServicesJob,), WITH_SERVICES, EVERY_METHOD, True

    def run(self, effort: Effort) -> None:
        job, feeds = self.job, source_groups(self.job.problem)
        effort = replace(job.effort, patience=job.effort.patience / len(feeds))
        if len(feeds) > 1 and effort.executor:
            solve = partial(_answers, 2 * effort.remaining / math.sqrt(len(feeds)))
            with closing(spread(solve, feeds, effort)) as outcomes:
                for feed, answers in zip(feeds, outcomes, strict=True):
                    self._offer(feed, answers)
            return
        for done, feed in enumerate(feeds):
            # Most feeds need far less than an equal share.
            pairs = _pairs_job(feed, effort.share(min(1.5 / (len(feeds) - done), 1)))
            try:
                if effort.remaining or effort.exact or not done:
                    climb(pairs)
            finally:
                self._offer(feed, pairs.answers.values())

    def _offer(self, feed: SourceGroup, answers: Iterable[Answer]) -> None:
        for numbers, answer in zip(feed.services, answers, strict=True):
            for number in numbers:
                self.job.answers[number] = answer


def _pairs_job(feed: SourceGroup, effort: Effort) -> PairsJob:
    source, *sites = feed.problem.terminals
    return PairsJob(feed.problem, effort, [(source, site) for site in sites], {})


def _answers(seconds: float, feed: SourceGroup, effort: Effort) -> list[Answer]:
    climb(job := _pairs_job(feed, effort.at_most(seconds)))
    return list(job.answers.values())


class ServiceByService(Engine[LossImportanceJob]):
    """The importances for each service alone, added up by demand."""

    rung, jobs, features, can_be_exact = Rung.CASES, (LossImportanceJob,), WITH_SERVICES, True
    methods: ClassVar[tuple[str, ...]] = ("auto", "sweep", "elimination", "bounds")

    def predicted_seconds(self, effort: Effort) -> float:
        problem = self.job.problem
        return (
            _SETUPS_AN_IMPORTANCE * speeds.SECONDS_TO_SET_UP_A_LINK * len(problem.services) * (len(problem.edges) + 10)
        )

    def run(self, effort: Effort) -> None:
        problem = self.job.problem
        sites = [
            (feed, site, demand)
            for feed in source_groups(problem)
            for site, numbers in zip(feed.problem.terminals[1:], feed.services, strict=True)
            if (demand := sum(problem.services[number].demand for number in numbers))
        ]
        total, count = sum(demand for *_, demand in sites), len(problem.probabilities)
        summed = SensitivitySum(count)
        effort = replace(effort, patience=effort.patience / len(sites), budget=math.inf)
        for done, (feed, site, demand) in enumerate(sites):
            alone = replace(feed.problem, terminals=(feed.problem.terminals[0], site))
            climb(job := ImportanceJob(alone, effort.share(min(2 / (len(sites) - done), 1))))
            found = job.guaranteed()
            overall = found.overall
            own = dict(zip(feed.components, found.components, strict=True))
            idle = Sensitivity(0.0, (0.0, 0.0), overall.unreliability, None, overall.unreliability_bounds)
            summed.add(found._replace(components=[own.get(number, idle) for number in range(count)]), demand / total)
        self.job.offer(summed.result())


class FewServices(ServiceByService):
    """Where that is cheap, which mostly makes it exact."""

    rung, methods, can_be_exact = Rung.EXACT, ("auto",), False

    def predicted_seconds(self, effort: Effort) -> float:
        seconds = super().predicted_seconds(effort)
        return seconds if seconds < effort.budget else math.inf

    def run(self, effort: Effort) -> None:
        super().run(effort.at_most(_BUDGETS_FOR_SERVICES * effort.budget))
