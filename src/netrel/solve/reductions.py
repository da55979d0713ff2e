"""From a problem to a factor and a few smaller, independent parts."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from netrel.model.effort import Effort
from netrel.model.probability import BROKEN, PERFECT, Probability, both
from netrel.model.problem import Edge, Problem
from netrel.solve.blocks import Block, terminal_blocks
from netrel.solve.paths import distances_from, longest_path_bound
from netrel.solve.relevance import relevant_edges
from netrel.solve.series_parallel import renumbered, shrink

# No reduction rounds more often than this for each component that it removes.
_ROUNDINGS_A_COMPONENT = 10


@dataclass
class Reduction:
    """The problem works when `factor` and all `parts` do, and, if `limit` is set, their distances add up to no more."""

    factor: Probability = PERFECT
    parts: list[Problem] = field(default_factory=list)
    limit: int | None = None
    roundings: int = 0
    counts: Counter[str] = field(default_factory=Counter)

    def multiply(self, chance: Probability) -> None:
        self.factor = both(self.factor, chance)

    def fail(self) -> None:
        self.factor, self.parts = BROKEN, []

    def describe(self) -> str:
        done = ", ".join(f"{name} {count}" for name, count in self.counts.items() if count) or "none"
        sizes = sorted(((len(part.edges), part.node_count) for part in self.parts), reverse=True)
        largest = f", the largest with {sizes[0][1]} nodes and {sizes[0][0]} links" if sizes else ""
        return f"Reductions: {done}. Parts left: {len(sizes)}{largest}."


def settle(problem: Problem) -> tuple[Reduction, Problem]:
    """Start a reduction: take out the required risks, loops, and what surely fails or is no risk."""
    reduction = Reduction(roundings=_ROUNDINGS_A_COMPONENT * (len(problem.edges) + len(problem.risks)))
    edges = [edge for edge in problem.edges if edge.p and edge.u != edge.v]
    if problem.risks:
        edges = [edge for edge in edges if all(problem.risks[risk].p for risk in edge.risks)]
    reduction.counts["loops and broken links"] = len(problem.edges) - len(edges)
    certain = (number for number, risk in enumerate(problem.risks) if not risk.q)
    return reduction, _require(
        replace(problem, edges=tuple(edges), required=()), {*problem.required, *certain}, reduction
    )


def reduce_classical(problem: Problem, reduction: Reduction) -> None:
    """Add a settled problem to the reduction, as if it had no limit."""
    factor, problem = shrink(replace(problem, limit=None), reduction.counts)
    reduction.multiply(factor)
    blocks = terminal_blocks(problem)
    if blocks is None:
        reduction.fail()
        return
    if len(blocks) == 1 and len(blocks[0].edges) == len(problem.edges) and not problem.risks:
        reduction.parts.append(problem)
        return
    reduction.counts["blocks"] += len(blocks)
    problem = _require(problem, {risk for block in blocks for risk in _vital_risks(problem, block)}, reduction)
    for dependent in _sharing_risks(problem, blocks):
        factor, part = shrink(_glued(problem, dependent), reduction.counts)
        reduction.multiply(factor)
        if len(part.terminals) > 1:
            reduction.parts.append(part)


def without_irrelevant_edges(problem: Problem, reduction: Reduction, effort: Effort) -> Problem:
    edges = [problem.edges[number] for number in relevant_edges(problem, effort)]
    reduction.counts["irrelevant links"] += len(problem.edges) - len(edges)
    return renumbered(problem, edges, list(problem.terminals), problem.limit)


def reduce_limited(problem: Problem, reduction: Reduction, *, keep_distances: bool = False) -> None:
    """Add a settled problem with a limit to the reduction. With `keep_distances`, the parts' distances add up.

    The terminals are then `problem.limit - reduction.limit` farther apart than that sum.
    """
    factor, problem = shrink(problem, reduction.counts)
    assert problem.limit is not None
    reduction.multiply(factor)
    if keep_distances:
        reduction.limit = problem.limit
    blocks = terminal_blocks(problem)
    if blocks is None:
        reduction.fail()
    elif not keep_distances and problem.limit >= longest_path_bound(problem):
        reduction.counts["limits too large to bind"] += 1
        reduce_classical(problem, reduction)
    elif len(problem.terminals) == 2 and len(blocks) > 1 and len(_sharing_risks(problem, blocks)) == len(blocks):
        _split_at_cut_nodes(problem, blocks, problem.limit, reduction)
    elif blocks:
        edges = [problem.edges[number] for block in blocks for number in block.edges]
        reduction.parts.append(renumbered(problem, edges, list(problem.terminals), problem.limit))


def _split_at_cut_nodes(problem: Problem, blocks: list[Block], limit: int, reduction: Reduction) -> None:
    """Each block may use the slack that the others leave when they are at their shortest."""
    reach = distances_from(problem, problem.terminals[0])
    slack = limit - reach[problem.terminals[1]]
    if slack < 0:
        reduction.fail()
        return
    reduction.counts["blocks"] += len(blocks)
    reduction.limit = limit
    for edges, (entry, way_out) in blocks:
        own_limit = reach[way_out] - reach[entry] + slack
        reduction.parts.append(renumbered(problem, [problem.edges[i] for i in edges], [entry, way_out], own_limit))


def _require(problem: Problem, risks: set[int], reduction: Reduction) -> Problem:
    """Move risks that must work into the factor."""
    for risk in sorted(risks):
        reduction.multiply(problem.risks[risk])
    return problem.given_working(risks)


def _vital_risks(problem: Problem, block: Block) -> Iterable[int]:
    """Those that take down every edge of the block at one of its terminals, as a cut node's own failure does."""
    if not problem.risks:
        return ()
    common: dict[int, set[int]] = {}
    for number in block.edges:
        edge = problem.edges[number]
        for end in edge.u, edge.v:
            common.setdefault(end, set(edge.risks)).intersection_update(edge.risks)
    return (risk for node in block.terminals for risk in common[node])


def _sharing_risks(problem: Problem, blocks: list[Block]) -> list[list[Block]]:
    """The blocks, in sets that are independent of each other."""
    risks_of = [{risk for number in block.edges for risk in problem.edges[number].risks} for block in blocks]
    blocks_of: dict[int, list[int]] = {}
    for index, risks in enumerate(risks_of):
        for risk in risks:
            blocks_of.setdefault(risk, []).append(index)
    sets, seen = [], set()
    for first in range(len(blocks)):
        members, waiting = [], [first]
        while waiting:
            if (index := waiting.pop()) not in seen:
                seen.add(index)
                members.append(blocks[index])
                waiting += (other for risk in sorted(risks_of[index]) for other in blocks_of.pop(risk, ()))
        if members:
            sets.append(members)
    return sets


def _glued(problem: Problem, blocks: list[Block]) -> Problem:
    """One problem that works when all the blocks do: a chain of them, joined at terminals."""
    edges: list[Edge] = []
    terminals = [0]
    next_node = 1
    for block in blocks:
        names = {block.terminals[0]: terminals[-1]}
        for number in block.edges:
            u, v, length, p, q, risks = problem.edges[number]
            for end in u, v:
                if end not in names:
                    names[end], next_node = next_node, next_node + 1
            edges.append(Edge(names[u], names[v], length, p, q, risks))
        terminals += (names[node] for node in block.terminals[1:])
    return renumbered(problem, edges, terminals, None)
