"""From one source to each of its sites: two terminals, and pairs."""

import math
from contextlib import closing, suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import groupby
from typing import TypeAlias

from netrel import speeds
from netrel._native import branching, core
from netrel._native.core import WorkLimitExceeded
from netrel.engines.branching.descent import FIRST_SECONDS, BranchingEngine, Descent
from netrel.model.answer import ROUNDING, Answer, complement, estimate_within
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.model.problem import Problem
from netrel.model.tolerance import Tolerance
from netrel.solve.engine import WITH_DIRECTIONS, Engine, Rung
from netrel.solve.jobs.job import Job, ReliabilityJob
from netrel.solve.jobs.pairs import PairsJob
from netrel.solve.masses import CERTAIN, Masses
from netrel.solve.spread import spread

Site: TypeAlias = tuple[float, float, float, float, float, float]
"""See cpp/branching/sites.h."""

_UNSEEN: Site = (0.0, 0.0, 1.0, 0.0, 0.0, 0.0)
_STEPS_A_SHARE = 100_000
_MOST_SHARES = 32


class SiteDescent(Descent):
    """A site leaves once it meets the tolerance, so each has a cutoff of its own. `factor` is in series with each."""

    def __init__(self, problem: Problem, source: int, sites: list[int], factor: Masses = CERTAIN) -> None:
        super().__init__(problem)
        self.source, self.open, self.factor = source, sites, factor
        self.found = dict.fromkeys(sites, _UNSEEN)
        self.roundings = 0.0
        self.layout: branching.SearchGraph | None = None
        """Lent for each round, since it cannot be pickled."""

    def _branch(self, budget: branching.Pruning, effort: Effort) -> branching.Sites:
        assert self.layout is not None
        shares = min(int(self._steps / _STEPS_A_SHARE) + 1, _MOST_SHARES)
        return branching.branch_to_sites(
            self.layout, self.source, self.open, budget, shares, effort.control("Branching")
        )

    def _search(self, budget: branching.Pruning, effort: Effort, estimates: bool) -> branching.Work:
        done = self._branch(budget, effort)
        self.roundings = max(self.roundings, done.roundings)
        for site, new in zip(self.open, done.sites, strict=True):
            # Without sampling, the last estimate stands.
            self.found[site] = new if new[5] else (*new[:3], *self.found[site][3:])
        tolerance = effort.tolerance
        self.open = [site for site in self.open if self._gap(self.found[site], tolerance, estimates) > 1]
        self.finished = not self.open
        return done.work

    def gap(self, tolerance: Tolerance, estimates: bool = True) -> float:
        return max((self._gap(self.found[site], tolerance, estimates) for site in self.open), default=0.0)

    def _gap(self, site: Site, tolerance: Tolerance, estimates: bool) -> float:
        works, fails, undecided, _, low, high = site
        scale = min(works + undecided, fails + undecided + self.factor.fails)
        if undecided <= ROUNDING * scale:
            return 0.0
        sure = tolerance.gap(undecided + 2 * ROUNDING * self.roundings * min(works, fails), scale)
        if not (estimates and high):
            return sure
        return min(sure, tolerance.gap(high - low, min(high + self.factor.fails, 1 - low), estimate=True))

    @property
    def has_cut(self) -> bool:
        return self.factor.fails > 0 or any(self.found[site][1] for site in self.open)

    def answer(self, site: int, effort: Effort) -> Answer:
        works, fails, undecided, *likely = self.found[site]
        bounds = self.factor.then(Masses(works, fails, undecided, self.roundings), None, effort).answer("branching")
        return with_estimate(bounds, self.factor, *likely) if likely[-1] else bounds


def with_estimate(bounds: Answer, factor: Masses, value: float, low: float, high: float) -> Answer:
    """From the unreliability of a problem in series with the factor, and its 95% interval."""
    error = (factor.roundings + 8) * ROUNDING
    value, low, high = (min(factor.fails + factor.works * each, 1.0) for each in (value, low, high))
    interval = low * (1 - error), min(high * (1 + error), 1.0)
    if (
        bounds.kind == "exact"
        or interval[0] <= bounds.unreliability_bounds[0] <= bounds.unreliability_bounds[1] <= high
    ):
        return bounds
    return estimate_within(bounds, Probability(1 - value, value), complement(interval), interval, "branching")


class TwoTerminalBranching(BranchingEngine[ReliabilityJob]):
    jobs = (ReliabilityJob,)

    @classmethod
    def supports(cls, job: Job) -> bool:
        return super().supports(job) and len(job.problem.terminals) <= 2

    @cached_property
    def _descent(self) -> SiteDescent:
        factor, problem = self.job.remainder()
        descent = SiteDescent(problem, problem.terminals[0], list(problem.terminals[1:]), factor)
        descent.layout = branching.SearchGraph(core.Problem(problem))
        return descent

    def run(self, effort: Effort) -> None:
        descent = self._descent
        try:
            self.advance(descent, effort)
        finally:
            answers = [descent.answer(site, effort) for site in descent.found]
            self.job.offer(*answers or [descent.factor.answer("reductions")])


class PairBranching(BranchingEngine[PairsJob]):
    """Each source is a task for the executor."""

    jobs = (PairsJob,)

    @cached_property
    def _descents(self) -> list[SiteDescent]:
        job = self.job
        by_source = groupby(job.open(job.effort.tolerance), key=lambda pair: pair[0])
        return [SiteDescent(job.problem, source, [target for _, target in pairs]) for source, pairs in by_source]

    def run(self, effort: Effort) -> None:
        job, descents = self.job, self._descents
        if not descents:
            return
        before = sum(each.spent for each in descents)
        # A round has to be worth the results that it makes.
        steps = self.steps_for_each(descents, FIRST_SECONDS + 8 * len(job.answers) * speeds.SECONDS_A_RESULT)
        places = [place for place, each in enumerate(descents) if not each.finished]
        advance = partial(
            _advanced, job.problem, steps, FIRST_SECONDS * speeds.BRANCHING_STEPS_A_SECOND / len(descents)
        )
        waiting = [descents[place].open for place in places]
        with closing(spread(advance, (descents[place] for place in places), effort)) as outcomes:
            for place, sites in zip(places, waiting, strict=True):
                try:
                    descents[place] = next(outcomes)
                finally:
                    for site in sites:
                        job.offer((descents[place].source, site), descents[place].answer(site, effort))
                if not effort.remaining:
                    break
        self.end_round(descents, before, effort)


def _advanced(
    problem: Problem, steps: float, for_a_guarantee: float, descent: SiteDescent, effort: Effort
) -> SiteDescent:
    descent.layout = branching.SearchGraph(core.Problem(problem))
    with suppress(core.TimeUp):
        descent.advance(effort, steps, for_a_guarantee)
    descent.layout = None
    return descent


class ExactBranching(Engine[ReliabilityJob]):
    """Every branch, which takes exponential time. It runs only when it is asked for."""

    rung, jobs, features, can_be_exact = Rung.EXACT, (ReliabilityJob,), WITH_DIRECTIONS, True
    methods = ("branching",)
    scope = "two terminals for an exact answer"

    @classmethod
    def supports(cls, job: Job) -> bool:
        return super().supports(job) and len(job.problem.terminals) == 2

    def predicted_seconds(self, effort: Effort) -> float:
        return 0.0 if effort.exact else math.inf

    def run(self, effort: Effort) -> None:
        factor, problem = self.job.remainder()
        layout, (source, *sites) = branching.SearchGraph(core.Problem(problem)), problem.terminals
        budget, control = branching.Pruning(0.0, False, 0, math.inf), effort.control("Branching")
        try:
            done = branching.branch_to_sites(layout, source, sites, budget, _MOST_SHARES, control)
        except WorkLimitExceeded:
            raise core.MemoryFull from None
        for works, fails, *_ in done.sites:
            factor = factor.then(replace(CERTAIN, works=works, fails=fails, roundings=done.roundings), None, effort)
        self.job.offer(factor.answer("branching"))
