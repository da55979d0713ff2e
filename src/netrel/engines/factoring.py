"""Factoring on a random edge, after Petingi's "Diameter-related properties of graphs". It is for comparison."""

from netrel._native import core, factoring
from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.reliability import OVERALL, ReliabilityJob

# The proposition by which irrelevant edges are deleted after each failure; 0 deletes none.
_PROPOSITIONS = {"factoring": 0, "factoring-7": 7, "factoring-8": 8}


class Factoring(Engine[ReliabilityJob]):
    rung, jobs, features, can_be_exact = Rung.EXACT, (ReliabilityJob,), frozenset({"limit"}), True
    methods = tuple(_PROPOSITIONS)
    scope = "two terminals and two-way links, and no failing nodes, shared risks or disasters"

    @classmethod
    def supports(cls, job: ReliabilityJob) -> bool:
        return super().supports(job) and len(job.problem.terminals) == 2

    def run(self, effort: Effort) -> None:
        job, proposition, control = self.job, _PROPOSITIONS[effort.method], effort.control("Factoring")
        (p, q), job.tree_size = factoring.factor(core.Problem(job.problem), proposition, effort.seed, control)
        job.offer(OVERALL, Answer.exactly(Probability(p, q), effort.method, 3 * len(job.problem.edges)))
