from collections.abc import Sequence

from netrel._native.core import Control, Problem

class Tree:
    width: int
    exact_products: float

class Pruning:
    def __init__(self, cutoff: float, most_steps: float, /) -> None: ...

class SourceGroup:
    def __init__(self, sources: Sequence[int], sites: Sequence[int], /) -> None: ...

class Outcome:
    masses: list[list[float]]
    splits: list[list[float]]
    steps: float
    roundings: float
    heaviest_dropped: float

def make_tree(problem: Problem, every_edge: bool, control: Control, /) -> Tree | None: ...
def reliability(tree: Tree, pruning: Pruning, control: Control, /) -> Outcome: ...
def reliability_after(
    tree: Tree, cases: Sequence[Sequence[tuple[int, tuple[float, float]]]], pruning: Pruning, control: Control, /
) -> Outcome: ...
def importance(tree: Tree, pruning: Pruning, control: Control, /) -> Outcome: ...
def availability(tree: Tree, groups: Sequence[SourceGroup], pruning: Pruning, control: Control, /) -> Outcome: ...
