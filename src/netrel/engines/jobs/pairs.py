"""The two-terminal reliability of many pairs."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from netrel import speeds
from netrel.engines.jobs.job import CasesJob
from netrel.model.effort import Effort
from netrel.model.problem import Problem
from netrel.reduce.relevance import without_idle_limit

Pair: TypeAlias = tuple[int, int]


class PairsJob(CasesJob[Pair]):
    """A failed node takes down its links, so `problem` requires no risk. Pairs with one source stand in a row."""

    spreads = True
    least_share = 0.1

    def __init__(self, problem: Problem, effort: Effort, pairs: list[Pair], node_risks: dict[int, int]) -> None:
        problem = replace(without_idle_limit(problem), required=())
        reserve = min(len(pairs) * speeds.SECONDS_A_RESULT, effort.time_limit / 2)
        effort = replace(effort, time_limit=effort.time_limit - reserve)
        super().__init__(problem, effort, pairs, partial(_pair_problem, problem, node_risks))

    def between(self, pairs: Iterable[Pair]) -> Problem:
        """With the nodes of these pairs as terminals."""
        return replace(self.problem, terminals=tuple(dict.fromkeys(node for pair in pairs for node in pair)))


def _pair_problem(problem: Problem, node_risks: dict[int, int], pair: Pair) -> Problem:
    return replace(problem, terminals=pair, required=tuple(node_risks[node] for node in pair if node in node_risks))
