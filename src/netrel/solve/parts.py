"""The sweeps of a reduction's parts: what each has shown so far, and what they show together."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from netrel._native.core import MemoryFull, TimeUp
from netrel._native.sweep import Budget, Outcome, sweep
from netrel.model.effort import Effort
from netrel.model.problem import LONGEST, Problem
from netrel.solve.masses import Masses
from netrel.solve.ordering import WORK_A_SECOND, Orders
from netrel.solve.paths import QUICK_LOOK, terminal_distance
from netrel.solve.reductions import Reduction

_CHEAP_WORK = 0.7 * WORK_A_SECOND
_CHEAP_SHARE_OF_TIME = 0.15
# The prediction is loose under a limit, where it pays to try even when it looks this many times too dear.
_BENEFIT_OF_DOUBT = 30
_NARROW = 6


class Part:
    def __init__(self, problem: Problem, tracked: bool, effort: Effort) -> None:
        self.problem = problem
        self.floor = int(min(terminal_distance(problem, QUICK_LOOK), LONGEST)) if tracked else None
        self.orders = Orders(problem, effort)
        self.order = self.orders.best.links
        self.masses = Masses(0.0, 0.0, undecided=1.0)
        self.swept = False

    @property
    def solved(self) -> bool:
        return self.masses.undecided == 0

    def sweep(self, order: list[int], budget: Budget, effort: Effort, task: str) -> Outcome:
        """Run one sweep, and keep its masses if they are the best yet."""
        outcome = sweep(self.orders.native, order, budget, effort.control(task), self.floor)
        masses = Masses.of(outcome)
        if outcome.finished and masses.undecided <= self.masses.undecided:
            self.masses, self.swept = masses, True
        return outcome

    def sweep_exactly(self, effort: Effort, most_work: float = math.inf) -> float:
        """Returns the work done."""
        self.orders.improve(effort, min(most_work / 10, 2 * WORK_A_SECOND))
        outcome = self.sweep(self.orders.exact_order(effort), Budget(most_work=most_work), effort, "Exact sweep")
        if len(self.problem.edges) > 20:
            effort.say(
                f"Exact sweep of {len(self.problem.edges)} links, frontier {self.orders.width}: "
                f"{max(outcome.states_by_level):,} states at the peak{'' if outcome.finished else ', given up'}."
            )
        return outcome.work


class Parts:
    def __init__(self, reduction: Reduction, effort: Effort) -> None:
        self.reduction = reduction
        self.tracked = reduction.limit is not None
        self.all = [Part(problem, self.tracked, effort) for problem in reduction.parts]

    @property
    def open(self) -> list[Part]:
        return [part for part in self.all if not part.solved]

    def sweep_work(self, width: float) -> float:
        return sum(part.orders.sweep_work(width) for part in self.open)

    def masses(self, effort: Effort, each: Iterable[Masses] | None = None) -> Masses:
        """Of the whole problem: from the best that the parts have shown, or from `each`, one for each part."""
        p, q = self.reduction.factor
        total = Masses(p, q, 0.0, self.reduction.roundings, {0: p})
        for masses in (part.masses for part in self.all) if each is None else each:
            total = total.then(masses, self.reduction.limit, effort)
        return total

    def solve_exactly(self, effort: Effort) -> None:
        for part in self.open:
            part.sweep_exactly(effort)

    def solve_cheap(self, effort: Effort) -> None:
        """Sweep exactly the parts that look cheap, and give up on those that turn out not to be."""
        if effort.max_states is not None:
            return
        spare = min(_CHEAP_WORK, _CHEAP_SHARE_OF_TIME * effort.time_limit * WORK_A_SECOND)
        for part in sorted(self.open, key=lambda part: part.orders.predicted_work):
            # However little is spare, a narrow part costs no more exactly than it would for bounds.
            allowed = max(spare, part.orders.sweep_work(256) if part.orders.width <= _NARROW else 0)
            doubt = 1 if part.problem.limit is None else _BENEFIT_OF_DOUBT
            try:
                if part.orders.predicted_work < 30 * allowed:
                    part.orders.improve(effort, allowed / 20)
                if part.orders.predicted_work < doubt * allowed:
                    spare -= part.sweep_exactly(effort.share(0.5), allowed * 1.5)
            except (MemoryFull, TimeUp):
                effort.say("An exact sweep does not fit the limits.")


@contextmanager
def within_limits(effort: Effort, cure: str) -> Iterator[None]:
    """Turns native code's stop at a limit into the error that users see."""
    try:
        yield
    except TimeUp:
        raise effort.out_of_time(cure) from None
    except MemoryFull:
        raise effort.out_of_memory(cure) from None
