"""The values that the terminals' distance can take, as components fail."""

import heapq
from itertools import count
from typing import NamedTuple

from netrel.model.budget import Budget
from netrel.model.problem import Problem
from netrel.reduce.paths import graph_of

# The search ends after this many visits to links, but sees a few states of any network.
_MOST_VISITS, _FEWEST_STATES = 100_000, 30


class Steps(NamedTuple):
    masses: dict[int, float]
    """For each distance, at least the chance that it is just that."""
    are_all: bool


def distance_steps(problem: Problem, most: int, budget: Budget) -> Steps:
    """Branch on the first failure among the shortest paths, likeliest first, for distances up to `most`."""
    graph, chances, terminals = graph_of(problem), problem.probabilities, problem.terminals
    sources = terminals[:1] if problem.directed else terminals[:-1]
    needs = [(number, *(len(problem.edges) + risk for risk in x.risks)) for number, x in enumerate(problem.edges)]
    around, order = problem.incidence(), count()
    broken = frozenset(number for number, chance in enumerate(chances) if not chance.p)
    waiting = [(-1.0, next(order), broken, frozenset[int]())]
    masses: dict[int, float] = {}
    for done in range(max(_MOST_VISITS // (len(sources) * len(needs) + 1), _FEWEST_STATES)):
        if not waiting or (done and not budget.remaining):
            break
        negative_mass, _, down, up = heapq.heappop(waiting)
        blocked = {number for number, needed in enumerate(needs) if not down.isdisjoint(needed)}
        reaches = [graph.distances(source, False, blocked) for source in sources]
        distance = max((reach.get(site, most + 1) for reach in reaches for site in terminals), default=0)
        if distance > most:
            continue
        mass = -negative_mass
        used = (each for reach in reaches for edge in _tree(problem, around, reach, blocked) for each in needs[edge])
        for component in dict.fromkeys(each for each in used if each not in up and chances[each].q):
            heapq.heappush(waiting, (-mass * chances[component].q, next(order), down | {component}, up))
            mass, up = mass * chances[component].p, up | {component}
        masses[distance] = masses.get(distance, 0.0) + mass
    return Steps(masses, not waiting)


def _tree(problem: Problem, around: list[list[tuple[int, int]]], reach: dict[int, int], blocked: set[int]) -> list[int]:
    """Return the edges of a shortest path to each site. `reach` lists the nodes in the order of their distance."""
    rank = {node: place for place, node in enumerate(reach)}
    needed, tree = set(problem.terminals), []
    for node in filter(needed.__contains__, reversed(list(reach)[1:])):
        for other, number in around[node]:
            edge = problem.edges[number]
            is_usable = number not in blocked and (edge.v == node or not edge.one_way)
            if is_usable and rank.get(other, rank[node]) < rank[node] and reach[other] + edge.length == reach[node]:
                needed.add(other)
                tree.append(number)
                break
    return tree
