"""One tree of pieces for all scenarios. Each makes again only the pieces that hold something that it hits."""

from functools import cached_property

from netrel._native import elimination
from netrel._native.elimination import Pruning, Tree
from netrel.engines.elimination.engines import BoundedElimination
from netrel.engines.elimination.tasks import Round, Task, tree_of
from netrel.model.effort import Effort
from netrel.model.probability import all_of
from netrel.solve.jobs.job import Job, ReliabilityJob
from netrel.solve.masses import Masses

# A scenario makes about this share of the tree again.
_SHARE_OF_TREE = 0.03


class _ScenarioTask(Task):
    def __init__(self, job: ReliabilityJob) -> None:
        self.job, problem = job, job.problem
        self.tree = tree_of(problem.calm, False, job.effort)
        required = {len(problem.edges) + risk: problem.risks[risk] for risk in problem.required}
        may_fail = {number: chance for number, chance in required.items() if chance.q}
        self.factors, self.changes = [], []
        for scenario in problem.disasters:
            chances = problem.chances_during(scenario)
            needed = may_fail | {number: chances.pop(number) for number in chances.keys() & required.keys()}
            self.factors.append(Masses(*all_of(needed.values()), roundings=3 * len(needed) + 3 * len(scenario.hits)))
            self.changes.append(list(chances.items()) if self.factors[-1].works else [])

    def trees(self) -> list[tuple[Tree | None, float]]:
        return [(self.tree, 1 + _SHARE_OF_TREE * sum(map(bool, self.changes)))]

    def run(self, cutoff: float, most_steps: float, effort: Effort) -> Round:
        # NumPy stays out of the start of the command.
        from netrel.engines.disasters.mixture import Mixture

        assert self.tree is not None
        done, mixture, control = Round(), Mixture.of(self.job), effort.control("Eliminating")
        outcome = done.add(elimination.reliability_after(self.tree, self.changes, Pruning(cutoff, most_steps), control))
        for number, (factor, (works, fails, rest)) in enumerate(zip(self.factors, outcome.masses, strict=True)):
            masses = factor.then(Masses(works, fails, min(rest, 1.0), outcome.roundings), None, effort)
            mixture.offer(number, [masses.answer("elimination")])
        mixture.report("elimination")
        self.job.changed()
        best = self.job.best
        done.gap = lambda tolerance: tolerance.gap_of(best) if best.relative_width > 1e-10 else 0.0
        return done


class SharedElimination(BoundedElimination):
    jobs, features = (ReliabilityJob,), BoundedElimination.features | {"disasters"}

    @classmethod
    def supports(cls, job: Job) -> bool:
        return super().supports(job) and bool(job.problem.disasters)

    @cached_property
    def task(self) -> Task:
        assert isinstance(self.job, ReliabilityJob)
        return _ScenarioTask(self.job)

    def leads(self, effort: Effort) -> bool:
        return False
