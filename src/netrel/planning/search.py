"""Local search and branch and bound on the compiled diagram."""

from collections.abc import Iterator
from contextlib import contextmanager

from netrel._native import planning
from netrel.model.effort import Effort
from netrel.planning.catalogue import DesignDiagram, Plan
from netrel.planning.goals import Goal, front_of

# Rounds without a gain after which local search ends, and the nodes of the diagram that it may pass through for them.
_BRIEF_PATIENCE, _BRIEF_WORK = 200, 5e6
_LONG_PATIENCE_A_CANDIDATE = 250
_FRONT_PATIENCES = (0, 10, 200)


class Search:
    """Every method adds what it finds to `plans`, even when a limit or Ctrl-C stops it."""

    def __init__(self, compiled: DesignDiagram, plans: list[Plan]) -> None:
        self.compiled = compiled
        self.plans = plans

    def improve_briefly(self, goal: Goal, effort: Effort) -> None:
        """Find a plan good enough to start a proof from."""
        if goal.wanted == "front":
            self._improve_front(goal, _FRONT_PATIENCES[:2], effort)
        else:
            self._improve(goal, self._brief_patience(), effort)

    def improve(self, goal: Goal, effort: Effort) -> None:
        if goal.wanted == "front":
            self._improve_front(goal, _FRONT_PATIENCES, effort)
        else:
            self._improve(goal, _LONG_PATIENCE_A_CANDIDATE * len(self.compiled.relevant), effort)

    def prove(self, goal: Goal, effort: Effort) -> None:
        """On return the optimal plans are among `plans`."""
        compiled = self.compiled
        for step in self._steps(goal) if goal.wanted == "front" else [goal]:
            with self._pursuing(step) as native:
                # No rounds at all: this only shows the goal the best plan so far.
                self._search_locally(step, native, 0, effort)
                size = planning.branch_and_bound(compiled.native, compiled.diagram, native, effort.control("Proving"))
            effort.say(f"Branch and bound ended after {size:,} nodes.")

    def _steps(self, goal: Goal) -> Iterator[Goal]:
        """The front as one budget after another, each just too small for the plan that the last one gave."""
        step = Goal("best", goal.budget)
        while step.budget >= 0:
            yield step
            picked = step.pick(self.plans)
            step = Goal("best", picked[0].cost - 1 if picked else -1)

    def _improve_front(self, goal: Goal, patiences: tuple[int, ...], effort: Effort) -> None:
        for patience in patiences:
            for step in self._steps(goal):
                self._improve(step, patience, effort)
            self.plans[:] = front_of(self.plans)

    def _improve(self, goal: Goal, patience: int, effort: Effort) -> None:
        with self._pursuing(goal) as native:
            self._search_locally(goal, native, patience, effort)

    def _search_locally(self, goal: Goal, native: planning.Goal, patience: int, effort: Effort) -> None:
        working = [plan for plan in self.plans if plan.outcome.p > 0]
        starts = goal.pick(working) or sorted(working, key=lambda plan: plan.cost)[:1]
        if goal.wanted == "best":
            # On a front, the next dearer plan is often the nearer one.
            starts = [plan for plan in front_of(working) if plan.cost == goal.budget + 1] + starts
        compiled, control = self.compiled, effort.control("Searching")
        for start in starts:
            rounds = patience if start is starts[-1] else 0
            planning.search_locally(
                compiled.native, compiled.diagram, native, start.built, rounds, effort.seed, control
            )

    def _brief_patience(self) -> int:
        return min(int(_BRIEF_WORK / (self.compiled.diagram.size + 1)) + 3, _BRIEF_PATIENCE)

    @contextmanager
    def _pursuing(self, goal: Goal) -> Iterator[planning.Goal]:
        native = goal.native()
        try:
            yield native
        finally:
            if native.best is not None:
                self.plans.append(self.compiled.plan_of(native.best))
