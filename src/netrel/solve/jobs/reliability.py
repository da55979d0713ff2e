"""The two plain jobs: one reliability, and that of several variants of a problem."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from netrel.model.answer import Answer, combined
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.model.tolerance import Tolerance
from netrel.reduce.reduction import shrunk
from netrel.reduce.source_groups import source_groups
from netrel.solve.engine import Climb
from netrel.solve.jobs.job import AnswersJob, Key, PartsJob, SourceSites
from netrel.solve.masses import Masses

OVERALL = 1
"""The one key of a reliability. With services it is also a size: the network fails if at least one of them is down."""


class ReliabilityJob(PartsJob, AnswersJob[int]):
    tree_size: int | None = None

    def __init__(self, problem: Problem, effort: Effort) -> None:
        super().__init__(problem, effort, [OVERALL])
        self.demands = [1] * len(problem.services)
        self.chances = [1.0] * len(problem.services)

    def about(self, problem: Problem, effort: Effort) -> "ReliabilityJob":
        return ReliabilityJob(problem, effort)

    def offer_settled(self, exact: Answer) -> None:
        """Take the answer to the problem that `settled` left."""
        factor = Masses(*self.settled.factor, roundings=3 * len(self.settled.needed))
        self.offer(OVERALL, factor.then(Masses.of_exact(exact)).answer(exact.method))

    def remainder(self, shrink: bool = True) -> tuple[Masses, Problem]:
        """Return what is solved, and in series with it what is not, as one problem."""
        if self.is_split and not self.parts.tracked and len(self.parts.open) == 1:
            problem = self.parts.open[0].problem
            # Blocks that share a risk are glued at more terminals, which a method for two does not take.
            if len(problem.terminals) <= 2 or len(self.problem.terminals) > 2:
                return self.parts.masses(self.effort, (part.masses for part in self.parts.all if part.solved)), problem
        reduction = shrunk(self.settled) if shrink else self.settled
        return Masses(*reduction.factor, roundings=reduction.roundings), reduction.whole

    @property
    def is_by_source(self) -> bool:
        problem = self.problem
        if problem.services:
            return len(problem.services) == 1 and bool(problem.disasters)
        return len(problem.terminals) == 2 or (len(problem.terminals) == 1 and not problem.disasters)

    def source_sites(self) -> Iterator[SourceSites[int]]:
        problem = self.problem
        if problem.services:
            (group,) = source_groups(problem)
            source, site = group.problem.terminals
            yield SourceSites(group.problem, source, {site: [OVERALL]}, group.components)
        elif problem.disasters:
            # A terminal that is down takes its links down.
            source, site = problem.terminals
            calm = replace(problem.calm, required=())
            yield SourceSites(calm, source, {site: [OVERALL]}, range(len(problem.probabilities)))
        else:
            factor, problem = self.remainder()
            source, *sites = problem.terminals
            if sites:
                yield SourceSites(problem, source, {sites[0]: [OVERALL]}, factor=factor)
            else:
                self.offer(OVERALL, factor.answer("reductions"))

    def calm_problems(self) -> Iterator[Problem]:
        yield self.problem.calm

    def extremes(self, masses: Masses) -> list[Masses]:
        return [masses]

    def offer_replicas(self, replicas: Sequence[Masses], estimate: Callable[[Sequence[Masses]], Answer]) -> None:
        self.offer(OVERALL, estimate(replicas))

    @cached_property
    def best(self) -> Answer:
        offered = self.answers[OVERALL]
        if offered.kind == "exact" or not self.is_split:
            return offered
        return combined(self.masses().answer(self.parts.method), offered, self.keeps_estimate)

    def results(self) -> dict[int, Answer]:
        return {OVERALL: self.best}

    def meets(self, tolerance: Tolerance) -> bool:
        return tolerance.met_by(self.best)


class CasesJob(AnswersJob[Key]):
    """The reliability of several variants of `problem`. `case` builds one when its turn comes, and can be pickled."""

    is_of_use_in_part = True
    spreads = False
    """Whether the executor gets whole cases, and not the samples of each."""
    least_share = 0.0
    """If time allows fewer than this share of the cases a run of their own, it is left to other engines."""

    def __init__(self, problem: Problem, effort: Effort, keys: Iterable[Key], case: Callable[[Key], Problem]) -> None:
        super().__init__(problem, effort, keys)
        self.case = case


def solve_case(climb: Climb, case: Callable[[Key], Problem], key: Key, effort: Effort) -> Answer:
    climb(job := ReliabilityJob(case(key), effort))
    return job.best
