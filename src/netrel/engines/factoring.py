"""Factoring on a random edge, after Petingi's "Diameter-related properties of graphs". It is for comparison."""

from netrel._native import core, factoring
from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.job import Job, ReliabilityJob


class Factoring(Engine[ReliabilityJob]):
    rung, jobs, features, can_be_exact = Rung.EXACT, (ReliabilityJob,), frozenset({"limit"}), True
    methods = ("factoring",)
    scope = "two terminals and two-way links, and no failing nodes, shared risks or disasters"
    proposition = 0
    """By which irrelevant edges are deleted after each failure; 0 deletes none."""

    @classmethod
    def supports(cls, job: Job) -> bool:
        return super().supports(job) and len(job.problem.terminals) == 2

    def run(self, effort: Effort) -> None:
        job, control = self.job, effort.control("Factoring")
        (p, q), job.tree_size = factoring.factor(core.Problem(job.problem), self.proposition, effort.seed, control)
        job.offer(Answer.exactly(Probability(p, q), self.methods[0], 3 * len(job.problem.edges)))


class Factoring7(Factoring):
    methods, proposition = ("factoring-7",), 7


class Factoring8(Factoring):
    methods, proposition = ("factoring-8",), 8
