"""Guaranteed bounds in near-linear time, from cuts and pathsets that share no component and so are independent.

They are wide, but they exist for a network of any shape.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import reduce

from netrel import speeds
from netrel.model.answer import Answer
from netrel.model.bounds import ROUNDING
from netrel.model.effort import Effort
from netrel.model.probability import BROKEN, PERFECT, Probability, all_of, both, either
from netrel.model.problem import LIMITS_AND_RISKS, LONGEST, Edge, Problem
from netrel.reduce.paths import graph_of, works_with
from netrel.solve.engine import Engine, Rung
from netrel.solve.jobs.reliability import OVERALL, ReliabilityJob

# Further pathsets are sought while all the searches together follow fewer links than this.
_MOST_LINK_VISITS = 500_000
_MOST_SEARCHES = 16

Reach = dict[int, int]
"""The distance of each node that was reached, nearest first."""


class PackingBounds(Engine[ReliabilityJob]):
    rung, jobs, features = Rung.ROUGH_BOUNDS, (ReliabilityJob,), LIMITS_AND_RISKS
    methods = ("auto", "bounds", "resample", "monte-carlo")

    def predicted_seconds(self, effort: Effort) -> float:
        return len(self.job.problem.edges) * speeds.SECONDS_TO_PACK_A_LINK

    def run(self, effort: Effort) -> None:
        settled = self.job.settled
        bounds = packing_bounds(settled.whole, effort, settled.factor)
        self.job.offer(OVERALL, Answer.between(*bounds, "packing bounds", 4 + 3 * len(settled.needed)))


def packing_bounds(problem: Problem, effort: Effort, factor: Probability = PERFECT) -> tuple[Probability, float]:
    """The mass that surely works and the mass that surely fails, then the undecided mass, of a settled problem.

    Rounding is allowed for, so `Answer.between` needs to add only a few operations.
    """
    least, most = (both(factor, bound) for bound in _bounds(problem, effort))
    error = 8 * (len(problem.edges) + len(problem.risks) + problem.node_count) * ROUNDING
    works, fails = least.p * (1 - error), most.q * (1 - error)
    if least.q == 0 or most.p == 0:
        return (PERFECT if least.q == 0 else BROKEN), 0.0
    # The gap is taken on the smaller side, which has the digits, and the larger side is made to match it.
    if least.q < most.p:
        gap = least.q * (1 + error) - fails
        return Probability(max(1 - fails - gap, works), fails), gap
    gap = most.p * (1 + error) - works
    return Probability(works, max(1 - works - gap, fails)), gap


def _bounds(problem: Problem, effort: Effort) -> tuple[Probability, Probability]:
    """Return a reliability that is too low and one that is too high."""
    if len(problem.terminals) == 1:
        return PERFECT, PERFECT
    graph = _Graph(problem)
    reach = graph.shortest_paths(problem.terminals[0])
    if not graph.spans(reach):
        return BROKEN, BROKEN
    lower = max(_disjoint_pathsets(graph, effort), _links_towards_root(graph, reach), key=_merit)
    if lower.p < lower.q and (problem.limit is None or len(problem.terminals) <= _MOST_SEARCHES):
        lower = max(lower, _likeliest_paths(problem), key=_merit)
    return lower, _disjoint_cuts(graph)


def _merit(chance: Probability) -> float:
    """Orders probabilities by whichever side has the digits."""
    return chance.p if chance.p < chance.q else 1 / max(chance.q, 1e-300)


class _Graph:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.native, self.around = graph_of(problem), problem.incidence()
        self.limit = math.inf if problem.limit is None else problem.limit
        self.spent: set[int] = set()
        """Edges that the searches must leave alone."""

    def shortest_paths(self, root: int) -> Reach:
        """Return the distances as far as the limit."""
        reach = self.native.distances(root, self.problem.limit is None, self.spent or None)
        return {node: distance for node, distance in reach.items() if distance <= self.limit}

    def spans(self, reach: Reach) -> bool:
        return all(terminal in reach for terminal in self.problem.terminals)

    def joins_in_time(self, reach: Reach) -> bool:
        """Whether every two terminals are within the limit by way of the root."""
        return self.spans(reach) and sum(heapq.nlargest(2, (reach[t] for t in self.problem.terminals))) <= self.limit

    def links_back(self, reach: Reach, most: int | None = None) -> list[list[int]]:
        """List the likeliest links to earlier nodes, for each node between the terminals and the root.

        Under a limit, and where only the `most` likeliest are wanted, they are on shortest routes.
        """
        edges, limited = self.problem.edges, self.problem.limit is not None
        rank = {node: place for place, node in enumerate(reach)}
        needed, found = set(self.problem.terminals), []
        for node in filter(needed.__contains__, reversed(list(reach)[1:])):
            back = sorted(
                (edges[number].q, other, number)
                for other, number in self.around[node]
                if rank.get(other, math.inf) < rank[node]
                and number not in self.spent
                and (not (limited or most) or reach[other] + (edges[number].length if limited else 1) == reach[node])
            )[:most]
            needed.update(other for _, other, _ in back)
            found.append([number for *_, number in back])
        return found

    def shortest_tree(self, root: int) -> set[int]:
        """Return its edges, or none if it does not join the terminals."""
        reach = self.shortest_paths(root)
        return {number for (number,) in self.links_back(reach, 1)} if self.joins_in_time(reach) else set()

    def deep_tree(self, root: int) -> set[int]:
        """Span all nodes depth first, which takes few edges from each and so leaves room for more trees."""
        tree: dict[int, int] = {}
        stack = [(root, -1)]
        while stack:
            node, via = stack.pop()
            if node not in tree:
                tree[node] = via
                stack += (step for step in self.around[node] if step[0] not in tree and step[1] not in self.spent)
        return set(tree.values()) - {-1} if self.spans(tree) else set()

    def risks_of(self, edges: Iterable[int]) -> set[int]:
        """Return those that can fail."""
        risks = self.problem.risks
        return {risk for number in edges for risk in self.problem.edges[number].risks if risks[risk].q}

    def all_up(self, edges: set[int]) -> Probability:
        own = (self.problem.edges[number].probability for number in sorted(edges))
        return all_of([*own, *(self.problem.risks[risk] for risk in sorted(self.risks_of(edges)))])


def _in_parallel(chances: Iterable[Probability]) -> Probability:
    return reduce(either, chances, BROKEN)


def _disjoint_cuts(graph: _Graph) -> Probability:
    """The network works only if each cut has a usable edge. The cuts are the terminals' stars and layers around one."""
    problem = graph.problem
    hops = graph.native.distances(problem.terminals[0], by_hops=True)
    farthest = max(hops[terminal] for terminal in problem.terminals)
    layers = defaultdict(list)
    for number, edge in enumerate(problem.edges):
        if edge.u in hops and hops[edge.u] != hops[edge.v]:
            layers[min(hops[edge.u], hops[edge.v])].append(number)
    cuts = [[number for _, number in graph.around[terminal]] for terminal in problem.terminals]
    cuts += (layers[layer] for layer in range(farthest))
    cuts.sort(key=lambda cut: -math.prod(problem.edges[number].q for number in cut))

    used_edges: set[int] = set()
    used_risks: set[int] = set()

    def usable(number: int) -> Probability:
        # A risk counts for one edge only. Taking it as perfect for the others can only flatter the network.
        edge = problem.edges[number]
        own = sorted(set(edge.risks) - used_risks)
        used_risks.update(own)
        return all_of([edge.probability, *(problem.risks[risk] for risk in own)]) if own else edge.probability

    bound = PERFECT
    for cut in cuts:
        if used_edges.isdisjoint(cut):
            used_edges.update(cut)
            bound = both(bound, _in_parallel(map(usable, cut)))
    return bound


def _disjoint_pathsets(graph: _Graph, effort: Effort) -> Probability:
    """The network works if all of one path, or of one tree over the terminals, does."""
    problem = graph.problem
    spanning = problem.limit is None and len(problem.terminals) == problem.node_count
    search = graph.deep_tree if spanning else graph.shortest_tree
    bound = BROKEN
    for turn in range(1 + _MOST_LINK_VISITS // (2 * len(problem.edges))):
        root = problem.terminals[turn % len(problem.terminals)]
        if not (edges := search(root)):
            break
        risks = graph.risks_of(edges)
        bound = either(bound, graph.all_up(edges))
        graph.spent |= edges
        if risks:
            graph.spent.update(number for number, edge in enumerate(problem.edges) if not risks.isdisjoint(edge.risks))
        if not effort.remaining:
            break
    graph.spent = set()
    return bound


def _likeliest_paths(problem: Problem) -> Probability:
    """The network works if the likeliest path to each terminal does, provided that they keep to the limit."""

    def unlikeliness(edge: Edge) -> int:
        chances = edge.p, *(problem.risks[risk].p for risk in edge.risks)
        return 1 + round(-1e6 * sum(math.log(max(p, 1e-320)) for p in chances))

    edges = tuple(edge._replace(length=unlikeliness(edge)) for edge in problem.edges)
    graph = _Graph(replace(problem, edges=edges, limit=LONGEST))
    tree = graph.shortest_tree(problem.terminals[0])
    up = [number in tree or number >= len(edges) for number in range(len(problem.probabilities))]
    return graph.all_up(tree) if works_with(problem, up) else BROKEN


def _links_towards_root(graph: _Graph, reach: Reach) -> Probability:
    """The network works if each node keeps a link to an earlier one, on a shortest route if there is a limit."""
    if not graph.joins_in_time(reach):
        return BROKEN
    problem, stars = graph.problem, graph.links_back(reach)
    bound = all_of(_in_parallel(problem.edges[number].probability for number in star) for star in stars)
    risks = graph.risks_of(number for star in stars for number in star)
    return both(bound, all_of(problem.risks[risk] for risk in sorted(risks)))
