"""Reliability under every limit at once: a sweep that notes the terminals' distance instead of only testing it."""

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from netrel._native.core import MemoryFull, TimeUp
from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.solve import reductions
from netrel.solve.auto import EXACT_CURE, METHODS, check_method, solve
from netrel.solve.bounding import USEFUL_WIDTH, tighten
from netrel.solve.closed_forms.recognise import closed_form
from netrel.solve.estimating import nominal_seconds, relative_width, within
from netrel.solve.masses import Masses
from netrel.solve.ordering import WORK_A_SECOND
from netrel.solve.parts import Parts, within_limits
from netrel.solve.resampling import Replicas, resample

# Where no sweep fits, the curve is sampled at this many limits.
_MOST_SEPARATE_LIMITS = 12
# Resampling whose trial is relatively wider than this gives way to Monte Carlo.
_WIDEST_PROMISING = 1.0


class Point(NamedTuple):
    limit: int
    answer: Answer
    probability: float | None
    """That the distance is just this limit: a lower bound or an estimate where the answer is not exact."""


class PartialCurve(KeyboardInterrupt):
    def __init__(self, points: list[Point]) -> None:
        super().__init__()
        self.points = points


def curve(problem: Problem, first: int, effort: Effort, *, every_limit: bool, to_the_limit: bool) -> list[Point]:
    """From the intact distance `first` to where the curve ends, or else `to_the_limit` of the problem.

    Points are at `every_limit` between, or else only where the curve steps.
    """
    check_method(effort, METHODS)
    tracer = _Tracer(problem, first, effort, every_limit, to_the_limit)
    if effort.exact or effort.method == "sweep":
        with within_limits(effort, EXACT_CURE):
            return tracer.trace(exactly=True)
    try:
        return tracer.trace(exactly=False)
    except (TimeUp, MemoryFull):
        return tracer.bounds()
    except KeyboardInterrupt:
        raise PartialCurve(tracer.bounds()) from None


class _Tracer:
    def __init__(self, problem: Problem, first: int, effort: Effort, every_limit: bool, to_the_limit: bool) -> None:
        assert problem.limit is not None
        self.problem, self.first, self.last, self.effort = problem, first, problem.limit, effort
        self.every_limit, self.to_the_limit = every_limit, to_the_limit
        self.offset = 0
        self.parts: Parts | None = None

    def trace(self, exactly: bool) -> list[Point]:
        effort = self.effort
        if effort.method == "monte-carlo":
            return self._sampled()
        parts = self._reduce()
        dear = sum(part.orders.predicted_work for part in parts.all) > WORK_A_SECOND
        if dear and self.every_limit and effort.method == "auto" and closed_form(self.problem, effort):
            return self._one_by_one(list(range(self.first, self.last + 1)), effort)
        if exactly:
            parts.solve_exactly(effort)
            return self._points(parts.masses(effort))
        if effort.method == "auto":
            parts.solve_cheap(effort)
        tighten(parts, effort, may_estimate=effort.method != "bounds", scale=self._smallest)
        bounds = self.bounds()
        wide = max(point.answer.relative_width for point in bounds) > max(effort.rtol, USEFUL_WIDTH)
        if not parts.open or effort.method == "bounds" or not (wide or effort.method == "resample"):
            return bounds
        seconds = nominal_seconds(effort)
        if effort.method == "auto":
            trial = resample(parts, replace(effort, seed=effort.seed + 1).share(0.2), seconds / 10, self._narrow_enough)
            if trial is None or self._end_widths(trial)[1] > _WIDEST_PROMISING:
                return self._sampled()
        replicas = resample(parts, effort, seconds, self._narrow_enough)
        return self._sampled() if replicas is None else self._estimated(parts, replicas)

    def bounds(self) -> list[Point]:
        if self.parts is not None:
            with suppress(TimeUp):
                return self._points(self.parts.masses(Effort(time_limit=1.0)))
        return self._points(Masses(0.0, 0.0, undecided=1.0))

    def _reduce(self) -> Parts:
        reduction, problem = reductions.settle(self.problem)
        problem = reductions.without_irrelevant_edges(problem, reduction, self.effort)
        reductions.reduce_limited(problem, reduction, keep_distances=True)
        self.effort.say(reduction.describe())
        self.offset = self.last - (reduction.limit or 0)
        self.parts = Parts(reduction, self.effort)
        return self.parts

    def _smallest(self, masses: Masses) -> float:
        """The smallest probability on the curve, which sets the tolerance for all of it."""
        return min(masses.by_distance.get(self.first - self.offset, 0.0), masses.fails)

    def _limits(self, *seen: Masses) -> list[int]:
        steps = {
            self.first,
            *(step + self.offset for masses in seen for step, mass in masses.by_distance.items() if mass),
        }
        if self.to_the_limit:
            steps.add(self.last)
        return list(range(self.first, max(steps) + 1)) if self.every_limit else sorted(steps)

    def _under_each(self, masses: Masses, limits: list[int]) -> list[Masses]:
        return masses.under_each([limit - self.offset for limit in limits])

    def _points(self, masses: Masses, limits: list[int] | None = None) -> list[Point]:
        limits = limits or self._limits(masses)
        method = "bounded sweep" if masses.undecided else "sweep"
        return [
            Point(limit, under.answer(method), masses.by_distance.get(limit - self.offset, 0.0))
            for limit, under in zip(limits, self._under_each(masses, limits), strict=True)
        ]

    def _end_widths(self, replicas: Replicas) -> list[float]:
        ends = zip(*(self._under_each(masses, [self.first, self.last]) for masses in replicas.masses), strict=True)
        return [relative_width(replicas.estimate(list(end))) for end in ends]

    def _narrow_enough(self, replicas: Replicas) -> bool:
        return max(self._end_widths(replicas)) <= self.effort.rtol

    def _estimated(self, parts: Parts, replicas: Replicas) -> list[Point]:
        sure = parts.masses(Effort())
        limits = self._limits(sure, *replicas.masses)
        columns = zip(*(self._under_each(masses, limits) for masses in replicas.masses), strict=True)
        points = []
        for (limit, bounds, _), column in zip(self._points(sure, limits), columns, strict=True):
            total = sum(masses.by_distance.get(limit - self.offset, 0.0) for masses in replicas.masses)
            points.append(Point(limit, within(bounds, replicas.estimate(list(column))), total / len(column)))
        return points

    def _sampled(self) -> list[Point]:
        last = self.last if self.to_the_limit else min(self.last, max(2 * self.first, self.first + 5))
        steps = range(_MOST_SEPARATE_LIMITS)
        # The curve moves most at its start, so the limits thin out towards its end.
        limits = {self.first + math.ceil((last - self.first) * Fraction(step, steps[-1]) ** 2) for step in steps}
        return self._one_by_one(sorted(limits), replace(self.effort, method="monte-carlo"))

    def _one_by_one(self, limits: list[int], effort: Effort) -> list[Point]:
        # The distribution would be differences of these answers, which keep no digits, so it is left out.
        points = []
        for done, limit in enumerate(limits):
            own = effort.share(1 if effort.exact else min(2 / (len(limits) - done), 1))
            points.append(Point(limit, solve(replace(self.problem, limit=limit), own), None))
        return points
