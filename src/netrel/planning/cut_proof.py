"""A proof without a diagram: the cut model rules out most designs, and each of the others is solved alone."""

from dataclasses import replace

from netrel._native import planning
from netrel._native.core import WorkLimitExceeded
from netrel.model.bounds import Bounds
from netrel.model.effort import Effort
from netrel.planning.catalogue import Plan
from netrel.planning.first_look import FirstLook
from netrel.planning.goals import Goal
from netrel.planning.greedy import solved

_MOST_CONTENDERS = 1000
_SHARE_FOR_A_DESIGN = 0.5
_ODDS = Bounds(1e-250, 1e300)


class CutProof:
    """Under disasters, the model's bounds are those of calm times. It adds what it finds to the look's plans."""

    def __init__(self, look: FirstLook) -> None:
        self.look, self.catalogue, self.plans = look, look.catalogue, look.plans
        self._known: dict[tuple[int, ...], Plan] = {}

    def run(self, effort: Effort) -> None:
        """Try one budget after another, each just too small for the plan that the last one gave.

        It returns only if the optimal plans are now among the plans.
        """
        goal, bar, dearer = self.look.goal, None, None
        budget = next((plan.cost for plan in goal.pick(self.plans) if goal.wanted == "cheapest"), goal.budget)
        while budget >= 0:
            if goal.wanted != "best":
                self._plan(tuple(sorted(self.look.model.best(frozenset(), frozenset(), budget, 0, effort))), effort)
            best = self._best_within(budget, bar, effort)
            if best is None or not goal.is_met(best.odds_range.low) or (bar and _is_worse(best, bar)):
                return
            if not goal.admits(best) or (dearer and goal.wanted == "front" and not _is_no_better(best, dearer)):
                # The bounds leave open whether this design meets the goal, or whether the last one beats it.
                raise WorkLimitExceeded
            dearer = best
            # For one budget, all that is left to rule out is an equal design for less.
            budget, bar = best.cost - 1, best if goal.wanted == "best" else None

    def _best_within(self, budget: int, bar: Plan | None, effort: Effort) -> Plan | None:
        """Evaluate every design that the model cannot rule out and to which no link can be added."""
        look, step = self.look, Goal("best", budget)
        best = bar or next((self._plan(plan.built, effort) for plan in step.pick(self.plans)), None)
        odds = _ODDS.clip(best.odds_range.high * (1 + 2 * planning.TIE)) if best else _ODDS.high
        cuts = look.model.for_bounds(frozenset())
        most = 2**40 if effort.exact else _MOST_CONTENDERS
        found = planning.contenders(self.catalogue.native(), *cuts, budget, odds, most, effort.control("Proving"))
        if len(found) == most:
            raise WorkLimitExceeded
        rivals = [self._plan(tuple(built), effort) for built in found]
        best = next(iter(step.pick(self.plans)), None)
        if best and budget == look.goal.budget and look.goal.wanted == "best":
            look.least_odds = max(look.least_odds, min([odds, *(each.odds_range.low for each in rivals)]))
        leader = bar or best
        if leader and not all(_is_no_better(each, leader) for each in rivals if each is not leader):
            # The bounds of two designs overlap.
            raise WorkLimitExceeded
        return best

    def _plan(self, built: tuple[int, ...], effort: Effort) -> Plan:
        if built not in self._known:
            effort.check()
            earlier = [plan for plan in self.plans if plan.built == built]
            fresh = next((plan for plan in earlier if plan.inexact is None), None)
            own = replace(effort.share_unless_exact(_SHARE_FOR_A_DESIGN), executor=None)
            fresh = fresh or solved(self.catalogue, built, own)
            if fresh.is_vague:
                # With little time left, an earlier answer may be the sharper.
                fresh = next((plan for plan in earlier if not plan.is_vague), fresh)
            self._known[built] = fresh
            self.plans[:] = [*(plan for plan in self.plans if plan.built != built), fresh]
        return self._known[built]


def _is_worse(plan: Plan, other: Plan) -> bool:
    return plan.odds > other.odds * (1 + planning.TIE)


def _is_no_better(plan: Plan, best: Plan) -> bool:
    return plan.odds_range.low * (1 + planning.TIE) >= best.odds_range.high
