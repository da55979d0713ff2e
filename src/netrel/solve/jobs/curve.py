"""Reliability under every limit at once, from parts that note the terminals' distance instead of only testing it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from netrel.model.answer import UNKNOWN, Answer, combined
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.model.tolerance import Tolerance
from netrel.reduce.distance_steps import distance_steps
from netrel.reduce.reduction import split
from netrel.solve.jobs.job import PartsJob
from netrel.solve.masses import Masses
from netrel.solve.parts import Parts

MOST_HOPS = 60
"""A curve that is solved limit by limit has every number of hops, up to about so many."""

_STEPS, _FEW, _SMALL = 11, 60, 200


class Point(NamedTuple):
    limit: int
    answer: Answer
    probability: float | None
    """The chance that the distance is just this limit: a lower bound or an estimate where the answer is not exact."""


def thinning_out(first: int, last: int, to_the_last: bool) -> list[int]:
    """Choose a few limits. The curve moves most at its start, so they thin out towards its end."""
    last = last if to_the_last else min(last, max(2 * first, first + 5))
    if last - first <= _STEPS:
        return list(range(first, last + 1))
    return sorted({first + math.ceil((last - first) * Fraction(n, _STEPS) ** 2) for n in range(_STEPS + 1)})


class CurveJob(PartsJob):
    """The curve runs from the intact distance `first` to where the curve ends, or else `to_the_limit` of the problem.

    Points are at `every_limit` between, or else only where the curve steps.
    """

    def __init__(self, problem: Problem, effort: Effort, first: int, *, every_limit: bool, to_the_limit: bool) -> None:
        super().__init__(problem, effort)
        assert problem.limit is not None
        self.first, self.last = first, problem.limit
        self.every_limit, self.to_the_limit = every_limit, to_the_limit
        self.offset = 0
        """What the reductions took off every distance."""
        self.offered: dict[int, Point] = {}
        """If there are any, and the parts do not meet the tolerance alone, the curve has just these limits."""

    def _parts(self) -> Parts:
        reduction = split(self.settled, keep_distances=True)
        self.offset = self.last - (reduction.limit or 0)
        return Parts(reduction, self.effort)

    def scale(self, masses: Masses) -> float:
        """Return the smallest probability on the curve, which sets the tolerance for all of it."""
        return min(self.mass_at(masses, self.first), masses.fails)

    def mass_at(self, masses: Masses, limit: int) -> float:
        return masses.by_distance.get(limit - self.offset, 0.0)

    def under_each(self, masses: Masses, limits: list[int]) -> list[Masses]:
        return masses.under_each([limit - self.offset for limit in limits])

    def limits(self, *seen: Masses) -> list[int]:
        steps = {step + self.offset for masses in seen for step, mass in masses.by_distance.items() if mass}
        steps |= {self.first, self.last if self.to_the_limit else self.first}
        return list(range(self.first, max(steps) + 1)) if self.every_limit else sorted(steps)

    @cached_property
    def steps(self) -> list[int] | None:
        """All delays at which the curve steps, if they are few and quickly found."""
        if self.every_limit or len(self.problem.terminals) * len(self.problem.edges) > _SMALL:
            return None
        masses, are_all = distance_steps(self.problem, self.last, self.effort)
        return (
            sorted({self.first, *masses, *[self.last] * self.to_the_limit}) if are_all and len(masses) <= _FEW else None
        )

    def some_limits(self) -> list[int]:
        """Choose limits to solve one by one."""
        return self.steps or thinning_out(self.first, self.last, self.to_the_limit)

    def extremes(self, masses: Masses) -> list[Masses]:
        """Return the masses at both ends of the curve, which tell how good an estimate of all of it is."""
        return self.under_each(masses, [self.first, self.last])

    def offer_replicas(self, replicas: Sequence[Masses], estimate: Callable[[Sequence[Masses]], Answer]) -> None:
        limits = self.limits(self.masses(), *replicas)
        columns = zip(*(self.under_each(masses, limits) for masses in replicas), strict=True)
        for limit, column in zip(limits, columns, strict=True):
            step = math.fsum(self.mass_at(masses, limit) for masses in replicas) / len(replicas)
            self.offer(limit, estimate(column), step)

    def under_limit(self, limit: int) -> Problem:
        return replace(self.problem, limit=limit)

    def offer(self, limit: int, answer: Answer, probability: float | None = None) -> None:
        known = self.offered[limit].answer if limit in self.offered else UNKNOWN
        self.offered[limit] = Point(limit, combined(known, answer, self.keeps_estimate), probability)

    @cached_property
    def best(self) -> list[Point]:
        masses = self.masses()
        swept = self._points(masses, self.limits(masses))
        is_enough = not self.estimate_wanted and all(self.effort.tolerance.met_by(point.answer) for point in swept)
        if is_enough or not self.offered:
            return swept
        points = []
        for limit, bounds, least in self._points(masses, sorted(self.offered)):
            _, answer, probability = self.offered[limit]
            answer = combined(bounds, answer, self.keeps_estimate)
            if answer.kind != "estimated":
                probability = least if bounds.kind == "exact" or (least and answer.kind == "bounded") else None
            points.append(Point(limit, answer, probability))
        return points

    def _points(self, masses: Masses, limits: list[int]) -> list[Point]:
        method = "bounded sweep" if masses.undecided else "sweep"
        under = zip(limits, self.under_each(masses, limits), strict=True)
        return [Point(limit, each.answer(method), self.mass_at(masses, limit)) for limit, each in under]

    def meets(self, tolerance: Tolerance) -> bool:
        return all(tolerance.met_by(point.answer) for point in self.best)
