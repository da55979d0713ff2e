"""The edges that can matter to the terminals, whatever the probabilities."""

from dataclasses import replace

from netrel._native import core, relevance
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.reduce.paths import longest_path_bound


def relevant_edges(problem: Problem, effort: Effort) -> list[int]:
    """Exactly the edges that lie on a simple path within the limit between some two terminals, in rising order.

    No other edge can matter. With two terminals, each of these does. It takes O(m log n) for any terminals.
    """
    return relevance.relevant_edges(core.Problem(problem), effort.control("Finding irrelevant links"))


def edges_passing(problem: Problem, effort: Effort, proposition: int) -> list[int]:
    """For two terminals, the edges that Petingi's Proposition 7 or 8 cannot rule out."""
    with effort.within_limits("leave out `rule`"):
        return relevance.edges_passing(core.Problem(problem), proposition, effort.control("Finding irrelevant links"))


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
