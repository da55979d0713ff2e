from collections.abc import Sequence
from typing import TypeAlias

from netrel._native.core import Control

_Pair: TypeAlias = tuple[float, float]

class Relay:
    def __init__(self, node: _Pair, links: Sequence[_Pair], /) -> None: ...

class FourClasses:
    def __init__(self, inner_nodes: int, direct: _Pair, source: _Pair, target: _Pair, inner: _Pair, /) -> None: ...

def two_hops(terminal_count: int, direct: Sequence[_Pair], relays: Sequence[Relay], control: Control, /) -> _Pair: ...
def complete(graph: FourClasses, hops: int, control: Control, /) -> _Pair: ...
