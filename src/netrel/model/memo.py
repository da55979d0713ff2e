"""The reductions, orders and diagrams that a study keeps for its later questions and for its changed copies."""

from _thread import allocate_lock  # Loading `threading` would slow every start.
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")

# In links, each of which holds a few hundred bytes.
_CAPACITY = 20_000
_LINKS_AN_ENTRY = 50


class Memo:
    """It forgets the oldest entries first. Several threads may share one, and a pickled one arrives empty."""

    def __init__(self) -> None:
        self._entries: dict[Hashable, tuple[Any, float]] = {}
        self._size = 0.0
        self._lock = allocate_lock()

    def __reduce__(self) -> tuple[type["Memo"], tuple[()]]:
        return Memo, ()

    def get(self, key: Hashable, make: Callable[[], T], size_of: Callable[[T], float]) -> T:
        """Return what is kept under the key, or else make it, and keep it unless it is too large."""
        if entry := self._entries.get(key):
            kept: T = entry[0]
            return kept
        value = make()
        size = size_of(value) + _LINKS_AN_ENTRY
        with self._lock:
            if size <= _CAPACITY and key not in self._entries:
                self._entries[key] = value, size
                self._size += size
            while self._size > _CAPACITY:
                self._size -= self._entries.pop(next(iter(self._entries)))[1]
        return value
