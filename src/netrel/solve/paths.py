"""Path lengths in the intact network."""

import math
from heapq import heappop, heappush

from netrel.model.problem import Problem

# Budgets for a search, in visits to links.
QUICK_LOOK = 100_000
LONG_LOOK = 2_000_000


def distances_from(problem: Problem, source: int) -> dict[int, int]:
    """To each node that can be reached."""
    around = problem.incidence()
    settled: dict[int, int] = {}
    queue = [(0, source)]
    while queue:
        distance, node = heappop(queue)
        if node not in settled:
            settled[node] = distance
            for other, number in around[node]:
                if other not in settled:
                    heappush(queue, (distance + problem.edges[number].length, other))
    return settled


def longest_path_bound(problem: Problem) -> int:
    """No path is longer: it has fewer edges than there are nodes, and at most two at any node."""
    lengths = sorted((edge.length for edge in problem.edges), reverse=True)
    at_nodes = (sorted(problem.edges[number].length for _, number in edges)[-2:] for edges in problem.incidence())
    return min(sum(lengths[: problem.node_count - 1]), sum(map(sum, at_nodes)) // 2)


def terminal_distance(problem: Problem, most_visits: float = math.inf, enough: int = 0) -> float:
    """The largest distance between two terminals; infinite if some are not connected.

    Terminals that cannot raise it are skipped, as in Takes and Kosters' method. The result may be too low if it is
    below `enough`, or if `most_visits` ran out.
    """
    ceilings = dict.fromkeys(problem.terminals, math.inf)
    largest, searches = 0, 0
    while len(ceilings) > 1 and (searches < 2 or searches * len(problem.edges) < most_visits):
        # Far terminals raise the result and central ones lower the ceilings, so the two take turns.
        source = (min if searches % 2 else max)(ceilings, key=ceilings.__getitem__)
        searches += 1
        reach = distances_from(problem, source)
        if any(node not in reach for node in problem.terminals):
            return math.inf
        farthest = max(reach[node] for node in problem.terminals)
        largest = max(largest, farthest)
        del ceilings[source]
        lowered = ((node, min(ceiling, reach[node] + farthest)) for node, ceiling in ceilings.items())
        ceilings = {node: ceiling for node, ceiling in lowered if ceiling > max(largest, enough)}
    return largest


def works_intact(problem: Problem, most_visits: float = math.inf) -> bool:
    """Whether it works with everything up. If `most_visits` runs out first, that counts as yes."""
    if problem.limit is None:
        return distances_from(problem, problem.terminals[0]).keys() >= set(problem.terminals)
    return terminal_distance(problem, most_visits, enough=problem.limit) <= problem.limit
