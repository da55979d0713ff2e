"""Bounds for two terminals that are few hops apart, whatever the frontier: branch on a path's first failure.

A branch fixes some components up and some down. If a path within the limit is left, then either all of it works, or
one of its open components is the first to fail, which is a new branch. The heaviest branch goes first.
"""

import math
from collections.abc import Callable
from heapq import heappop, heappush

from netrel import speeds
from netrel.engines.engine import LIMITS_AND_RISKS, Engine, Rung
from netrel.engines.jobs.job import ReliabilityJob
from netrel.engines.masses import Masses
from netrel.engines.packing import packing_bounds
from netrel.engines.parts import Part
from netrel.engines.sweep.bounded import is_narrow
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.reduce.paths import graph_of

# Each further digit costs several times the branches on a path this long, and a sweep is then better.
_LONGEST_PATH = 10
_DENSE_WIDTH = 8


class PathBounds(Engine[ReliabilityJob]):
    """Two terminals in a dense part are joined by many short paths, which bound it long before a sweep would."""

    rung, jobs, features = Rung.BOUNDS, (ReliabilityJob,), LIMITS_AND_RISKS

    def run(self, effort: Effort) -> None:
        job, parts = self.job, self.job.parts
        for part in parts.open:
            if parts.tracked or len(part.problem.terminals) > 2 or part.orders.width <= _DENSE_WIDTH:
                continue

            def enough(masses: Masses, part: Part = part) -> bool:
                each = (masses if other is part else other.masses for other in parts.all)
                return is_narrow(job, parts.masses(effort, each), effort)

            sure, undecided = packing_bounds(part.problem, effort.share(0.4))
            part.offer(Masses(sure.p, sure.q, undecided, roundings=4), "path bounds")
            if not enough(part.masses):
                part.offer(branch_on_paths(part.problem, effort.share(0.4), enough), "path bounds")


def branch_on_paths(problem: Problem, effort: Effort, enough: Callable[[Masses], bool]) -> Masses:
    """Until the masses are `enough`, or for about a second. The problem has no required risks."""
    finder, chances = _PathFinder(problem), problem.probabilities
    branches: list[tuple[float, tuple[int, ...], tuple[int, ...]]] = [(-1.0, (), ())]
    works = fails = 0.0
    done = 0

    def masses() -> Masses:
        return Masses(works, fails, -math.fsum(branch[0] for branch in branches), done + 2 * len(chances))

    while branches and finder.visits < speeds.PATH_VISITS_A_SECOND and effort.remaining:
        if done.bit_count() <= 2 and enough(masses()):
            break
        path = finder.shortest(set(branches[0][1]))
        if not done and path is not None and len(path) > _LONGEST_PATH:
            break
        done += 1
        negated, down, up = heappop(branches)
        mass = -negated
        if path is None:
            fails += mass
            continue
        for component in path:
            if component not in up:
                p, q = chances[component]
                if mass * q:
                    heappush(branches, (-mass * q, (*down, component), up))
                mass, up = mass * p, (*up, component)
        works += mass
    return masses()


class _PathFinder:
    """A* towards the target, guided by the distances in the intact network."""

    def __init__(self, problem: Problem) -> None:
        self.source, self.target = problem.terminals
        self.limit = math.inf if problem.limit is None else problem.limit
        self.to_go = graph_of(problem).distances(self.target)
        self.visits = 0
        first_risk = len(problem.edges)
        needs = [(number, *(first_risk + risk for risk in edge.risks)) for number, edge in enumerate(problem.edges)]
        self.arcs = [
            [(other, problem.edges[number].length, needs[number]) for other, number in edges if other in self.to_go]
            for edges in problem.incidence()
        ]

    def shortest(self, down: set[int]) -> tuple[int, ...] | None:
        """The components of a shortest path that needs none of `down`, if it is within the limit."""
        reached = {self.source: 0}
        queue: list[tuple[int, int, int, tuple[int, ...]]] = [(0, 0, self.source, ())]
        while queue:
            _, negated, node, path = heappop(queue)
            if node == self.target:
                return path
            if -negated > reached[node]:
                continue
            self.visits += len(self.arcs[node]) + 10
            for other, length, needs in self.arcs[node]:
                distance = length - negated
                if distance < reached.get(other, math.inf) and down.isdisjoint(needs):
                    at_best = distance + self.to_go[other]
                    if at_best <= self.limit:
                        reached[other] = distance
                        heappush(queue, (at_best, -distance, other, path + needs))
        return None
