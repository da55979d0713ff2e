"""Several components that act as one, and problems whose components are such."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from netrel.model.probability import BROKEN, Probability
from netrel.model.problem import WITH_DIRECTIONS, Edge, Problem


class Join(Enum):
    SERIES = auto()
    PARALLEL = auto()
    AT_TERMINAL = auto()


class Composite(NamedTuple):
    """It joins its two ends, or does not, or is `broken`: it has cut off a terminal inside it."""

    up: float
    down: float
    broken: float = 0.0
    origin: "int | tuple[Join, Composite, Composite] | None" = None
    """The trace, if one is kept: a component's number, or the step that made it."""

    @property
    def unbroken(self) -> Probability:
        return Probability(self.up + self.down if self.broken else 1.0, self.broken)

    @property
    def if_unbroken(self) -> Probability:
        alive = self.up + self.down if self.broken else 1.0
        return Probability(self.up / alive, self.down / alive) if alive else BROKEN

    def joined(self, how: Join, other: "Composite") -> "Composite":
        origin = None if self.origin is None else (how, self, other)
        alive = other.up + other.down if other.broken else 1.0
        broken = self.broken + (self.up + self.down) * other.broken
        if how is Join.SERIES:
            return Composite(self.up * other.up, self.down * alive + self.up * other.down, broken, origin)
        neither = self.down * other.down
        if how is Join.PARALLEL:
            return Composite(self.up * alive + self.down * other.up, neither, broken, origin)
        return Composite(self.up * other.up, self.up * other.down + self.down * other.up, broken + neither, origin)


class Reduced(NamedTuple):
    """A problem, given that no composite is broken, and the composite that each of its components stands for."""

    problem: Problem
    composites: list[Composite]

    def links(self, numbers: Iterable[int]) -> list[tuple[Edge, Composite]]:
        return [(self.problem.edges[number], self.composites[number]) for number in numbers]

    def risk(self, number: int) -> Composite:
        return self.composites[len(self.problem.edges) + number]

    def part(self, links: list[tuple[Edge, Composite]], terminals: Sequence[int], limit: int | None) -> "Reduced":
        """Make these links and terminals a problem of their own."""
        edges = [edge for edge, _ in links]
        risks = dict.fromkeys(risk for edge in edges for risk in edge.risks)
        composites = [*(composite for _, composite in links), *map(self.risk, risks)]
        return Reduced(renumbered(self.problem, edges, terminals, limit), composites)


def renumbered(problem: Problem, edges: list[Edge], terminals: Sequence[int], limit: int | None) -> Problem:
    """Make these edges and terminals a problem of their own, without the nodes and risks that they do not use."""
    problem.require(WITH_DIRECTIONS)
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
            one_way,
        )
        for u, v, length, p, q, shared, one_way in edges
    )
    chances = tuple(problem.risks[risk] for risk in risks)
    numbers = tuple(range(len(terminals)))
    return replace(
        problem, node_count=len(nodes), edges=own, terminals=numbers, limit=limit, risks=chances, required=()
    )
