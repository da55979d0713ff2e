"""See cpp/sweep/sweep.h, cpp/sweep/pruning.h and cpp/ordering/ordering.h for what the fields mean."""

from collections.abc import Sequence

from netrel._native.core import Control, Diagram, Problem

class Pruning:
    def __init__(
        self,
        width: int | None = None,
        allowance: Sequence[float] = ...,
        resampling_seed: int | None = None,
        most_work: float = ...,
    ) -> None: ...

class Outcome:
    works: float
    fails: float
    dropped: float
    finished: bool
    crowded: bool
    by_distance: dict[int, float]
    dropped_by_level: list[float]
    resampling_masses: list[float]
    states_by_level: list[int]
    work: float
    roundings: float

class Order:
    links: list[int]
    widths: list[int]
    work: float

def sweep(
    problem: Problem, order: Sequence[int], pruning: Pruning, control: Control, floor: int | None = None
) -> Outcome: ...
def record(problem: Problem, order: Sequence[int], pruning: Pruning, control: Control) -> tuple[Outcome, Diagram]: ...
def find_order(problem: Problem, beam: int, base: float, starts: Sequence[int], control: Control) -> Order: ...
def best_attached_order(problem: Problem) -> Order: ...
