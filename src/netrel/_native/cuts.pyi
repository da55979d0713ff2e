"""See cpp/cuts/likeliest.h."""

from netrel._native.core import Control, Problem

class CutSearch:
    def run(self, problem: Problem, count: int, control: Control) -> None: ...
    best: list[tuple[float, list[int]]]
    floor: float
