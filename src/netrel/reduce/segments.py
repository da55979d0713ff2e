"""All pairs from the pairs within each block: a path between two blocks passes the same cut nodes whatever fails."""

from collections.abc import Mapping
from itertools import combinations

from netrel.model.answer import Answer, in_series
from netrel.model.problem import Problem
from netrel.reduce.blocks import Block, terminal_blocks

Pair = tuple[int, int]


class Segments:
    def __init__(self, blocks: list[Block]) -> None:
        self.blocks = [(block, list(combinations(sorted(block.terminals), 2))) for block in blocks]
        """Each block stands with its pairs."""
        self._entry: dict[int, int] = {}
        self._depth = {blocks[-1].terminals[0]: 0}
        for _, (entry, *others) in reversed(blocks):
            for node in others:
                self._entry[node], self._depth[node] = entry, self._depth[entry] + 1

    @staticmethod
    def of(problem: Problem) -> "Segments | None":
        """Return None unless the terminals lie in several blocks that fail independently."""
        if problem.features or len(problem.terminals) < 3:
            return None
        blocks = terminal_blocks(problem)
        return Segments(blocks) if blocks and len(blocks) > 1 else None

    def composed(self, wanted: list[Pair], within: Mapping[Pair, Answer]) -> dict[Pair, Answer]:
        known = dict(within)
        for pair in wanted:
            chain, (near, far) = [], pair
            while (key := (min(near, far), max(near, far))) not in known:
                near, far = (near, far) if self._depth[far] >= self._depth[near] else (far, near)
                entry = self._entry[far]
                chain.append((key, (min(entry, far), max(entry, far))))
                far = entry
            answer = known[key]
            for longer, segment in reversed(chain):
                answer = known[longer] = in_series(answer, known[segment])
        return {pair: known[min(pair), max(pair)] for pair in wanted}
