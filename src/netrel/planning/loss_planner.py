"""The choice of method for a design that no one diagram evaluates: by lost demand, or under disasters."""

from contextlib import suppress
from dataclasses import replace

from netrel._native import planning
from netrel._native.core import TimeUp
from netrel.model.effort import Effort
from netrel.model.errors import LimitError
from netrel.planning import loss_tables
from netrel.planning.catalogue import DesignDiagram, Plan
from netrel.planning.first_look import FirstLook
from netrel.planning.goals import Goal
from netrel.planning.greedy import GreedySearch, solved
from netrel.planning.planner import STOPS, Planner, predicted_states
from netrel.speeds import DESIGN_STATES_A_SECOND

_QUICK_TO_ENUMERATE, _MOST_TO_ENUMERATE = 20, 32
_MOST_CONTENDERS = 1000


class LossPlanner(Planner):
    """By demand, a plan's unreliability is the share that it loses. The cut model's bounds are those of calm times."""

    def run(self, goal: Goal) -> None:
        effort, count = self.effort, len(self.catalogue.edges)
        self._known: dict[tuple[int, ...], Plan] = {}
        with effort.within_limits("leave out `exact` and `method` to accept a heuristic design"):
            if effort.method == "enumerate" or (
                effort.method == "auto" and effort.exact and count <= _MOST_TO_ENUMERATE
            ):
                self._enumerate_all(effort)
                return
            if effort.method == "auto" and count <= _QUICK_TO_ENUMERATE:
                with suppress(*STOPS):
                    self._enumerate_all(effort.share(0.4))
                    return
            self.fullest = self._plan(tuple(self.catalogue.candidates), effort.share(0.1))
            self._plan((), effort.share(0.1))
            look = self.look = FirstLook(self.catalogue, goal, self.plans)
            with suppress(*STOPS):
                look.run(effort.share(0.3))
            if effort.exact:
                self._prove(look, goal, effort)
            else:
                self._do_our_best(look, goal)

    def least_working_cost(self) -> tuple[int | None, bool]:
        costs = (plan.cost for plan in self.plans if plan.outcome.p > 0)
        return min(costs, default=None), self.method == "enumerate"

    def _do_our_best(self, look: FirstLook, goal: Goal) -> None:
        effort = self.effort
        with suppress(*STOPS):
            look.close_gap(effort.share(0.3))
        if effort.method != "heuristic" and goal.wanted != "cheapest":
            with suppress(*STOPS):
                self._prove(look, goal, effort.share(0.5))
                return
        if effort.method == "auto" and _QUICK_TO_ENUMERATE < len(self.catalogue.edges) <= _MOST_TO_ENUMERATE:
            with suppress(*STOPS):
                self._enumerate_all(effort.share(0.7))
                return
        with suppress(TimeUp):
            if not look.is_close:
                GreedySearch(self.catalogue, goal, self.plans, effort.share(0.7)).run()
        self._refine(goal, effort.share(0.5))

    def _enumerate_all(self, effort: Effort) -> None:
        each = loss_tables.each_service(self.catalogue)
        if not self._needs_diagram:
            states = predicted_states(each[-1][0].problem, effort) * len(each)
            if states > min(DESIGN_STATES_A_SECOND * effort.time_limit, effort.memory_limit):
                raise TimeUp
        diagrams = [(DesignDiagram(alone, effort), share) for alone, share in each]
        # A proof has to stand on exact values.
        self.plans[:] = list(loss_tables.unbeaten_plans(self.catalogue, diagrams, effort))
        self.fullest = min(self.plans, key=lambda plan: plan.odds)
        self._prove_by("enumerate")

    def _prove(self, look: FirstLook, goal: Goal, effort: Effort) -> None:
        """One budget after another, each just too small for the plan that the last one gave."""
        budget, bar = goal.budget, None
        while budget >= 0:
            if goal.wanted != "best":
                self._plan(tuple(sorted(look.model.best(frozenset(), frozenset(), budget, 0, effort))), effort)
            best = self._best_within(look, budget, bar, effort)
            if best is None or (bar and best.odds > bar.odds * (1 + planning.TIE)):
                break
            # For one budget, all that is left to rule out is an equal design for less.
            budget, bar = best.cost - 1, best if goal.wanted == "best" else None
        self._prove_by("branch-and-bound")

    def _best_within(self, look: FirstLook, budget: int, bar: Plan | None, effort: Effort) -> Plan | None:
        """Evaluates every design that the model cannot rule out and to which no link can be added."""
        step = Goal("best", budget)
        best = bar or next((self._plan(plan.built, effort) for plan in step.pick(self.plans)), None)
        odds = max(min(best.odds_range[1] * (1 + 2 * planning.TIE), 1e300) if best else 1e300, 1e-250)
        cuts = look.model.for_bounds(frozenset())
        most = 2**40 if effort.exact else _MOST_CONTENDERS
        found = planning.contenders(self.catalogue.native(), *cuts, budget, odds, most, effort.control("Proving"))
        if len(found) == most:
            raise TimeUp
        rivals = [self._plan(tuple(built), effort) for built in found]
        best = next(iter(step.pick(self.plans)), None)
        if best and budget == look.goal.budget and look.goal.wanted == "best":
            look.least_odds = max(look.least_odds, min([odds, *(each.odds_range[0] for each in rivals)]))
        if (bar or best) and not all(_is_no_better(each, bar or best or each) for each in rivals if each is not best):
            raise LimitError("The bounds of two designs overlap.")
        return best

    def _plan(self, built: tuple[int, ...], effort: Effort) -> Plan:
        if built not in self._known:
            if self._known and not effort.remaining:
                raise TimeUp
            fresh = solved(self.catalogue, built, replace(effort.share(0.5), executor=None))
            if fresh.is_vague:
                # With little time left, an earlier answer may be the sharper.
                fresh = next((plan for plan in self.plans if plan.built == built and not plan.is_vague), fresh)
            self._known[built] = fresh
            self.plans[:] = [*(plan for plan in self.plans if plan.built != built), self._known[built]]
        return self._known[built]


def _is_no_better(plan: Plan, best: Plan) -> bool:
    return plan.odds_range[0] * (1 + planning.TIE) >= best.odds_range[1]
