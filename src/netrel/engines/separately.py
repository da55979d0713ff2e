"""Engines that split a job into plain problems, and share the time among the ladders that solve them."""

import math
from collections.abc import Callable, Hashable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from netrel import speeds
from netrel.engines.closed_forms.recognise import closed_form
from netrel.model.answer import UNKNOWN, Answer
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.solve.engine import LIMITS_AND_RISKS, WITH_DIRECTIONS, Engine, Rung, Solver
from netrel.solve.jobs.curve import CurveJob
from netrel.solve.jobs.job import CasesJob, Job
from netrel.solve.jobs.pairs import PairsJob
from netrel.solve.ordering import quick_orders
from netrel.solve.spread import spread

_CASES_A_TASK = 8
_ALWAYS_TRIED = 2
_BUDGETS_FOR_PAIRS = 4
# Without a limit, more pairs than this share a sweep.
_FEW_PAIRS = 2
# Most pairs are close, and need only a small part of the network.
_SAVING_BY_RELEVANCE = 10


class PartialAnswer(KeyboardInterrupt):
    """Ctrl-C, with the best answer until then."""

    def __init__(self, answer: Answer) -> None:
        super().__init__()
        self.answer = answer


class OneByOne(Engine[CasesJob[Any]]):
    """Each open case gets an equal share of the time, and what the easy ones leave goes to the next round."""

    rung, features, can_be_exact = Rung.CASES, WITH_DIRECTIONS | {"services", "disasters"}, True
    jobs: ClassVar[tuple[type[Job], ...]] = (CasesJob,)
    methods: ClassVar[tuple[str, ...]] = (
        "auto",
        "sweep",
        "elimination",
        "bounds",
        "branching",
        "resample",
        "monte-carlo",
    )
    last_seconds = 0.0

    def run(self, effort: Effort) -> None:
        job, keys = self.job, self.job.open(effort.tolerance)
        if effort.method == "monte-carlo" and job.spreads:
            # The cases share their samples instead.
            return
        least = 3 * self.last_seconds or speeds.SECONDS_TO_SET_UP_A_LINK * (len(job.problem.edges) + 30)
        affordable = max(effort.remaining / least, 0 if self.last_seconds else _ALWAYS_TRIED)
        if effort.exact or not keys:
            self._solve_each(keys, math.inf, effort)
        elif affordable >= len(keys):
            self.last_seconds = effort.remaining / len(keys)
            self._solve_each(keys, self.last_seconds, effort)
            self.has_more = 0 < self.last_seconds < math.inf
        elif affordable >= job.least_share * len(keys):
            keys.sort(key=lambda key: -job.answers[key].relative_width)
            self._solve_each(keys[: int(affordable)], least, effort)

    def _solve_each(self, keys: list[Hashable], seconds: float, effort: Effort) -> None:
        job = self.job
        size = max(min(_CASES_A_TASK, len(keys) // 64), 1) if job.spreads and effort.executor else 1
        tasks = [keys[start : start + size] for start in range(0, len(keys), size)]
        effort = replace(effort, patience=effort.patience / max(len(keys), 1))
        solve = partial(_solve_cases, self.solve, job.case, seconds, keys[:_ALWAYS_TRIED])
        quiet = replace(effort, progress=None, explain=None)
        with closing(spread(solve, tasks, quiet) if job.spreads else (solve(x, effort) for x in tasks)) as outcomes:
            for done, task in enumerate(tasks):
                try:
                    for key, answer in zip(task, next(outcomes), strict=True):
                        job.offer(key, answer)
                except PartialAnswer as stop:
                    if size == 1:
                        job.offer(task[0], stop.answer)
                    raise
                if effort.progress is not None and job.spreads:
                    effort.progress("One by one", done / len(tasks))


def _solve_cases(
    solve: Solver, case: Callable[[Any], Problem], seconds: float, first: list[Any], keys: list[Any], effort: Effort
) -> list[Answer]:
    """Setting a case up takes time too, so once that is out only the `first` are."""
    return [
        solve(case(key), effort.at_most(seconds)) if effort.remaining or effort.exact or key in first else UNKNOWN
        for key in keys
    ]


class ExactPairs(OneByOne):
    """Where an exact sweep for each pair is cheap."""

    rung, jobs, methods, can_be_exact = Rung.EXACT, (PairsJob,), ("auto",), False

    def predicted_seconds(self, effort: Effort) -> float:
        problem, count = self.job.problem, len(self.job.open(effort.tolerance))
        budget = effort.budget * (1 if effort.tolerance.takes_estimates else _BUDGETS_FOR_PAIRS)
        seconds = count * speeds.SECONDS_TO_SET_UP_A_LINK * (len(problem.edges) + 10)
        if (
            (problem.limit is None and not problem.directed and count > _FEW_PAIRS)
            or not count
            or effort.max_states
            or seconds > budget
        ):
            return math.inf
        work = quick_orders(self.job.case(self.job.open(effort.tolerance)[0]), effort).predicted_work
        return seconds if seconds + count * work / speeds.WORK_A_SECOND / _SAVING_BY_RELEVANCE < budget else math.inf

    def run(self, effort: Effort) -> None:
        self._solve_each(self.job.open(effort.tolerance), effort.remaining, effort)


class FormulaAtEachLimit(Engine[CurveJob]):
    rung, jobs, features, can_be_exact = Rung.FORMULA, (CurveJob,), LIMITS_AND_RISKS, True

    def run(self, effort: Effort) -> None:
        job = self.job
        dear = sum(part.orders.predicted_work for part in job.parts.all) > speeds.WORK_A_SECOND
        if dear and job.every_limit and closed_form(job.problem, effort):
            _limit_by_limit(job, list(range(job.first, job.last + 1)), self.solve, effort)


class SamplesAtEachLimit(Engine[CurveJob]):
    rung, jobs, features, methods = Rung.ESTIMATE, (CurveJob,), LIMITS_AND_RISKS, ("auto", "monte-carlo")

    def run(self, effort: Effort) -> None:
        _limit_by_limit(self.job, self.job.some_limits(), self.solve, replace(effort, method="monte-carlo"))


def _limit_by_limit(job: CurveJob, limits: list[int], solve: Solver, effort: Effort) -> None:
    """The distribution would be differences of these answers, which keep no digits, so it is left out."""
    for limit in limits:
        job.offer(limit, UNKNOWN)
    for done, limit in enumerate(limits):
        own = effort.share(1 if effort.exact else min(2 / (len(limits) - done), 1))
        job.offer(limit, solve(replace(job.problem, limit=limit), own))
