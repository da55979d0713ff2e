"""Elimination as the ladder sees it: exact where the tree is narrow, and else within bounds."""

import math
from functools import cached_property
from typing import ClassVar

from netrel._native.core import MemoryFull, WorkLimitExceeded
from netrel.engines.elimination.cutoffs import Cutoffs
from netrel.engines.elimination.tasks import ImportanceTask, PairsTask, ReliabilityTask, Round, Task
from netrel.model.effort import Effort
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.importance import ImportanceJob
from netrel.solve.jobs.job import Job, ReliabilityJob
from netrel.solve.jobs.pairs import PairsJob
from netrel.speeds import ELIMINATION_STEPS_A_SECOND

# Below this the sweep is done before a tree is built, and above the next two it takes long just to set up.
_FEWEST_LINKS, _LINKS_TO_LEAD, _LINKS_TO_LEAD_EXACTLY = 60, 200, 2000
_MOST_LINKS_A_NODE = 6
# No sweep of a network with a wider tree is exact in a moment.
_NARROW = 14
# Each round of another engine would spend seconds on the results of so many pairs.
_MANY_PASSES = 300
_STEPS_A_PRODUCT, _STEPS_A_LINK = 25, 600
_MOST_EXACT_SECONDS = 300
_GROWTH, _SPARE_TIME = 8.0, 0.6
# A round may take this many times the steps that were planned for it, or this many steps, before it gives up.
_MOST_OVERRUN, _ALWAYS_ALLOWED = 5, 0.3 * ELIMINATION_STEPS_A_SECOND


class _Elimination(Engine[Job]):
    jobs: ClassVar[tuple[type[Job], ...]] = (ReliabilityJob, ImportanceJob, PairsJob)
    features = frozenset({"risks", "required"})
    scope = "two-way links, and no hop or delay limit"
    finished = False

    @cached_property
    def task(self) -> Task:
        job = self.job
        if Task not in job.shared:
            kinds = {ReliabilityJob: ReliabilityTask, ImportanceJob: ImportanceTask, PairsJob: PairsTask}
            job.shared[Task] = kinds[type(job)](job)
        task: Task = job.shared[Task]
        return task

    def _is_fit(self, effort: Effort) -> bool:
        """A cap on states asks for the sweep."""
        is_worthwhile = len(self.job.problem.edges) >= _FEWEST_LINKS and effort.max_states is None
        if self.finished or not (is_worthwhile or effort.method == "elimination"):
            return False
        return all(tree is not None for tree, _ in self.task.trees())

    def _is_large(self, links: int) -> bool:
        problem = self.job.problem
        return links <= len(problem.edges) <= _MOST_LINKS_A_NODE * problem.node_count

    def _least_steps(self) -> float:
        passes = max((passes for _, passes in self.task.trees()), default=0)
        return _STEPS_A_LINK * len(self.job.problem.edges) * passes


class ExactElimination(_Elimination):
    rung, methods, can_be_exact = Rung.EXACT, ("auto", "elimination"), True

    def leads(self, effort: Effort) -> bool:
        return self._is_large(_LINKS_TO_LEAD_EXACTLY) and self.predicted_seconds(effort) < effort.budget

    def predicted_seconds(self, effort: Effort) -> float:
        if effort.method == "auto" and self._suits_the_shared_sweep():
            return math.inf
        if not self._is_fit(effort) or not (self.task.can_be_exact or effort.method == "elimination"):
            return math.inf
        steps = _STEPS_A_PRODUCT * sum(tree.exact_products * passes for tree, passes in self.task.trees() if tree)
        seconds = (steps + self._least_steps()) / ELIMINATION_STEPS_A_SECOND
        is_affordable = steps / ELIMINATION_STEPS_A_SECOND < self._most_seconds(effort)
        return min(seconds, effort.remaining, effort.budget) if is_affordable else math.inf

    def _suits_the_shared_sweep(self) -> bool:
        """On a small network, one sweep for all pairs is quicker than two passes for each source."""
        job = self.job
        if not isinstance(job, PairsJob) or len(job.problem.edges) >= _LINKS_TO_LEAD or job.problem.risks:
            return False
        return len({source for source, _ in job.wanted}) > 1

    def _most_seconds(self, effort: Effort) -> float:
        """A join that is out of reach takes for ever without filling the memory, so nothing else would stop it."""
        if not effort.exact:
            return effort.budget
        return math.inf if effort.method == "elimination" else _MOST_EXACT_SECONDS

    def run(self, effort: Effort) -> None:
        self.finished = True
        most = 2 * (self._most_seconds(effort) * ELIMINATION_STEPS_A_SECOND + self._least_steps())
        width = max((tree.width for tree, _ in self.task.trees() if tree), default=0)
        try:
            self.task.run(0.0, most, effort)
            effort.say(f"Exact elimination, {width} wide.")
        except WorkLimitExceeded:
            effort.say(f"Exact elimination, {width} wide: given up.")


class BoundedElimination(_Elimination):
    rung, methods = Rung.BOUNDS, ("auto", "bounds", "elimination")
    last_seconds = 0.0

    @cached_property
    def _cutoffs(self) -> Cutoffs:
        return Cutoffs(self.job.problem)

    def leads(self, effort: Effort) -> bool:
        if not self._is_large(_LINKS_TO_LEAD) or not self._is_fit(effort):
            return False
        return any(tree and (tree.width > _NARROW or passes > _MANY_PASSES) for tree, passes in self.task.trees())

    def predicted_seconds(self, effort: Effort) -> float:
        if not self._is_fit(effort):
            return math.inf
        return 1.5 * self.last_seconds or self._least_steps() / ELIMINATION_STEPS_A_SECOND / effort.threads

    def run(self, effort: Effort) -> None:
        cutoffs = self._cutoffs
        try:
            if not self.rounds:
                self._try_on_a_few(effort)
            else:
                cutoffs.lower(min(_GROWTH, _SPARE_TIME * effort.remaining / max(self.last_seconds, 1e-6)))
            done = self.task.run(cutoffs.next, self._most_steps(), effort)
        except (WorkLimitExceeded, MemoryFull):
            self.spent += self._most_steps() / ELIMINATION_STEPS_A_SECOND
            cutoffs.retreat()
            self.finished = cutoffs.is_spent
        else:
            self._note(done, effort)
            self.record(done.steps / ELIMINATION_STEPS_A_SECOND, done.gap, effort)
            effort.say(f"Bounds with elimination, cutoff {cutoffs.next:.1e}: {cutoffs.gap:.2g} times the tolerance.")
            self.finished = cutoffs.is_spent or cutoffs.gap == 0
        self.last_seconds = effort.elapsed
        self.has_more = not self.finished

    def _most_steps(self) -> float:
        return max(_MOST_OVERRUN * _GROWTH * (self._cutoffs.steps or self._least_steps()), _ALWAYS_ALLOWED)

    def _note(self, done: Round, effort: Effort) -> None:
        self._cutoffs.note(done.steps, done.gap(effort.tolerance), done.heaviest_dropped)

    def _try_on_a_few(self, effort: Effort) -> None:
        """Where a round has very many results to make, settle on its cutoff first."""
        cutoffs = self._cutoffs
        seconds = effort.remaining * _SPARE_TIME / 2
        affordable = seconds * effort.threads * ELIMINATION_STEPS_A_SECOND
        while done := self.task.trial(cutoffs.next, self._most_steps(), effort):
            self._note(done, effort)
            if cutoffs.gap <= 0.3 or cutoffs.is_spent or 2 * done.steps > min(affordable, 30 * self._least_steps()):
                return
            cutoffs.gap /= 0.3
            cutoffs.lower(min(_GROWTH, affordable / done.steps))
