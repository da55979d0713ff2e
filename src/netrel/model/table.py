"""A listing, from which come the terminal's tables, CSV, pandas, the notebook and the report's tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, NamedTuple, TypeVar

from netrel.model.errors import InputError, did_you_mean

Item = TypeVar("Item")
Described = TypeVar("Described", contravariant=True)

_BETTER_WHEN_HIGH = ("reliability", "availability")


class Column(NamedTuple, Generic[Described]):
    """One thing that people are shown about each item."""

    name: str
    heading: str
    write: Callable[[Described], object] | None = None
    """Gives the cell's text. By default that is the value."""
    read: Callable[[Described], Any] | None = None
    """Gives the value to sort by. By default that is the attribute `name`."""
    meaning: str = ""
    """For a legend, where the heading is not enough."""

    def value(self, item: Described) -> Any:
        return self.read(item) if self.read else getattr(item, self.name)

    def text(self, item: Described) -> str:
        return str(self.write(item) if self.write else self.value(item))

    def through(self, part: Callable[[Item], Described], heading: str | None = None) -> "Column[Item]":
        """The same column for items that hold, or stand for, what this one describes."""
        heading = heading or self.heading
        return Column(self.name, heading, lambda item: self.text(part(item)), lambda item: self.value(part(item)))


@dataclass(frozen=True)
class Table(Generic[Item]):
    """Items, with their fields for programs and their columns for people.

    >>> table = Table([{"id": "a", "q": 0.1}, {"id": "b", "q": None}, {"id": "c", "q": 0.3}]).sorted_by("q").top(2)
    >>> table.rows(), table.if_cut("The worst {} links.")
    ([{'id': 'c', 'q': 0.3}, {'id': 'a', 'q': 0.1}], 'The worst 2 of 3 links.')
    """

    items: Sequence[Item]
    fields: Callable[[Item], dict[str, Any]] | None = None
    """Gives an item's plain values by name. Without it, the items are such rows themselves."""
    columns: tuple[Column[Item], ...] = ()
    left_out: int = 0
    """How many items were cut off."""

    def rows(self) -> list[dict[str, Any]]:
        return list(map(self._row, self.items))

    def showing(self, *columns: Column[Item]) -> "Table[Item]":
        """With these columns after those that it has."""
        return replace(self, columns=(*self.columns, *columns))

    def led_by(self, *columns: Column[Item]) -> "Table[Item]":
        """With these columns before those that it has."""
        return replace(self, columns=(*columns, *self.columns))

    def sorted_by(self, name: str) -> "Table[Item]":
        """Sort by a column or a field: numbers worst first, text from A, missing values last, and ties as they were."""
        values = self._values(name)
        known = [place for place, value in enumerate(values) if value is not None]
        is_rising = name in _BETTER_WHEN_HIGH or any(isinstance(value, str) for value in values)
        known.sort(key=values.__getitem__, reverse=not is_rising)
        missing = [place for place, value in enumerate(values) if value is None]
        return replace(self, items=[self.items[place] for place in (*known, *missing)])

    def top(self, count: int) -> "Table[Item]":
        return self.keeping(self.items[:count])

    def keeping(self, items: Sequence[Item]) -> "Table[Item]":
        """Cut down to these of its items."""
        return replace(self, items=items, left_out=self.total - len(items))

    @property
    def total(self) -> int:
        return len(self.items) + self.left_out

    def if_cut(self, sentence: str) -> str:
        """The sentence, with "20 of 1,500" for its {}. It is empty if all items are shown."""
        return sentence.format(f"{len(self.items):,} of {self.total:,}") if self.left_out else ""

    def _row(self, item: Any) -> dict[str, Any]:
        return self.fields(item) if self.fields else dict(item)

    def _values(self, name: str) -> list[Any]:
        columns = {column.name: column for column in self.columns}
        if name in columns:
            return list(map(columns[name].value, self.items))
        rows = self.rows()
        if rows and name not in rows[0]:
            raise InputError(f"There is no column {name!r} to sort by.{did_you_mean(name, [*columns, *rows[0]])}")
        return [row[name] for row in rows]
