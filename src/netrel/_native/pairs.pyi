"""See cpp/pairs/pairs.h for what the results mean."""

from collections.abc import Sequence

from netrel._native.core import Control, Problem

class SweptPairs:
    works: list[float]
    fails: list[float]
    undecided: list[float]
    complete: bool
    state_count: int
    roundings: float

def sweep_pairs(
    problem: Problem, order: Sequence[int], pairs: Sequence[tuple[int, int]], width: int, control: Control
) -> SweptPairs: ...
