"""Recording a sweep as a diagram, to evaluate it many times, differentiate it or count with it."""

from dataclasses import replace

from netrel._native import sweep
from netrel._native.core import Diagram
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.solve.ordering import Orders
from netrel.solve.parts import within_limits
from netrel.solve.paths import longest_path_bound
from netrel.solve.relevance import relevant_edges


def record(problem: Problem, effort: Effort) -> Diagram:
    """The exact diagram over the problem's components, whatever their probabilities."""
    with within_limits(effort, "ask about a smaller network"):
        orders = Orders(without_dead_weight(problem, effort), effort)
        orders.improve(effort)
        control = effort.control("Recording the sweep")
        return sweep.record(orders.native, orders.exact_order(effort), sweep.Budget(), control)[1]


def without_dead_weight(problem: Problem, effort: Effort) -> Problem:
    """Irrelevant edges become loops, which no sweep visits, so that the components keep their numbers."""
    relevant = set(relevant_edges(problem, effort))
    edges = tuple(edge if number in relevant else edge._replace(v=edge.u) for number, edge in enumerate(problem.edges))
    return without_idle_limit(replace(problem, edges=edges))


def without_idle_limit(problem: Problem) -> Problem:
    """With no limit in place of one that every path meets."""
    if problem.limit is not None and problem.limit >= longest_path_bound(problem):
        return replace(problem, limit=None)
    return problem
