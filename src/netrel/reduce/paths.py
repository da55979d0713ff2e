"""Path lengths in the intact network."""

import math
from collections.abc import Sequence
from dataclasses import replace

from netrel._native.graph import Graph
from netrel.model.problem import Problem
from netrel.reduce.source_groups import grouped_services, source_group

# Budgets for a search, in visits to links.
QUICK_LOOK = 100_000
LONG_LOOK = 2_000_000
_VISITS_TO_MAKE_A_GROUP = 10


def graph_of(problem: Problem) -> Graph:
    return Graph(problem.node_count, problem.edges)


def longest_path_bound(problem: Problem) -> int:
    """No path is longer: it has fewer edges than there are nodes, and at most two at any node."""
    lengths = sorted((edge.length for edge in problem.edges), reverse=True)
    at_nodes = (sorted(problem.edges[number].length for _, number in edges)[-2:] for edges in problem.incidence())
    return min(sum(lengths[: problem.node_count - 1]), sum(map(sum, at_nodes)) // 2)


def diameter_bounds(graph: Graph, ceilings: dict[int, float], searches: float, enough: int = 0) -> tuple[float, float]:
    """Bounds on the largest distance between two nodes of `ceilings`, none of which is farther from one than its value.

    A search from v, whose farthest node is e away, puts that of a node d away between max(d, e - d) and e + d, as in
    Takes and Kosters's method. The bounds meet unless the searches run out, or the upper one is `enough`.
    """
    floors = dict.fromkeys(ceilings, 0)
    nodes, low, done = list(ceilings), 0, 0
    while len(ceilings) > 1 and done < searches:
        # Outer nodes raise the lower bound and inner ones lower the ceilings, so the two take turns.
        start = min(floors, key=floors.__getitem__) if done % 2 else max(ceilings, key=ceilings.__getitem__)
        reach, done = graph.distances(start), done + 1
        if any(node not in reach for node in nodes):
            return math.inf, math.inf
        farthest = max(map(reach.__getitem__, nodes))
        low = max(low, farthest)
        lowered = ((node, min(ceiling, farthest + reach[node])) for node, ceiling in ceilings.items())
        ceilings = {node: ceiling for node, ceiling in lowered if ceiling > max(low, enough)}
        floors = {node: max(x, reach[node], farthest - reach[node]) for node, x in floors.items() if node != start}
    return low, max(ceilings.values()) if len(ceilings) > 1 else max(low, enough)


def terminal_distance(problem: Problem, most_visits: float = math.inf, enough: int = 0) -> float:
    """The largest distance between two terminals; infinite if some are not connected.

    The result may be too low if it is below `enough`, or if `most_visits` ran out.
    """
    searches = max(most_visits / max(len(problem.edges), 1), 2)
    return diameter_bounds(graph_of(problem), dict.fromkeys(problem.terminals, math.inf), searches, enough)[0]


def works_intact(problem: Problem, most_visits: float = math.inf) -> bool:
    """Whether it works with everything up. If `most_visits` runs out first, that counts as yes."""
    if problem.limit is None or problem.directed:
        reach = graph_of(problem).distances(problem.terminals[0], by_hops=problem.limit is None)
        return all(
            node in reach and (problem.limit is None or reach[node] <= problem.limit) for node in problem.terminals
        )
    return terminal_distance(problem, most_visits, enough=problem.limit) <= problem.limit


def works_with(problem: Problem, up: Sequence[object], most_visits: float = math.inf) -> bool:
    """Do the same, with only those components up for which `up` is true."""
    risk_up = up[len(problem.edges) :]
    edges = (edge for edge, own in zip(problem.edges, up, strict=False) if own and all(risk_up[r] for r in edge.risks))
    usable = replace(problem, edges=tuple(edges))
    if not problem.services:
        return all(risk_up[risk] for risk in problem.required) and works_intact(usable, most_visits)
    for done, numbers in enumerate(grouped_services(problem)):
        if done * _VISITS_TO_MAKE_A_GROUP * len(problem.edges) > most_visits:
            break
        if problem.services[numbers[0]].routes is None:
            # In a group the limit holds only from the source, as it does over one-way links.
            is_served = works_intact(replace(source_group(usable, numbers).problem, directed=True))
        else:
            routes = replace(source_group(problem, numbers).problem, directed=True)
            is_served = works_with(routes, [*[True] * len(routes.edges), *up])
        if not is_served:
            return False
    return True


def can_work(problem: Problem, most_visits: float = math.inf) -> bool:
    """Whether it works with everything up that can be."""
    return works_with(problem, [chance.p for chance in problem.probabilities], most_visits)
