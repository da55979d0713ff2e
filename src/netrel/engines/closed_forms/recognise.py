"""Finding the formula, if there is one, from the problem's structure."""

from netrel.engines.closed_forms.complete import four_classes
from netrel.engines.closed_forms.few_hops import one_hop, two_hops
from netrel.engines.closed_forms.products import Solved, all_work
from netrel.engines.closed_forms.rings import path_or_cycle
from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.probability import BROKEN, PERFECT, both
from netrel.model.problem import LIMITS_AND_RISKS, Problem
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.reliability import OVERALL, ReliabilityJob


class ClosedForms(Engine[ReliabilityJob]):
    rung, jobs, features, can_be_exact = Rung.FORMULA, (ReliabilityJob,), LIMITS_AND_RISKS, True

    def run(self, effort: Effort) -> None:
        job = self.job
        if known := closed_form(job.problem, effort):
            job.offer(OVERALL, known)
        elif job.problem.limit is not None and (known := closed_form(job.settled.whole, effort)):
            # Without its irrelevant links, the network has become one of the cases.
            job.offer_settled(known)


def closed_form(problem: Problem, effort: Effort) -> Answer | None:
    """The exact answer, or None if no formula applies.

    Declining takes linear time. A formula may decline over loops and parallel edges, so remove and merge them first.
    """
    solved = _solve(problem.given_working(problem.required), effort)
    if solved is None:
        return None
    value = both(all_work(problem, problem.required), solved.value)
    roundings = solved.roundings + 3 * (len(problem.edges) + len(problem.risks))
    return Answer.exactly(value, f"closed form ({solved.case})", roundings)


def _solve(problem: Problem, effort: Effort) -> Solved | None:
    if len(problem.terminals) == 1:
        return Solved(PERFECT, "one terminal")
    return path_or_cycle(problem) or _by_hops(problem, effort)


def _by_hops(problem: Problem, effort: Effort) -> Solved | None:
    hops = None
    if problem.limit is not None and problem.edges:
        length = problem.edges[0].length
        if any(edge.length != length for edge in problem.edges):
            return None
        hops = problem.limit // length if length else None
    if hops == 0:
        return Solved(BROKEN, "no hops")
    if hops == 1:
        return one_hop(problem)
    if hops == 2:
        return two_hops(problem, effort)
    return four_classes(problem, hops, effort)
