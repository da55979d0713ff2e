"""One branching for all scenarios. Each is a first branch, so an unlikely one is followed only a little way."""

from dataclasses import replace
from functools import cached_property

from netrel._native import branching, core
from netrel.engines.branching.descent import FIRST_SECONDS, BranchingEngine
from netrel.engines.branching.sites import SiteDescent
from netrel.engines.disasters.diagram import WITH_DISASTERS
from netrel.model.effort import Effort
from netrel.reduce.source_groups import SourceGroup, source_groups
from netrel.solve.jobs.job import Job, ReliabilityJob
from netrel.solve.jobs.services import ServicesJob
from netrel.speeds import BRANCHING_STEPS_A_SECOND


class _ScenarioDescent(SiteDescent):
    def __init__(self, job: Job, feed: SourceGroup) -> None:
        source, *sites = feed.problem.terminals
        super().__init__(feed.problem, source, sites)
        self.job, self.services = job, dict(zip(sites, feed.services, strict=True))
        self.layout = branching.SearchGraph(core.Problem(feed.problem))
        whole, own = job.problem, {number: place for place, number in enumerate(feed.components)}
        self.scenarios = [
            (x.probability, [(own[number], chance) for number, chance in whole.chances_during(x).items()])
            for x in whole.disasters
            if x.probability
        ]

    def _branch(self, budget: branching.Pruning, effort: Effort) -> branching.Sites:
        # NumPy stays out of the start of the command.
        import numpy as np

        from netrel.engines.disasters.mixture import Mixture

        assert self.layout is not None
        given, control = np.empty((len(self.scenarios), len(self.open), 4)), effort.control("Branching")
        done = branching.branch_in_scenarios(
            self.layout, self.source, self.open, budget, self.scenarios, given, control
        )
        columns, places = zip(*((n, x) for n, site in enumerate(self.open) for x in self.services[site]), strict=True)
        cutoff = self.cutoff if any(site[5] for site in done.sites) else None
        Mixture.of(self.job).offer_masses(list(places), given[:, list(columns)], cutoff, done.roundings)
        return done


class SharedBranching(BranchingEngine[Job]):
    """For services, or for two terminals."""

    jobs, features = (ServicesJob, ReliabilityJob), WITH_DISASTERS

    @classmethod
    def supports(cls, job: Job) -> bool:
        problem = job.problem
        is_one_path = len(problem.services) == 1 or (not problem.services and len(problem.terminals) == 2)
        return super().supports(job) and bool(problem.disasters) and (isinstance(job, ServicesJob) or is_one_path)

    @cached_property
    def _descents(self) -> list[_ScenarioDescent]:
        problem = self.job.problem.calm
        if problem.services:
            return [_ScenarioDescent(self.job, feed) for feed in source_groups(problem)]
        # A terminal that is down takes its links down.
        numbers = list(range(len(problem.probabilities)))
        return [_ScenarioDescent(self.job, SourceGroup(replace(problem, required=()), numbers, [[0]]))]

    def run(self, effort: Effort) -> None:
        job, descents = self.job, self._descents
        before, active = sum(each.spent for each in descents), [each for each in descents if not each.finished]
        steps = self.steps_for_each(descents)
        for descent in active:
            waiting = descent.open
            try:
                descent.advance(effort, steps, FIRST_SECONDS * BRANCHING_STEPS_A_SECOND / len(descents))
            finally:
                for site in waiting:
                    answer = descent.answer(site, effort)
                    for number in descent.services[site]:
                        if isinstance(job, ServicesJob):
                            job.offer(number, answer)
                        elif isinstance(job, ReliabilityJob):
                            job.offer(answer)
        self.end_round(descents, before, effort)
