"""See the headers in cpp/branching."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from netrel._native.core import Control, Problem

class SearchGraph:
    def __init__(self, problem: Problem, /) -> None: ...

class Pruning:
    def __init__(self, cutoff: float, sampling: bool, seed: int, most_steps: float, /) -> None: ...

class Work:
    steps: float
    heaviest_dropped: float

class Sites:
    sites: list[tuple[float, float, float, float, float, float]]
    work: Work
    roundings: float

def branch_in_scenarios(
    graph: SearchGraph,
    source: int,
    sites: Sequence[int],
    pruning: Pruning,
    scenarios: Sequence[tuple[float, Sequence[tuple[int, tuple[float, float]]]]],
    given: NDArray[np.float64],
    control: Control,
    /,
) -> Sites: ...
def branch_to_sites(
    graph: SearchGraph, source: int, sites: Sequence[int], pruning: Pruning, shares: int, control: Control, /
) -> Sites: ...

class Remainder:
    most: float
    estimate: float
    high: float
    work: Work

class Union:
    least: tuple[float, float]
    most: tuple[float, float]
    importances: list[tuple[float, float]]
    roundings: float
    steps: float

class CutFinder:
    def __init__(self, problem: Problem, control: Control, /) -> None: ...
    def search(self, pruning: Pruning, control: Control, /) -> Remainder: ...
    def union(self, chances: Sequence[tuple[float, float]], importances: bool, control: Control, /) -> Union: ...
