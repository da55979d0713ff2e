"""The diagram of "all services are up", from all its minimal cuts. Their number limits it to small networks."""

import math

from netrel._native import branching, evaluation, services
from netrel._native.core import Diagram, MemoryFull, WorkLimitExceeded
from netrel.engines.services.outages import WITH_SERVICES
from netrel.model.effort import Effort
from netrel.model.probability import Probability
from netrel.model.problem import Problem
from netrel.reduce.paths import graph_of
from netrel.reduce.source_groups import native_services
from netrel.reduce.splits import Split
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.importance import ImportanceJob
from netrel.solve.jobs.job import Job
from netrel.solve.masses import Masses
from netrel.speeds import BRANCHING_STEPS_A_SECOND

_SMALL = 45
_BITS = 200


def services_diagram(problem: Problem, effort: Effort) -> Diagram:
    """Whatever the probabilities. Raises `MemoryFull` if listing the cuts takes more than the effort's budget."""
    even = problem.with_probabilities(dict.fromkeys(range(len(problem.probabilities)), Probability(0.5, 0.5)))
    control = effort.control("Listing all cuts")
    finder = services.ServiceCuts(native_services(even), control)
    try:
        finder.search(branching.Pruning(0.0, False, 0, effort.budget * BRANCHING_STEPS_A_SECOND / 50), control)
    except WorkLimitExceeded:
        raise MemoryFull from None
    return services.diagram_of(finder.minimal_cuts(), _order(problem), control)


def _order(problem: Problem) -> list[int]:
    """Outwards from a source, which keeps the members of a cut close together. A risk comes before its first link."""
    hops = graph_of(problem).distances(problem.services[0].sources[0], by_hops=True)
    rank = {node: place for place, node in enumerate(hops)}
    edges = sorted(enumerate(problem.edges), key=lambda each: sorted(rank.get(end, math.inf) for end in each[1][:2]))
    order = [each for number, edge in edges for each in (*(len(edges) + risk for risk in edge.risks), number)]
    return list(dict.fromkeys((*order, *range(len(problem.probabilities)))))


class ImportanceFromCuts(Engine[ImportanceJob]):
    rung, jobs, features = Rung.EXACT, (ImportanceJob,), WITH_SERVICES
    methods, can_be_exact = ("auto", "sweep"), True

    @classmethod
    def supports(cls, job: Job) -> bool:
        return super().supports(job) and bool(job.problem.services)

    def predicted_seconds(self, effort: Effort) -> float:
        return 0.0 if effort.exact or len(self.job.problem.probabilities) <= _SMALL else math.inf

    def run(self, effort: Effort) -> None:
        if not self.job.parts.open:
            return
        (part,) = self.job.recorded
        diagram = services_diagram(part.problem, effort if effort.exact else effort.at_most(4 * effort.budget))
        found = [
            Split(*each, 0.0)
            for each in evaluation.splits(diagram, part.chances, _BITS, effort.control("Differentiating"))
        ]
        masses = Masses(found[-1].works, found[-1].fails, 0.0, 6.0 * len(found) + diagram.width)
        part.offer_splits(masses, found, "recorded cuts")
