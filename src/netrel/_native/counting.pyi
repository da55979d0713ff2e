from netrel._native.core import Control, Diagram

PRIME_BITS: int

class Blueprint:
    def __init__(
        self,
        families: list[list[list[int]]],
        together: list[list[int]],
        apart: list[list[int]],
        terminal: list[bool],
        /,
    ) -> None: ...

def count_by_failures(diagram: Diagram, control: Control, /) -> list[bytes]: ...
def gilbert_residues(blueprint: Blueprint, primes: list[int], control: Control, /) -> list[list[int]]: ...
def gilbert_probability(
    blueprint: Blueprint, link: tuple[float, float], control: Control, /
) -> tuple[float, float]: ...
