"""How far from the optimum a plan without a proof can be."""

import math
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from netrel._native import planning
from netrel._native.core import MemoryFull, TimeUp
from netrel.model.effort import Effort
from netrel.planning.catalogue import Catalogue, DesignDiagram, Plan
from netrel.planning.goals import Goal

if TYPE_CHECKING:
    from netrel.planning.first_look import FirstLook

_MOST_HALVINGS = 16


class Bounder:
    """Its bounds always hold. They rest on the cuts of the diagram, or else on those of the first look."""

    def __init__(
        self, catalogue: Catalogue, compiled: DesignDiagram | None, look: "FirstLook | None", effort: Effort
    ) -> None:
        self.catalogue = catalogue
        self.diagram = None if compiled is None else compiled.diagram
        self.look, self.effort = look, effort

    @cached_property
    def native(self) -> planning.Catalogue:
        return self.catalogue.native()

    def least_unreliability(self, plan: Plan, budget: int, fullest: Plan | None) -> float:
        """Bound that of any design within the budget. `fullest` has all candidates."""
        proven = self.look.least_odds if self.look else 0.0
        odds = proven if proven and self.diagram is None else max(self._least_odds(plan, budget, plan.odds), proven)
        if fullest is not None:
            odds = max(odds, fullest.odds_range[0] * (1 - planning.TIE))
        return min(odds / (1 + odds), plan.outcome.q) if math.isfinite(odds) else 0.0

    def least_cost(self, plan: Plan, goal: Goal) -> int:
        """Bound that of any design that meets the goal."""
        too_high = goal.most_odds * (1 + 4 * planning.TIE)
        low, high = 0, plan.cost
        for _ in range(_MOST_HALVINGS):
            if low == high:
                break
            budget = (low + high) // 2
            if self._least_odds(plan, budget, too_high) >= too_high > 0:
                low = budget + 1
            else:
                high = budget
        return low

    def _least_odds(self, plan: Plan, budget: int, most_odds: float) -> float:
        if self.catalogue.has_cut_model and self.effort.remaining > 0 and math.isfinite(most_odds):
            with suppress(TimeUp, MemoryFull):
                control = self.effort.control("Bounding the gap")
                if self.diagram is not None:
                    return planning.least_odds(self.native, self.diagram, plan.built, budget, most_odds, control)
                cuts = self.look.model.for_bounds(frozenset(plan.built)) if self.look else ([], [])
                return planning.least_odds_by_cuts(self.native, *cuts, budget, most_odds, control)
        return 0.0
