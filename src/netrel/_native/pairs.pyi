"""See cpp/pairs/pairs.h for what the results mean."""

from collections.abc import Sequence

from netrel._native.core import Control, Problem
from netrel._native.evaluation import SamplePlan

class SweptPairs:
    works: list[float]
    fails: list[float]
    undecided: list[float]
    complete: bool
    state_count: int
    roundings: float

class SampledPairs:
    samples: int
    failures: list[int]

def sweep_pairs(
    problem: Problem, order: Sequence[int], pairs: Sequence[tuple[int, int]], width: int, control: Control
) -> SweptPairs: ...
def sample_pairs(
    problem: Problem, pairs: Sequence[tuple[int, int]], plan: SamplePlan, control: Control
) -> SampledPairs: ...
