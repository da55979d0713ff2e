"""Good designs in little time, from the cut model, before any method that may run out of time."""

from dataclasses import replace

from netrel._native import planning
from netrel.model.effort import Effort
from netrel.planning.catalogue import Catalogue, Plan
from netrel.planning.cut_model import CutModel
from netrel.planning.feasibility import minimal_addition
from netrel.planning.goals import Goal
from netrel.planning.greedy import SEARCH_RTOL, solved
from netrel.planning.loss_model import LossModel

# Each pass lists this many cuts of the best design so far, and then searches for this many rounds.
_PASSES = ((100, 50), (400, 200), (1600, 200), (6400, 100))
_BUDGETS = 8
# Where most links are absent, listing can take exponential time.
_SECONDS_TO_LIST = 1.0
# Each proof aims to close this share of the gap, until what is left is close enough.
_STRIDE, _CLOSE_ENOUGH = 0.6, 0.005
_LEAST_ODDS = 1e-250
# Shares of the time left: for the cheapest design that works, and for listing cuts, searching and solving a design.
_SHARE_FOR_BASE, _SHARE_FOR_PASSES, _SHARE_TO_LIST, _SHARE_TO_SEARCH, _SHARE_TO_SOLVE = 0.4, 0.75, 0.5, 0.4, 0.5


class FirstLook:
    """It adds what it finds to `plans`. It may stop with `TimeUp`."""

    def __init__(self, catalogue: Catalogue, goal: Goal, plans: list[Plan], effort: Effort) -> None:
        self.catalogue, self.goal, self.plans = catalogue, goal, plans
        self.model = LossModel(catalogue, effort) if catalogue.measure.is_amount else CutModel(catalogue)
        self.least_odds = 0.0
        """The least odds of any design within the goal's budget, once `close_gap` has shown it."""

    @property
    def is_close(self) -> bool:
        return any(self.least_odds >= (1 - _CLOSE_ENOUGH) * plan.odds for plan in self.goal.pick(self.plans))

    def run(self, effort: Effort) -> None:
        catalogue, goal = self.catalogue, self.goal
        base = minimal_addition(catalogue, (), catalogue.candidates, effort)
        if base is None:
            return
        low, high = (
            self._solved(base, effort.share(_SHARE_FOR_BASE / (2 if goal.wanted == "best" else 1))).cost,
            goal.budget,
        )
        if goal.wanted == "best":
            if low <= high:
                self._best_within(high, base, effort, len(_PASSES))
            return
        for step in range(_BUDGETS):
            if not effort.remaining or low >= high:
                return
            # The small budgets of a front gain most.
            budget = (low + high) // 2 if goal.wanted == "cheapest" else low + (high - low) // 2 ** (_BUDGETS - step)
            plan = self._best_within(budget, base, effort.share(1 / (_BUDGETS - step)), 2)
            if goal.wanted == "cheapest":
                low, high = (low, plan.cost) if goal.admits(plan) else (budget + 1, high)

    def close_gap(self, effort: Effort) -> None:
        """For a budget, branch on the model, which either rules out a value or yields a design to learn from."""
        goal, native, met = self.goal, self.catalogue.native(), set()
        while goal.wanted == "best" and not self.is_close and (picked := goal.pick(self.plans)):
            odds, cuts = picked[0].odds, self.model.for_bounds(frozenset(picked[0].built))
            control = effort.control("Bounding the gap")
            self.least_odds = self.least_odds or planning.least_odds_by_cuts(native, *cuts, goal.budget, odds, control)
            if self.least_odds < _LEAST_ODDS or self.is_close:
                return
            target = self.least_odds * (odds / self.least_odds) ** _STRIDE
            rivals = planning.contenders(native, *cuts, goal.budget, target, 1, control)
            if not rivals:
                self.least_odds = target
            elif (built := frozenset(rivals[0])) in met:
                return
            else:
                met.add(built)
                self.model.learn(built, _PASSES[0][0], effort.share(_SHARE_TO_LIST).at_most(_SECONDS_TO_LIST))
                built = self.model.best(built, frozenset(), goal.budget, 0, effort)
                self._solved(built, effort.share(_SHARE_TO_SOLVE))

    def _best_within(self, budget: int, base: frozenset[int], effort: Effort, passes: int) -> Plan:
        built, search = base, effort.share(_SHARE_FOR_PASSES)
        for number, (cuts, rounds) in enumerate(_PASSES[:passes]):
            if number > 1 and self.model.is_thorough(built):
                break
            listing = search.share(_SHARE_TO_LIST).at_most(_SECONDS_TO_LIST)
            finished = self.model.learn(built, cuts, listing)
            built = self.model.best(built, base, budget, rounds, search.share(_SHARE_TO_SEARCH))
            if number and not finished:
                break
        return self._solved(built, effort)

    def _solved(self, built: frozenset[int], effort: Effort) -> Plan:
        rough = replace(effort, rtol=max(effort.rtol, SEARCH_RTOL), executor=None)
        self.plans.append(solved(self.catalogue, built, rough))
        return self.plans[-1]
