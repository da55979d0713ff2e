from collections.abc import Sequence
from typing import TypeAlias

from netrel._native.core import Control

_Pair: TypeAlias = tuple[float, float]

def two_hops(
    terminal_count: int, direct: Sequence[_Pair], relays: Sequence[tuple[_Pair, Sequence[_Pair]]], control: Control, /
) -> _Pair: ...
def complete(
    inner_nodes: int, direct: _Pair, at_source: _Pair, at_target: _Pair, inner: _Pair, hops: int, control: Control, /
) -> _Pair: ...
