"""The choice of method for a design: enumeration, branch and bound, or a heuristic."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from netrel import speeds
from netrel._native.core import MemoryFull, TimeUp
from netrel.model.answer import UNKNOWN
from netrel.model.effort import Effort
from netrel.model.errors import InputError, LimitError
from netrel.model.problem import Problem
from netrel.planning import enumeration
from netrel.planning.catalogue import Catalogue, DesignDiagram, Plan
from netrel.planning.feasibility import minimal_addition
from netrel.planning.goals import Goal
from netrel.planning.greedy import GreedySearch, solved, solved_in_turn
from netrel.planning.search import Search
from netrel.reduce.paths import can_work
from netrel.reduce.relevance import without_dead_weight
from netrel.solve.ordering import quick_orders

if TYPE_CHECKING:
    from netrel.planning.first_look import FirstLook

METHODS = ("auto", "enumerate", "branch-and-bound", "heuristic")

_QUICK_SECONDS = 0.02
# A diagram of this size is searched as quickly as the cut model.
_QUICK_STATES = 0.2 * speeds.DESIGN_STATES_A_SECOND
_LONGEST_ENUMERATION_SECONDS = 600.0
# The prediction is rough, and a small network costs little to try.
_LINKS_ALWAYS_TRIED = 45
_MOST_TO_TRY_ONE_BY_ONE = 5
_SECONDS_TO_LOOK = 2.0
_SECONDS_TO_EXPLAIN = 10.0
STOPS = (TimeUp, MemoryFull, LimitError)


def predicted_states(problem: Problem, effort: Effort) -> float:
    """Of its diagram."""
    if len(problem.edges) <= _LINKS_ALWAYS_TRIED or (problem.services and all(x.routes for x in problem.services)):
        return 0.0
    with suppress(*STOPS):
        if not problem.services:
            return quick_orders(without_dead_weight(problem.calm, effort), effort).predicted_states
    return math.inf


class Planner:
    """After `run`, however it ends, `plans` holds what was found and `proven` says whether the optimum is there."""

    def __init__(self, catalogue: Catalogue, effort: Effort) -> None:
        effort.check_method(METHODS)
        if effort.exact and effort.method == "heuristic":
            raise InputError("The heuristic proves nothing. Leave out `exact` or `method`.")
        self.catalogue = catalogue
        self.effort = effort
        self.plans: list[Plan] = []
        self.proven = False
        self.method = "heuristic"
        self.compiled: DesignDiagram | None = None
        self.look: FirstLook | None = None
        self.fullest: Plan | None = None
        """The plan with all candidates, which no other beats."""

    def run(self, goal: Goal) -> None:
        effort = self.effort
        if not can_work(self.catalogue.problem):
            self.fullest = solved(self.catalogue, self.catalogue.candidates, effort)
            self._prove_by("inspection")
            return
        with effort.within_limits("leave out `exact` and `method` to accept a heuristic design"):
            if not self._needs_diagram and self._predicted_states > _QUICK_STATES:
                self._look_first(goal)
            self._compile(goal)
            if self.compiled is None or self.fullest is None:
                self._run_without_diagram(goal)
            elif not goal.is_met(self.fullest.odds):
                self._prove_by("inspection")
            else:
                self._run_on_diagram(self.compiled, goal)

    def least_working_cost(self) -> tuple[int | None, bool]:
        """The cost of the cheapest design found that can work, and whether none is cheaper."""
        catalogue, problem = self.catalogue, self.catalogue.problem
        effort = replace(self.effort.at_most(_SECONDS_TO_EXPLAIN), explain=None)
        goal = Goal("cheapest", sum(catalogue.costs))
        proven = self.method == "enumerate"
        is_spanning = problem.features <= {"risks", "required"} and len(problem.terminals) == problem.node_count
        with suppress(*STOPS):
            if is_spanning and not proven:
                return catalogue.cost(minimal_addition(catalogue, (), catalogue.candidates, effort) or ()), True
            if self.compiled is not None and not proven:
                search = Search(self.compiled, self.plans)
                search.improve_briefly(goal, effort)
                for cheapest in goal.pick(self.plans):
                    # Asking for less than the best so far spares the proof all designs of equal cost.
                    search.prove(Goal("cheapest", cheapest.cost - 1), effort)
                    proven = True
        return min((plan.cost for plan in self.plans if goal.admits(plan)), default=None), proven

    def _prove_by(self, method: str) -> None:
        self.proven, self.method = True, method

    @property
    def _needs_diagram(self) -> bool:
        return self.effort.exact or self.effort.method in ("enumerate", "branch-and-bound")

    def _look_first(self, goal: Goal) -> None:
        if not self.catalogue.edges:
            return
        # NumPy stays out of the start of the command.
        from netrel.planning.first_look import FirstLook

        look = self.look = FirstLook(self.catalogue, goal, self.plans)
        with suppress(*STOPS):
            look.run(self.effort.share(0.5))
            look.close_gap(self.effort.share(0.2).at_most(_SECONDS_TO_LOOK))
        self.effort.say(f"A first look at {len(look.model.cuts):,} likely cuts took {self.effort.elapsed:.2g} s.")

    def _compile(self, goal: Goal) -> None:
        effort, catalogue, needed = self.effort, self.catalogue, self._needs_diagram
        allowed = effort if needed else effort.share(0.4)
        try:
            if not needed and self._is_too_wide(allowed):
                effort.say("The diagram of the network with all candidates would be too large.")
                return
            compiled = DesignDiagram(catalogue, allowed)
            self.fullest = compiled.evaluate(compiled.relevant, effort)
            # A proof has to stand on exact values.
            found = [(), *(plan.built for plan in goal.pick(self.plans))]
            self.plans[:] = [self.fullest, *(compiled.evaluate(built, allowed) for built in found)]
        except STOPS:
            if needed:
                raise
            effort.say("The diagram of the network with all candidates does not fit within the limits.")
            return
        self.compiled = compiled
        effort.say(f"The diagram has {compiled.diagram.size:,} nodes; {len(compiled.relevant)} candidates matter.")

    @cached_property
    def _predicted_states(self) -> float:
        return predicted_states(self.catalogue.problem, self.effort.share(0.2))

    def _is_too_wide(self, effort: Effort) -> bool:
        # A search passes through the diagram thousands of times, so a larger one is of no use even if it fits.
        return self._predicted_states > min(speeds.DESIGN_STATES_A_SECOND * effort.time_limit, effort.memory_limit)

    def _run_on_diagram(self, compiled: DesignDiagram, goal: Goal) -> None:
        effort, search = self.effort, Search(compiled, self.plans)
        if effort.method == "enumerate":
            self._enumerate(compiled, effort)
            return
        seconds = enumeration.predicted_seconds(compiled, effort) if effort.method == "auto" else math.inf
        can_enumerate = seconds < min(0.7 * effort.remaining, _LONGEST_ENUMERATION_SECONDS)
        if can_enumerate and (goal.wanted == "front" or seconds < _QUICK_SECONDS):
            with suppress(*STOPS):
                self._enumerate(compiled, effort if effort.exact else effort.share(0.85))
                return
            can_enumerate = False
        if effort.exact:
            search.improve_briefly(goal, effort)
            self._branch_and_bound(search, goal, effort)
            return

        with suppress(*STOPS):
            search.improve_briefly(goal, effort.share(0.5 if goal.wanted == "front" else 0.25))
        # Only a proof can tell a goal that the heuristic missed from one that cannot be met.
        if effort.method != "heuristic" or not goal.pick(self.plans):
            with suppress(*STOPS):
                self._branch_and_bound(search, goal, effort.share(0.25 if can_enumerate else 0.8))
                return
        if can_enumerate:
            with suppress(*STOPS):
                self._enumerate(compiled, effort.share(0.9))
                return
        with suppress(*STOPS):
            search.improve(goal, effort.share(0.8))

    def _enumerate(self, compiled: DesignDiagram, effort: Effort) -> None:
        effort.say(f"Enumerating 2^{len(compiled.relevant)} subnetworks.")
        for plan in enumeration.unbeaten_plans(compiled, effort):
            self.plans.append(plan)
        self._prove_by("enumerate")

    def _branch_and_bound(self, search: Search, goal: Goal, effort: Effort) -> None:
        search.prove(goal, effort)
        self._prove_by("branch-and-bound")

    def _run_without_diagram(self, goal: Goal) -> None:
        catalogue, effort = self.catalogue, self.effort
        self.fullest = solved(catalogue, catalogue.candidates, effort.share(0.1 if goal.pick(self.plans) else 0.4))
        self.plans.append(self.fullest)
        if not goal.is_met(self.fullest.odds_range[0]):
            self._prove_by("inspection")
        elif len(catalogue.edges) <= _MOST_TO_TRY_ONE_BY_ONE:
            self._try_one_by_one(effort.share(0.9))
        else:
            with suppress(*STOPS):
                if self.look is None:
                    self._look_first(goal)
                if self.look:
                    self.look.close_gap(effort.share(0.5))
            with suppress(TimeUp):
                if not (self.look and self.look.is_close):
                    GreedySearch(catalogue, goal, self.plans, effort.share(0.7)).run()
            self._refine(goal, effort.share(0.7))

    def _try_one_by_one(self, effort: Effort) -> None:
        candidates = self.catalogue.candidates
        choices = [enumeration.members(candidates, number) for number in range(2 ** len(candidates) - 1)]
        found = list(solved_in_turn(self.catalogue, choices, effort))
        self.plans += (plan for plan in found if plan.inexact is not UNKNOWN)
        if all(plan.inexact is None for plan in (*found, self.fullest) if plan):
            self.plans[:] = [plan for plan in self.plans if plan.inexact is None]
            self._prove_by("enumerate")

    def _refine(self, goal: Goal, effort: Effort) -> None:
        """Evaluate the picked plans again, to the caller's `rtol`."""
        rough = [plan for plan in goal.pick(self.plans) if plan.inexact and not effort.tolerance.met_by(plan.inexact)]
        for done, plan in enumerate(rough):
            if effort.remaining == 0:
                break
            finer = solved(self.catalogue, plan.built, effort.share(1 / (len(rough) - done)))
            if finer.odds_range[1] <= plan.odds_range[1]:
                self.plans[self.plans.index(plan)] = finer
