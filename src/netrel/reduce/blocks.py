"""The blocks (maximal parts without a cut node) that paths between terminals pass through."""

from collections.abc import Iterable
from typing import NamedTuple

from netrel._native.graph import Graph
from netrel.model.problem import Problem
from netrel.reduce.paths import graph_of


class Block(NamedTuple):
    edges: list[int]
    terminals: list[int]
    """The block's nodes that are terminals or lead to some. There are at least two."""


def terminal_blocks(problem: Problem) -> list[Block] | None:
    """None if the terminals are not connected.

    >>> from netrel.model.problem import Edge
    >>> path = tuple(Edge(u, u + 1, 1, 0.5, 0.5) for u in range(3))
    >>> terminal_blocks(Problem(4, path, (0, 2)))
    [Block(edges=[1], terminals=[1, 2]), Block(edges=[0], terminals=[0, 1])]
    """
    found = graph_of(problem).blocks(problem.terminals)
    return None if found is None else list(map(Block._make, found))


def independent_sets(problem: Problem, blocks: list[Block]) -> list[list[Block]]:
    """The blocks, together where they share a risk."""
    count = len(blocks)
    exposures = (
        (index, count + risk, 0)
        for index, block in enumerate(blocks if problem.risks else ())
        for number in block.edges
        for risk in problem.edges[number].risks
    )
    sets = Graph(count + len(problem.risks), exposures).components()
    return [[blocks[index] for index in members if index < count] for members in sets if members[0] < count]


def vital_risks(problem: Problem, block: Block) -> Iterable[int]:
    """Those that take down every edge of the block at one of its terminals, as a cut node's own failure does."""
    if not problem.risks:
        return ()
    common: dict[int, set[int]] = {}
    for number in block.edges:
        edge = problem.edges[number]
        for end in edge.u, edge.v:
            common.setdefault(end, set(edge.risks)).intersection_update(edge.risks)
    return (risk for node in block.terminals for risk in common[node])
