"""Bounds for two terminals that are few hops apart, whatever the frontier: branch on a path's first failure.

A branch fixes some components up and some down. If a path within the limit is left, then either all of it works, or
one of its open components is the first to fail, which is a new branch. The heaviest branch goes first.
"""

import math
from collections.abc import Callable
from heapq import heappop, heappush

from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.solve.masses import Masses
from netrel.solve.paths import distances_from

# Each further digit costs several times the branches on a path this long, and a sweep is then better.
_LONGEST_PATH = 10
_MOST_VISITS = 3_000_000


def branch_on_paths(problem: Problem, effort: Effort, enough: Callable[[Masses], bool]) -> Masses:
    """Until the masses are `enough`, or for about a second. The problem has no required risks."""
    finder, chances = _PathFinder(problem), problem.probabilities
    branches: list[tuple[float, tuple[int, ...], tuple[int, ...]]] = [(-1.0, (), ())]
    works = fails = 0.0
    done = 0

    def masses() -> Masses:
        return Masses(works, fails, -math.fsum(branch[0] for branch in branches), done + 2 * len(chances))

    while branches and finder.visits < _MOST_VISITS and effort.remaining:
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
        self.to_go = distances_from(problem, self.target)
        self.visits = 0
        first_risk = len(problem.edges)
        needs = [(number, *(first_risk + risk for risk in edge.risks)) for number, edge in enumerate(problem.edges)]
        self.ways = [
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
            self.visits += len(self.ways[node]) + 10
            for other, length, needs in self.ways[node]:
                distance = length - negated
                if distance < reached.get(other, math.inf) and down.isdisjoint(needs):
                    at_best = distance + self.to_go[other]
                    if at_best <= self.limit:
                        reached[other] = distance
                        heappush(queue, (at_best, -distance, other, path + needs))
        return None
