"""Searches with a falling cutoff, and what the engines that run them share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TypeVar

from netrel import machine
from netrel._native import branching
from netrel._native.core import WorkLimitExceeded
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.model.tolerance import CLOSE, KNOWN, Tolerance
from netrel.solve.engine import WITH_DIRECTIONS, Engine, Rung
from netrel.solve.jobs.job import Job
from netrel.speeds import BRANCHING_STEPS_A_SECOND

J = TypeVar("J", bound=Job)

# Each search is planned to take this many times the steps of the last, by a cutoff that falls within these factors.
_GROWTH, _LEAST_FALL, _MOST_FALL = 3.0, 1.5, 32.0
_SPARE_TIME = 0.75
# A search may overrun its prediction by this factor, or take this many steps, before it gives up.
_MOST_OVERRUN, _ALWAYS_ALLOWED = 100, 0.2 * BRANCHING_STEPS_A_SECOND
# In a dense network the smallest cut is too deep to find, and other engines tell more.
_STEPS_TO_FIND_A_CUT = 0.5 * BRANCHING_STEPS_A_SECOND
FIRST_SECONDS = 0.03
"""Of a first round. Within it a guarantee is sought even where an estimate would do."""


class Descent(ABC):
    def __init__(self, problem: Problem) -> None:
        chances = sorted(chance.q for chance in problem.probabilities if chance.q) or [1.0]
        self.cutoff = min(chances[len(chances) // 2] / 2, 2**-8)
        self.spent = 0.0
        self.finished = False
        self.last_seconds = 0.0
        self._steps, self._heaviest, self._power, self._searches = 0.0, 0.0, 0.5, 0

    @abstractmethod
    def _search(self, budget: branching.Pruning, effort: Effort, estimates: bool) -> branching.Work:
        """Once. `estimates` says whether they count towards the tolerance."""

    @abstractmethod
    def gap(self, tolerance: Tolerance, estimates: bool = True) -> float:
        """How many times too wide the widest result is."""

    @property
    @abstractmethod
    def has_cut(self) -> bool: ...

    @property
    def most_steps(self) -> float:
        return max(_MOST_OVERRUN * self._steps, _ALWAYS_ALLOWED)

    def can_meet(self, tolerance: Tolerance) -> bool:
        """With any cutoff."""
        return True

    def advance(self, effort: Effort, steps: float, steps_for_a_guarantee: float) -> None:
        """Search, and again until the tolerance is met or these steps are spent in all."""
        while not self.finished:
            estimates = self.spent >= steps_for_a_guarantee
            # Once the answer is close, only the guaranteed bounds can add to it.
            is_close = self.spent and not effort.tolerance.takes_estimates and self.gap(CLOSE) <= 1
            sampling = not (effort.guaranteed or is_close)
            fall = self._fall(effort, sampling, estimates)
            if fall is None:
                return
            self.cutoff, self._searches, started = self.cutoff / fall, self._searches + 1, machine.clock()
            seed = hash((effort.seed, self._searches)) % 2**63
            budget = branching.Pruning(self.cutoff, sampling, seed, self.most_steps)
            try:
                self._note(self._search(budget, effort, estimates), fall)
            except WorkLimitExceeded:
                self.finished = True
            self.last_seconds = machine.clock() - started
            if self.spent >= steps or self.gap(effort.tolerance, self.spent >= steps_for_a_guarantee) <= 1:
                return

    def _fall(self, effort: Effort, sampling: bool, estimates: bool) -> float | None:
        """The factor by which the cutoff falls next; None if time allows too little."""
        if not self._searches:
            return 1.0
        room = min(_SPARE_TIME * effort.remaining / max(self.last_seconds, 1e-6), _GROWTH)
        affordable = min(room ** (1 / self._power), _MOST_FALL)
        if affordable < _LEAST_FALL:
            return None
        needed = _LEAST_FALL * min(self.gap(effort.tolerance, estimates), _MOST_FALL) ** 1.5
        # Where failures are rare the weights lie far apart, and a cutoff between two of them would find nothing new.
        to_next = self.cutoff / max(self._heaviest * (4 if sampling else 0.5), 1e-305)
        return max(min(affordable, needed), _LEAST_FALL, to_next)

    def _note(self, done: branching.Work, fall: float) -> None:
        if self._steps and fall > 1:
            self._power = min(max(math.log(max(done.steps, 1) / self._steps, fall), 0.3), 1.0)
        self._steps, self._heaviest = max(done.steps, 1), done.heaviest_dropped
        self.spent += self._steps
        in_the_dark = self.spent > _STEPS_TO_FIND_A_CUT and not self.has_cut and self.gap(KNOWN) <= 1
        self.finished |= in_the_dark or self._heaviest < 1e-300


class BranchingEngine(Engine[J]):
    rung, features = Rung.BOUNDS, WITH_DIRECTIONS
    methods = ("auto", "bounds", "branching")
    last_seconds = 0.0
    _advanced: Descent | None = None

    def seconds_to(self, tolerance: Tolerance, optimism: float = 1.0) -> float:
        is_possible = self._advanced is None or self._advanced.can_meet(tolerance)
        return super().seconds_to(tolerance, optimism) if is_possible else math.inf

    def predicted_seconds(self, effort: Effort) -> float:
        """A cap on states asks for the sweep."""
        return math.inf if effort.max_states else self.last_seconds * _LEAST_FALL

    def steps_after_round(self, first_seconds: float = FIRST_SECONDS) -> float:
        return max(_GROWTH * self.spent, first_seconds) * BRANCHING_STEPS_A_SECOND

    def advance(self, descent: Descent, effort: Effort) -> None:
        """A round for a job that has one descent."""
        before, self._advanced = descent.spent, descent
        descent.advance(effort, self.steps_after_round(), FIRST_SECONDS * BRANCHING_STEPS_A_SECOND)
        self.end_round([descent], before, effort)

    def steps_for_each(self, descents: Sequence[Descent], first_seconds: float = FIRST_SECONDS) -> float:
        """After this round, for those that are not finished."""
        left = self.steps_after_round(first_seconds) - sum(each.spent for each in descents if each.finished)
        return left / sum(not each.finished for each in descents)

    def end_round(self, descents: Sequence[Descent], spent_before: float, effort: Effort) -> None:
        steps = sum(each.spent for each in descents) - spent_before
        self.last_seconds = max(each.last_seconds for each in descents)
        self.has_more = steps > 0 and not all(each.finished for each in descents)
        self.record(steps / BRANCHING_STEPS_A_SECOND, lambda tolerance: max(x.gap(tolerance) for x in descents), effort)
