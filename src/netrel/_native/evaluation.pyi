"""See cpp/evaluation/evaluation.h for what the results mean."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from netrel._native.core import Control, Diagram

_Array: TypeAlias = NDArray[np.float64]
_Chances: TypeAlias = Sequence[tuple[float, float]]

FRACTION_BITS: int

def splits(
    diagram: Diagram, chances: _Chances, bits: int, control: Control
) -> list[tuple[float, float, float, float]]: ...
def long_unreliability(diagram: Diagram, chances: _Chances, control: Control) -> list[int]: ...
def evaluate(diagram: Diagram, p: _Array, q: _Array, works: _Array, fails: _Array, control: Control) -> None: ...
def differentiate(diagram: Diagram, p: _Array, q: _Array, gradients: _Array, control: Control) -> None: ...
def complement(chances: _Array) -> None: ...
