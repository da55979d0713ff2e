"""Finding the formula, if there is one, from the problem's structure."""

from netrel._native.core import MemoryFull, TimeUp
from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.probability import BROKEN, PERFECT, Probability, both
from netrel.model.problem import Problem
from netrel.solve.closed_forms.complete import four_classes
from netrel.solve.closed_forms.few_hops import one_hop, two_hops
from netrel.solve.closed_forms.parts import Solved, all_work
from netrel.solve.closed_forms.rings import path_or_cycle

# A formula that runs out of time has nothing to show, so it leaves some for bounds.
_SHARE_OF_TIME = 0.8


def closed_form(problem: Problem, effort: Effort) -> Answer | None:
    """The exact answer, or None if no formula applies or it cannot finish within the limits.

    Declining takes linear time. A formula may decline over loops and parallel edges, so remove and merge them first.
    """
    try:
        solved = _solve(
            problem.given_working(problem.required), effort if effort.exact else effort.share(_SHARE_OF_TIME)
        )
    except (TimeUp, MemoryFull):
        effort.say("A closed form applies, but not within the limits.")
        return None
    if solved is None:
        return None
    p, q = both(all_work(problem, problem.required), solved.value)
    # A long sum drifts near 1, so the larger of the two is better had from the smaller.
    value = Probability(p, 1 - p) if p < q else Probability(1 - q, q)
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
