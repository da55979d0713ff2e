"""Parallel, series, pendant and degree-2 reductions, in linear time.

Satyanarayana and Wood's reductions, as Petingi reviews them. Under a limit, edges in series add their lengths, and
only edges of equal length are parallel.
"""

from collections import Counter
from typing import TypeAlias

from netrel.model.probability import BROKEN, PERFECT, Probability, both, either
from netrel.model.problem import Edge, Problem

Way: TypeAlias = tuple[int, int, tuple[int, ...]]
"""An edge as one of its ends sees it: the other end, the length and the risks."""


def shrink(problem: Problem, counts: Counter[str]) -> tuple[Probability, Problem]:
    """A factor and a smaller problem in series with it. `problem` has no required risks, and owns the others alone."""
    return _Shrinker(problem, counts).run()


class _Shrinker:
    def __init__(self, problem: Problem, counts: Counter[str]) -> None:
        self.problem = problem
        self.counts = counts
        self.limit = problem.limit
        self.factor = PERFECT
        self.terminals = set(problem.terminals)
        self.ways: list[dict[Way, Probability]] = [{} for _ in range(problem.node_count)]
        self.uses = Counter(risk for edge in problem.edges for risk in edge.risks)
        self.pending = list(range(problem.node_count))

    def run(self) -> tuple[Probability, Problem]:
        for u, v, length, p, q, risks in self.problem.edges:
            self._add(u, (v, 0 if self.limit is None else length, risks), Probability(p, q))
        while self.pending and len(self.terminals) > 1:
            node = self.pending.pop()
            degree = len(self.ways[node])
            if degree == 1:
                self._prune(node)
            elif degree == 2:
                self._bypass(node)
        edges = [
            Edge(u, v, 1 if self.limit is None else length, *chance, risks)
            for u, ways in enumerate(self.ways)
            for (v, length, risks), chance in ways.items()
            if u < v
        ]
        return self.factor, renumbered(self.problem, edges, sorted(self.terminals), self.limit)

    def _add(self, u: int, way: Way, chance: Probability) -> None:
        v, length, risks = way
        if u == v or (self.limit is not None and length > self.limit):
            self.uses.subtract(risks)
            self.counts["loops" if u == v else "irrelevant links"] += 1
            return
        if risks:
            # A risk that is left with one edge is in series with it.
            for risk in risks:
                if self.uses[risk] == 1:
                    chance = both(chance, self.problem.risks[risk])
            risks = tuple(risk for risk in risks if self.uses[risk] > 1)
            way = v, length, risks
        if way in self.ways[u]:
            self.counts["parallel"] += 1
            twin = self._remove(u, way)
            self.uses.subtract(risks)
            self._add(u, way, either(twin, chance))
            return
        self.ways[u][way] = self.ways[v][u, length, risks] = chance

    def _remove(self, u: int, way: Way) -> Probability:
        v, length, risks = way
        del self.ways[v][u, length, risks]
        self.pending += u, v
        return self.ways[u].pop(way)

    def _prune(self, node: int) -> None:
        (way,) = self.ways[node]
        neighbour, length, risks = way
        if node not in self.terminals:
            self._remove(node, way)
            self.uses.subtract(risks)
        elif not risks and (self.limit is None or (len(self.terminals) == 2 and length <= self.limit)):
            self.factor = both(self.factor, self._remove(node, way))
            self.terminals.remove(node)
            self.terminals.add(neighbour)
            self.limit = None if self.limit is None else self.limit - length
        else:
            return
        self.counts["pendant"] += 1

    def _bypass(self, node: int) -> None:
        first, second = self.ways[node]
        (u, first_length, first_risks), (v, second_length, second_risks) = first, second
        if node not in self.terminals:
            self.counts["series"] += 1
            chance = both(self._remove(node, first), self._remove(node, second))
            risks: tuple[int, ...] = ()
            if first_risks or second_risks:
                self.uses.subtract(set(first_risks) & set(second_risks))
                risks = tuple(sorted({*first_risks, *second_risks}))
            self._add(u, (v, first_length + second_length, risks), chance)
        elif self.limit is None and not (first_risks or second_risks) and {u, v} <= self.terminals:
            self.counts["degree-2"] += 1
            a, b = self._remove(node, first), self._remove(node, second)
            reached = either(a, b)
            self.factor = both(self.factor, reached)
            self.terminals.remove(node)
            # Given that the node is reached, it joins its neighbours if both its edges work.
            joins = Probability(a.p * (b.p / reached.p), (a.p * b.q + a.q * b.p) / reached.p) if reached.p else BROKEN
            self._add(u, (v, 0, ()), joins)


def renumbered(problem: Problem, edges: list[Edge], terminals: list[int], limit: int | None) -> Problem:
    """These edges and terminals of `problem` as a problem of their own, without the nodes and risks they do not use."""
    nodes = {node: number for number, node in enumerate(terminals)}
    risks: dict[int, int] = {}
    own = tuple(
        Edge(
            nodes.setdefault(u, len(nodes)),
            nodes.setdefault(v, len(nodes)),
            length,
            p,
            q,
            shared and tuple(sorted(risks.setdefault(risk, len(risks)) for risk in shared)),
        )
        for u, v, length, p, q, shared in edges
    )
    return Problem(len(nodes), own, tuple(range(len(terminals))), limit, tuple(problem.risks[risk] for risk in risks))
