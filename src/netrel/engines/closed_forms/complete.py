"""Two terminals of a complete graph whose links fall into the four classes of Cancela and Petingi (2004)."""

from math import comb

from netrel._native import closed_forms
from netrel.engines.closed_forms.products import Solved
from netrel.model.effort import Effort
from netrel.model.probability import BROKEN, Probability
from netrel.model.problem import Edge, Problem


def four_classes(problem: Problem, hops: int | None, effort: Effort) -> Solved | None:
    """This takes two hops or more, or no limit. A class may be missing altogether, which is the same as p = 0."""
    if len(problem.terminals) != 2:
        return None
    source, target = problem.terminals
    direct: list[Edge] = []
    at_source: list[Edge] = []
    at_target: list[Edge] = []
    inner: list[Edge] = []
    for edge in problem.edges:
        ends = edge.u, edge.v
        if source in ends:
            members = direct if target in ends else at_source
        else:
            members = at_target if target in ends else inner
        if edge.risks or edge.u == edge.v or (members and (edge.p != members[0].p or edge.q != members[0].q)):
            return None
        members.append(edge)

    count = max(len(at_source), len(at_target))
    classes = direct, at_source, at_target, inner
    full_sizes = 1, count, count, comb(count, 2)
    if any(len(members) not in (0, full) for members, full in zip(classes, full_sizes, strict=True)):
        return None
    pairs = {(u, v) if u < v else (v, u) for u, v, *_ in problem.edges}
    if len(pairs) < len(problem.edges) or len({source, target}.union(*pairs)) > count + 2:
        return None

    st, s, t, rest = (members[0].probability if members else BROKEN for members in classes)
    longest_path = count + 2 if hops is None else min(hops, count + 2)
    p, q = closed_forms.complete(
        closed_forms.FourClasses(count, st, s, t, rest), longest_path, effort.control("Complete graph")
    )
    return Solved(Probability(p, q), "complete graph", 8 * (count + 2) ** 2)
