"""What all jobs share, and the two plain ones: one reliability, and several."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, Generic, TypeVar

from netrel import machine, speeds
from netrel._native.core import TimeUp
from netrel.model.answer import UNKNOWN, Answer, combined
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.model.tolerance import Tolerance
from netrel.reduce.reduction import Reduction, settle, shrunk, split
from netrel.solve.masses import UNDECIDED, Masses
from netrel.solve.parts import Parts

Key = TypeVar("Key", bound=Hashable)

_OVERRUN_SECONDS = 0.5


class Job(ABC):
    def __init__(self, problem: Problem, effort: Effort) -> None:
        self.problem, self.effort = problem, effort
        self.interrupted = False
        self.estimate_wanted = False
        """An estimate is then shown as one, even if it tells no more than the bounds."""
        self.shared: dict[type, Any] = {}
        """What one engine has set up that another can use."""
        self.unlisted: frozenset[int] = frozenset()
        """The risks whose importance nobody wants: nodes that fail only in disasters."""

    @abstractmethod
    def meets(self, tolerance: Tolerance) -> bool:
        """Whether all of the best answer so far does."""

    def keeps_estimate(self, bounds: Answer) -> bool | None:
        """Bounds that meet the tolerance need none."""
        return self.estimate_wanted or (False if self.effort.tolerance.met_by(bounds) else None)

    def changed(self) -> None:
        """Forget the cached `best`, which may take long to put together."""
        vars(self).pop("best", None)


class PartsJob(Job):
    """A job that reductions split into independent parts, which engines may improve one by one."""

    @cached_property
    def settled(self) -> Reduction:
        with self._setting_up():
            return self._settle()

    def _settle(self) -> Reduction:
        return settle(self.problem, self.effort)

    def _setting_up(self) -> AbstractContextManager[None]:
        """Reductions cannot stop half way, so they do not start unless they fit the time that is left."""
        seconds = speeds.SECONDS_TO_REDUCE_A_LINK * len(self.problem.edges)
        if seconds > self.effort.remaining + _OVERRUN_SECONDS:
            raise TimeUp
        return machine.without_collector(seconds > _OVERRUN_SECONDS)

    @cached_property
    def parts(self) -> Parts:
        with self._setting_up():
            parts = self._parts()
        self.effort.say(parts.reduction.describe())
        self.changed()
        return parts

    def _parts(self) -> Parts:
        return Parts(split(self.settled), self.effort)

    @property
    def is_split(self) -> bool:
        return "parts" in vars(self)

    def scale(self, masses: Masses) -> float:
        """The undecided mass is held against this."""
        return min(masses.works, masses.fails)

    def masses(self, each: Iterable[Masses] | None = None) -> Masses:
        """What the parts have shown. Adding up their distances may take a moment past the time limit."""
        with suppress(TimeUp):
            if self.is_split:
                return self.parts.masses(replace(self.effort.share(1), time_limit=self.effort.remaining + 1), each)
        return UNDECIDED


class ReliabilityJob(PartsJob):
    offered = UNKNOWN
    tree_size: int | None = None

    def offer(self, answer: Answer) -> None:
        self.offered = combined(self.offered, answer, self.keeps_estimate)
        self.changed()

    def offer_settled(self, exact: Answer) -> None:
        """The answer to the problem that `settled` left."""
        factor = Masses(*self.settled.factor, roundings=3 * len(self.settled.needed))
        self.offer(factor.then(Masses.of_exact(exact), None, self.effort).answer(exact.method))

    def remainder(self, shrink: bool = True) -> tuple[Masses, Problem]:
        """What is solved, and in series with it what is not, as one problem."""
        if self.is_split and not self.parts.tracked and len(self.parts.open) == 1:
            solved = (part.masses for part in self.parts.all if part.solved)
            return self.parts.masses(self.effort, solved), self.parts.open[0].problem
        reduction = shrunk(self.settled) if shrink else self.settled
        return Masses(*reduction.factor, roundings=reduction.roundings), reduction.whole

    @cached_property
    def best(self) -> Answer:
        if self.offered.kind == "exact" or not self.is_split:
            return self.offered
        return combined(self.masses().answer(self.parts.method), self.offered, self.keeps_estimate)

    def meets(self, tolerance: Tolerance) -> bool:
        return tolerance.met_by(self.best)


class AnswersJob(Job, Generic[Key]):
    def __init__(self, problem: Problem, effort: Effort, keys: Iterable[Key]) -> None:
        super().__init__(problem, effort)
        self.answers = dict.fromkeys(keys, UNKNOWN)

    def offer(self, key: Key, answer: Answer) -> None:
        self.answers[key] = combined(self.answers[key], answer, self.keeps_estimate)

    def open(self, tolerance: Tolerance) -> list[Key]:
        return [key for key, answer in self.answers.items() if not tolerance.met_by(answer)]

    def meets(self, tolerance: Tolerance) -> bool:
        return all(tolerance.met_by(answer) for answer in self.answers.values())


class CasesJob(AnswersJob[Key]):
    """The reliability of several variants of `problem`. `case` builds one when its turn comes, and can be pickled."""

    spreads = False
    """Whether the executor gets whole cases, and not the samples of each."""
    least_share = 0.0
    """If time allows fewer than this share of the cases a run of their own, it is left to other engines."""

    def __init__(self, problem: Problem, effort: Effort, keys: Iterable[Key], case: Callable[[Key], Problem]) -> None:
        super().__init__(problem, effort, keys)
        self.case = case
