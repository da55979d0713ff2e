"""The values of links, nodes or groups, column by column, whatever file or graph they came from."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, lru_cache
from numbers import Real
from typing import Any, TypeVar

from netrel.io.tables import numerals
from netrel.io.tables.columns import KEYS, Column, match, recognise, require_chosen
from netrel.io.tables.units import UNITS
from netrel.model.errors import InputError

T = TypeVar("T")

_SAMPLE = 1000
# Numbers that graph tools add, and that nobody means as a probability.
_DECORATION = frozenset(
    ("key", "label", "name", "linklabel", "linknote", "linkspeed", "linkspeedraw", "r", "g", "b", "size")
)


@dataclass(frozen=True)
class Records:
    count: int
    columns: Mapping[str, Column]
    cells: Mapping[str, Sequence[Any]]
    """By meaning, with None for an absent value."""
    where: Callable[[int], str]
    """How a message points at a record."""
    unread: tuple[str, ...] = ()

    @staticmethod
    def of_attributes(
        attributes: Sequence[Mapping[Any, Any]],
        kind: str,
        where: Callable[[int], str],
        chosen: Mapping[str, str] | None = None,
        name: str = "The graph",
    ) -> "Records":
        """From the attributes in a graph, whose structure gives the names and the ends."""
        keys = [key for key in {key: None for each in attributes for key in each} if isinstance(key, str)]
        keys = [key for key in keys if (recognise(key, kind) or ("",))[0] not in KEYS[kind]]
        columns = match(keys, kind, chosen or {}, name)
        require_chosen(chosen or {}, columns, keys, name)
        cells = {meaning: [present(each.get(c.header)) for each in attributes] for meaning, c in columns.items()}
        read = {column.header for column in columns.values()}
        samples = {key: value for each in attributes[:_SAMPLE] for key, value in each.items()}
        unread = (k for k in keys if k not in read and k.casefold() not in _DECORATION and is_numeric(samples.get(k)))
        return Records(len(attributes), columns, cells, where, tuple(unread))

    def only(self, rows: Sequence[int]) -> "Records":
        cells = {meaning: [values[row] for row in rows] for meaning, values in self.cells.items()}
        return replace(self, count=len(rows), cells=cells, where=lambda index: self.where(rows[index]))

    def values(
        self,
        meaning: str,
        convert: Callable[[Any, str], T],
        convert_all: Callable[[list[Decimal]], Iterable[T] | None] | None = None,
    ) -> list[T | None]:
        """A column through `convert`, which takes a value and its header. An error gains the record's place.

        `convert_all` does the same for many non-negative numbers at once, or gives None if one of them is wrong.
        """
        if meaning not in self.cells:
            return [None] * self.count
        header, unit = self.columns[meaning]
        cells = self.cells[meaning]
        if meaning in UNITS:
            column = numerals.Numerals(meaning, header, unit, self._marks)
            if convert_all and set(map(type, cells)) <= {str, type(None)}:
                varied = None not in cells and len(set(cells[:_SAMPLE])) > 0.9 * _SAMPLE
                texts = cells if varied else dict.fromkeys(filter(None, cells))
                if (numbers := column.all_at_once(texts)) and (converted := convert_all(numbers)):
                    return list(converted if varied else map(dict(zip(texts, converted, strict=True)).get, cells))
            if not self._is_plain(meaning):
                cells = self._each(cells, column.plain)
        return self._each(cells, lambda cell: convert(cell, header))

    def error(self, row: int, message: object) -> InputError:
        return InputError(f"{self.where(row)}: {message}")

    def _is_plain(self, meaning: str) -> bool:
        unconverted = UNITS[meaning].get(self.columns[meaning].unit, 1) == 1
        return unconverted and meaning not in self._typed and "," not in self._marks

    @cached_property
    def _typed(self) -> list[str]:
        """The columns of numbers with more in them than digits and points."""
        return [meaning for meaning, cells in self.cells.items() if meaning in UNITS and not numerals.is_plain(cells)]

    @cached_property
    def _marks(self) -> set[str]:
        """One file has one decimal mark, so a column that shows it settles the others."""
        if not any(isinstance(cell, str) and "," in cell for meaning in self._typed for cell in self.cells[meaning]):
            return set()
        return set().union(*(numerals.decimal_marks(m, self.cells[m]) for m in self.cells.keys() & UNITS.keys()))

    def _each(self, cells: Iterable[Any], convert: Callable[[Any], T]) -> list[T | None]:
        remembered = lru_cache(maxsize=None, typed=True)(convert)
        results: list[T | None] = []
        try:
            for cell in cells:
                try:
                    results.append(None if cell is None else remembered(cell))
                except TypeError:  # not hashable
                    results.append(convert(cell))
        except InputError as error:
            raise self.error(len(results), error) from None
        return results


def present(value: Any) -> Any:
    """None for the ways in which graphs and data frames mark a missing value."""
    if isinstance(value, str):
        return value.strip() or None
    if isinstance(value, Decimal):
        return None if value.is_nan() else value
    if isinstance(value, Real):
        return value if value == value else None
    return None if type(value).__name__ == "NAType" else value


def is_numeric(value: object) -> bool:
    if isinstance(value, str):
        return numerals.is_number(value.strip())
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)
