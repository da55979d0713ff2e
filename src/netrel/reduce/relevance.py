"""The edges that can matter to the terminals, whatever the probabilities."""

import math
from dataclasses import replace

from netrel._native import core, relevance
from netrel._native.graph import Graph
from netrel.model.effort import Effort
from netrel.model.problem import Edge, Problem
from netrel.reduce.paths import graph_of, longest_path_bound


def relevant_edges(problem: Problem, effort: Effort) -> list[int]:
    """Exactly the edges that lie on a simple path within the limit between some two terminals, in rising order.

    No other edge can matter. With two terminals, each of these does. It takes O(m log n) for any terminals. With
    one-way edges that is too hard, and some more are kept.
    """
    if problem.directed:
        return _on_a_walk(problem)
    return relevance.relevant_edges(core.Problem(problem), effort.control("Finding irrelevant links"))


def _on_a_walk(problem: Problem) -> list[int]:
    """Return the edges on some walk from the source to another terminal, within the limit."""
    source, *sites = problem.terminals
    limit, end, by_hops = (
        math.inf if problem.limit is None else problem.limit,
        problem.node_count,
        problem.limit is None,
    )
    behind = graph_of(problem).distances(source, by_hops)
    inward = [
        *(edge._replace(u=edge.v, v=edge.u) for edge in problem.edges),
        *(Edge(end, x, 0, 1, 0, (), True) for x in sites),
    ]
    ahead = Graph(end + 1, inward).distances(end, by_hops)

    def leads(u: int, v: int, length: int) -> bool:
        return u in behind and v in ahead and v not in (u, source) and behind[u] + length + ahead[v] <= limit

    return [
        number
        for number, (u, v, length, *_, one_way) in enumerate(problem.edges)
        if leads(u, v, length) or (not one_way and leads(v, u, length))
    ]


def edges_passing(problem: Problem, effort: Effort, proposition: int) -> list[int]:
    """For two terminals, return the edges that Petingi's Proposition 7 or 8 cannot rule out."""
    with effort.within_limits("leave out `rule`"):
        return relevance.edges_passing(core.Problem(problem), proposition, effort.control("Finding irrelevant links"))


def without_dead_weight(problem: Problem, effort: Effort) -> Problem:
    """Irrelevant edges become loops, which no sweep visits, so that the components keep their numbers."""
    relevant = set(relevant_edges(problem, effort))
    edges = tuple(edge if number in relevant else edge._replace(v=edge.u) for number, edge in enumerate(problem.edges))
    return without_idle_limit(replace(problem, edges=edges))


def without_idle_limit(problem: Problem) -> Problem:
    """Drop a limit that every path meets."""
    if problem.limit is not None and problem.limit >= longest_path_bound(problem):
        return replace(problem, limit=None)
    return problem
