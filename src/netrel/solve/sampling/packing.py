"""Guaranteed bounds in near-linear time, from cuts and pathsets that share no component and so are independent.

They are wide, but they exist for a network of any shape.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import reduce

from netrel.model.answer import ROUNDING
from netrel.model.effort import Effort
from netrel.model.probability import BROKEN, PERFECT, Probability, both, either
from netrel.model.problem import Problem
from netrel.solve.sampling.required import split_required

# Further pathsets are sought while all the searches together follow fewer links than this.
_MOST_LINK_VISITS = 500_000

Tree = dict[int, tuple[int, int]]
"""For each node that was reached, in that order: its distance, and the edge that led to it (-1 for the root)."""


def packing_bounds(problem: Problem, effort: Effort) -> tuple[Probability, float]:
    """The mass that surely works and the mass that surely fails, then the undecided mass.

    Rounding is allowed for, so `Answer.between` needs to add only a few operations.
    """
    required, rest = split_required(problem)
    least, most = (both(required, bound) for bound in _bounds(rest, effort))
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
    """A reliability that is too low and one that is too high."""
    if len(problem.terminals) == 1:
        return PERFECT, PERFECT
    graph = _Graph(_without_useless_edges(problem))
    tree = graph.shortest_paths(problem.terminals[0])
    if not graph.spans(tree):
        return BROKEN, BROKEN
    lower = (_disjoint_pathsets(graph, effort), _links_towards_root(graph, tree))
    return max(lower, key=_merit), _disjoint_cuts(graph)


def _merit(chance: Probability) -> float:
    """Orders probabilities by whichever side has the digits."""
    return chance.p if chance.p < chance.q else 1 / max(chance.q, 1e-300)


class _Graph:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.around = problem.incidence()
        self.limit = math.inf if problem.limit is None else problem.limit
        self.spent: set[int] = set()
        """Edges that the searches must leave alone."""

    def shortest_paths(self, root: int, *, by_hops: bool = False) -> Tree:
        """As far as the limit. Of two equally long routes, the one whose last edge is likelier to work."""
        tree: Tree = {}
        edges = self.problem.edges
        by_hops |= self.problem.limit is None
        heap = [(0, 0.0, root, -1)]
        while heap:
            distance, _, node, via = heapq.heappop(heap)
            if node in tree:
                continue
            tree[node] = distance, via
            for neighbour, number in self.around[node]:
                if neighbour not in tree and number not in self.spent:
                    further = distance + (1 if by_hops else edges[number].length)
                    if by_hops or further <= self.limit:
                        heapq.heappush(heap, (further, edges[number].q, neighbour, number))
        return tree

    def deep_tree(self, root: int) -> Tree:
        """Depth first, which takes few edges from any one node and so leaves room for more trees."""
        tree: Tree = {}
        stack = [(root, -1)]
        while stack:
            node, via = stack.pop()
            if node not in tree:
                tree[node] = 0, via
                stack += (step for step in self.around[node] if step[0] not in tree and step[1] not in self.spent)
        return tree

    def spans(self, tree: Tree) -> bool:
        return all(terminal in tree for terminal in self.problem.terminals)

    def joins_in_time(self, tree: Tree) -> bool:
        """Whether every two terminals are within the limit by way of the root."""
        return self.spans(tree) and sum(heapq.nlargest(2, (tree[t][0] for t in self.problem.terminals))) <= self.limit

    def edges_to_terminals(self, tree: Tree) -> set[int]:
        needed: set[int] = set()
        for node in self.problem.terminals:
            while (via := tree[node][1]) >= 0 and via not in needed:
                needed.add(via)
                edge = self.problem.edges[via]
                node = edge.u if edge.v == node else edge.v
        return needed

    def risks_of(self, edges: Iterable[int]) -> set[int]:
        """Those that can fail."""
        risks = self.problem.risks
        return {risk for number in edges for risk in self.problem.edges[number].risks if risks[risk].q}


def _without_useless_edges(problem: Problem) -> Problem:
    edges = [edge for edge in problem.edges if edge.p and all(problem.risks[risk].p for risk in edge.risks)]
    problem = replace(problem, edges=tuple(edges))
    if problem.limit is None or len(problem.terminals) > 2:
        return problem
    graph = _Graph(problem)
    source, target = (graph.shortest_paths(terminal) for terminal in problem.terminals)

    def detour(u: int, v: int) -> float:
        return source[u][0] + target[v][0] if u in source and v in target else math.inf

    near = (edge for edge in edges if min(detour(edge.u, edge.v), detour(edge.v, edge.u)) + edge.length <= graph.limit)
    return replace(problem, edges=tuple(near))


def _in_series(chances: Iterable[Probability]) -> Probability:
    return reduce(both, chances, PERFECT)


def _in_parallel(chances: Iterable[Probability]) -> Probability:
    return reduce(either, chances, BROKEN)


def _disjoint_cuts(graph: _Graph) -> Probability:
    """The network works only if each cut has a usable edge. The cuts are the terminals' stars and layers around one."""
    problem = graph.problem
    hops = graph.shortest_paths(problem.terminals[0], by_hops=True)
    farthest = max(hops[terminal][0] for terminal in problem.terminals)
    layers = defaultdict(list)
    for number, edge in enumerate(problem.edges):
        if edge.u in hops and hops[edge.u][0] != hops[edge.v][0]:
            layers[min(hops[edge.u][0], hops[edge.v][0])].append(number)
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
        return _in_series([edge.probability, *(problem.risks[risk] for risk in own)]) if own else edge.probability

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
    search = graph.deep_tree if spanning else graph.shortest_paths
    bound = BROKEN
    for turn in range(1 + _MOST_LINK_VISITS // (2 * len(problem.edges))):
        root = problem.terminals[turn % len(problem.terminals)]
        tree = search(root)
        if not graph.joins_in_time(tree):
            break
        edges = graph.edges_to_terminals(tree)
        risks = graph.risks_of(edges)
        parts = [*(problem.edges[e].probability for e in sorted(edges)), *(problem.risks[r] for r in sorted(risks))]
        bound = either(bound, _in_series(parts))
        graph.spent |= edges
        if risks:
            graph.spent.update(number for number, edge in enumerate(problem.edges) if not risks.isdisjoint(edge.risks))
        if not effort.remaining:
            break
    graph.spent = set()
    return bound


def _links_towards_root(graph: _Graph, tree: Tree) -> Probability:
    """The network works if each node keeps a link to an earlier one, on a shortest route if there is a limit."""
    if not graph.joins_in_time(tree):
        return BROKEN
    problem = graph.problem
    rank = {node: place for place, node in enumerate(tree)}
    needed = set(problem.terminals)
    used: list[int] = []
    bound = PERFECT
    for node in reversed(list(tree)[1:]):
        if node not in needed:
            continue
        back = [
            (neighbour, number)
            for neighbour, number in graph.around[node]
            if rank.get(neighbour, math.inf) < rank[node]
            and (problem.limit is None or tree[neighbour][0] + problem.edges[number].length == tree[node][0])
        ]
        needed.update(neighbour for neighbour, _ in back)
        used += (number for _, number in back)
        bound = both(bound, _in_parallel(problem.edges[number].probability for _, number in back))
    return both(bound, _in_series(problem.risks[risk] for risk in sorted(graph.risks_of(used))))
