from netrel._native.core import Control, Problem

def factor(problem: Problem, proposition: int, seed: int, control: Control, /) -> tuple[tuple[float, float], int]:
    """The reliability, the unreliability and the size of the tree."""
