"""Engines that split a job into plain problems, and share the time among the ladders that solve them."""

import math
from collections.abc import Callable, Hashable
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from netrel import speeds
from netrel.engines.closed_forms.recognise import closed_form
from netrel.engines.engine import LIMITS_AND_RISKS, Engine, Rung, Solver
from netrel.engines.jobs.curve import CurveJob
from netrel.engines.jobs.job import CasesJob
from netrel.engines.spread import spread
from netrel.model.answer import UNKNOWN, Answer
from netrel.model.effort import Effort
from netrel.model.problem import Problem

_CASES_A_TASK = 8
_ALWAYS_TRIED = 2
# Where no sweep fits, the curve is sampled at this many limits.
_MOST_SEPARATE_LIMITS = 12


class PartialAnswer(KeyboardInterrupt):
    """Ctrl-C, with the best answer until then."""

    def __init__(self, answer: Answer) -> None:
        super().__init__()
        self.answer = answer


class OneByOne(Engine[CasesJob[Any]]):
    """Each open case gets an equal share of the time, and what the easy ones leave goes to the next round."""

    rung, jobs, features = Rung.CASES, (CasesJob,), LIMITS_AND_RISKS
    methods, can_be_exact = ("auto", "sweep", "bounds", "resample", "monte-carlo"), True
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
        first, last = self.job.first, self.job.last
        last = last if self.job.to_the_limit else min(last, max(2 * first, first + 5))
        steps = range(_MOST_SEPARATE_LIMITS)
        # The curve moves most at its start, so the limits thin out towards its end.
        limits = {first + math.ceil((last - first) * Fraction(step, steps[-1]) ** 2) for step in steps}
        _limit_by_limit(self.job, sorted(limits), self.solve, replace(effort, method="monte-carlo"))


def _limit_by_limit(job: CurveJob, limits: list[int], solve: Solver, effort: Effort) -> None:
    """The distribution would be differences of these answers, which keep no digits, so it is left out."""
    for limit in limits:
        job.offer(limit, UNKNOWN)
    for done, limit in enumerate(limits):
        own = effort.share(1 if effort.exact else min(2 / (len(limits) - done), 1))
        job.offer(limit, solve(replace(job.problem, limit=limit), own))
