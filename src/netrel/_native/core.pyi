from collections.abc import Callable

from netrel.model.problem import Problem as _Problem

class TimeUp(Exception): ...
class MemoryFull(MemoryError): ...
class WorkLimitExceeded(Exception): ...

class Control:
    def __init__(self, seconds: float, memory: int, threads: int, progress: Callable[[float], None] | None) -> None: ...

class Problem:
    def __init__(self, problem: _Problem) -> None: ...

class Diagram:
    size: int
    width: int
    complete: bool
    depth: int
    def reduce(self, control: Control) -> None: ...
