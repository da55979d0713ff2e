"""The two-terminal reliability of many pairs."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby

from netrel import speeds
from netrel.model.answer import Answer
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.reduce.relevance import without_idle_limit
from netrel.reduce.segments import Pair, Segments
from netrel.solve.jobs.job import SourceSites
from netrel.solve.jobs.reliability import CasesJob


class PairsJob(CasesJob[Pair]):
    """A failed node takes down its links, so `problem` requires no risk. Pairs with one source stand in a row."""

    spreads = True
    least_share = 0.1
    is_by_source = True

    def __init__(self, problem: Problem, effort: Effort, pairs: list[Pair], node_risks: dict[int, int]) -> None:
        """`pairs` are all those of the terminals, or those of one source."""
        problem = replace(without_idle_limit(problem), required=())
        reserve = min(len(pairs) * speeds.SECONDS_A_RESULT, effort.time_limit / 2)
        effort = replace(effort, time_limit=effort.time_limit - reserve)
        self.wanted = pairs
        self.segments = Segments.of(problem) if pairs and pairs[0][0] != pairs[-1][0] else None
        """If there are any, the engines see only the pairs within each block."""
        blocks = self.segments.blocks if self.segments else []
        if blocks:
            pairs = sorted(pair for _, within in blocks for pair in within)
            # The widths of the blocks on a path add up.
            effort = replace(effort, atol=effort.atol / 4)
        super().__init__(problem, effort, pairs, partial(_pair_problem, problem, node_risks))
        for block, within in blocks:
            if len(block.edges) == 1:
                self.offer(within[0], Answer.exactly(problem.edges[block.edges[0]].probability, "reductions", 1))

    def results(self) -> dict[Pair, Answer]:
        """Return the answers for the pairs that were wanted."""
        return self.segments.composed(self.wanted, self.answers) if self.segments else self.answers

    def source_sites(self) -> Iterator[SourceSites[Pair]]:
        for source, pairs in groupby(self.open(self.effort.tolerance), key=lambda pair: pair[0]):
            yield SourceSites(self.problem, source, {pair[1]: [pair] for pair in pairs})

    def between(self, pairs: Iterable[Pair]) -> Problem:
        """Return the problem with the nodes of these pairs as terminals."""
        return replace(self.problem, terminals=tuple(dict.fromkeys(node for pair in pairs for node in pair)))


def _pair_problem(problem: Problem, node_risks: dict[int, int], pair: Pair) -> Problem:
    return replace(problem, terminals=pair, required=tuple(node_risks[node] for node in pair if node in node_risks))
