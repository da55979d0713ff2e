from netrel._native.core import Control, Problem

LANES: int
WHOLE: int

class Causes:
    def __init__(self) -> None: ...
    def __len__(self) -> int: ...
    costs: list[float]

class Survey:
    causes: Causes
    missing: float
    ceiling: float
    steps: int

class Sampler:
    def tally(self, seed: int, first_block: int, samples: int, control: Control, /) -> tuple[int, int, list[int]]: ...

class EventSampler(Sampler):
    def __init__(self, problem: Problem, failure: bool, causes: Causes, /) -> None: ...

class FlipSampler(Sampler):
    def __init__(self, problem: Problem, /) -> None: ...

class PairSampler(Sampler):
    def __init__(self, problem: Problem, pairs: list[tuple[int, int]], /) -> None: ...

def survey(problem: Problem, failure: bool, seed: int, steps: int, tolerance: float, control: Control, /) -> Survey: ...
