"""The likeliest minimal failure sets of a problem, with or without services."""

import math
from dataclasses import replace

from netrel._native import branching, core, services
from netrel._native.cuts import CutSearch
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.model.problem import WITH_DIRECTIONS, WITH_SERVICES, Problem, Service
from netrel.reduce.source_groups import native_services
from netrel.solve.cutoff import CutoffSchedule, Pace

_FALL = 8.0
# So that what is sure to fail is still branched on.
_ALL_BUT_BROKEN = Probability(1e-300, 1.0)


class CutFinder:
    """However `run` ends, it has kept what it found."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.best: list[tuple[float, list[int]]] = []
        """The sets, likeliest first, each with the negative logarithm of its probability."""
        self.floor = 0.0
        """No set with a lower one is missing."""

    def run(self, count: int, effort: Effort) -> None:
        problem = self.problem.calm
        problem.require(WITH_DIRECTIONS | WITH_SERVICES)
        source, *sites = problem.terminals
        if problem.directed and sites and not problem.services:
            listed = tuple(Service((source,), site, problem.limit) for site in sites)
            problem = replace(problem, limit=None, required=(), services=listed)
        if problem.services:
            self._branch(problem, count, effort)
            return
        search = CutSearch()
        try:
            search.run(core.Problem(problem), count, effort.control("Searching for cuts"))
        finally:
            self.best, self.floor = search.best, search.floor

    def _branch(self, problem: Problem, count: int, effort: Effort) -> None:
        """Lower the cutoff until no dropped branch can hold a likelier set than the last one listed."""
        chances = problem.probabilities
        broken = {number: _ALL_BUT_BROKEN for number, chance in enumerate(chances) if not chance.p}
        control = effort.control("Searching for cuts")
        finder = services.ServiceCuts(native_services(problem.with_probabilities(broken), effort), control)
        schedule = CutoffSchedule(1.0, Pace.fixed(_FALL))
        while True:
            work = finder.search(branching.Pruning(schedule.cutoff, False, 0, math.inf), control).work
            weights = ((-math.fsum(math.log(chances[each].q) for each in cut), cut) for cut in finder.minimal_cuts())
            self.floor = -math.log(work.heaviest_dropped) if work.heaviest_dropped else math.inf
            # A set below the floor may still turn out to hold a smaller one.
            self.best = [each for each in sorted(weights)[:count] if each[0] <= self.floor]
            if len(self.best) == count or not work.heaviest_dropped:
                return
            schedule.note(work.steps, work.heaviest_dropped)
            schedule.lower(beside_heaviest=1.0)
