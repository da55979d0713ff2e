"""Paths and cycles, with any terminals and lengths."""

import math
from bisect import bisect_right
from itertools import accumulate

from netrel.engines.closed_forms.products import Solved, in_series, independent
from netrel.model.probability import BROKEN, Probability
from netrel.model.problem import Edge, Problem


def path_or_cycle(problem: Problem) -> Solved | None:
    if len(problem.edges) > problem.node_count:
        return None
    around = problem.incidence()
    if max(map(len, around)) > 2:
        return None
    stretches, closed = _stretches(problem, around)
    case = "cycle" if closed else "path"
    limit = math.inf if problem.limit is None else problem.limit
    lengths = [sum(edge.length for edge in stretch) for stretch in stretches]
    if len(stretches) < len(problem.terminals) - 1 + closed:
        return Solved(BROKEN, case)
    if not closed:
        edges = [edge for stretch in stretches for edge in stretch]
        return Solved(in_series(problem, edges) if sum(lengths) <= limit else BROKEN, case)
    if not independent(problem, stretches):
        return None
    return Solved(
        _cycle([in_series(problem, stretch) for stretch in stretches], lengths, limit), case, 3 * len(lengths)
    )


def _stretches(problem: Problem, around: list[list[tuple[int, int]]]) -> tuple[list[list[Edge]], bool]:
    """The edges from each terminal to the next, in the first terminal's component, and whether that is a cycle."""
    terminals, start = set(problem.terminals), problem.terminals[0]
    stretches = []
    for node, number in around[start]:
        stretch = []
        while True:
            stretch.append(problem.edges[number])
            if node in terminals:
                stretches.append(stretch)
                stretch = []
            if node == start:
                return stretches, True
            if len(around[node]) == 1:
                break
            node, number = next(step for step in around[node] if step[1] != number)
    return stretches, False


def _cycle(stretches: list[Probability], lengths: list[int], limit: float) -> Probability:
    """A cycle survives the loss of one stretch at most, and only if the path that is left is short enough."""
    total = sum(lengths)
    positions = list(accumulate(lengths, initial=0))
    for position in positions:
        # Of the terminals too far ahead, the nearest is the one with the longest way round the back.
        too_far = bisect_right(positions, position + limit)
        if too_far < len(positions) and total - (positions[too_far] - position) > limit:
            return BROKEN

    intact, cut_once, failed = 1.0, 0.0, 0.0
    for (p, q), length in zip(stretches, lengths, strict=True):
        failed += cut_once * q
        cut_once *= p
        if total - length <= limit:
            cut_once += intact * q
        else:
            failed += intact * q
        intact *= p
    return Probability(intact + cut_once, failed)
