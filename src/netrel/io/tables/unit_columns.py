"""Columns such as length_unit, which give the unit of another column row by row."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from netrel.io.columns import COLUMNS, meaning_of, words_of
from netrel.io.tables.headers import Heading
from netrel.io.tables.numerals import StoredNumber, unit_in
from netrel.io.tables.units import MONEY, unit_name

_WORDS = frozenset(("unit", "units", "uom"))


def unit_columns(
    headers: Sequence[str], kind: str, columns: Mapping[str, Heading], values: Callable[[str], Sequence[Any]]
) -> dict[str, str]:
    """For each meaning whose units stand in a column of their own, that column's header."""
    numeric = {column.header: meaning for meaning, column in columns.items() if COLUMNS[meaning].is_number}
    found: dict[str, str] = {}
    for index, header in enumerate(headers):
        # A repeated header has a number after it.
        words = words_of(header.partition("#")[0][:200])
        if words == ("currency",):
            found |= {meaning: header for meaning in columns if COLUMNS[meaning].units is MONEY}
        if _WORDS.isdisjoint(words) or header in numeric:
            continue
        rest = tuple(word for word in words if word not in _WORDS and word not in ("of", "measure"))
        named = [other for other in headers if rest and words_of(other[:200])[: len(rest)] == rest and other != header]
        meanings = {numeric.get(other) for other in named} | {meaning_of(" ".join(rest), kind)}
        if meanings & set(numeric.values()) or named:
            found |= {meaning: header for meaning in numeric.values() if meaning in meanings}
            continue
        units = {unit_name(str(value)) for value in values(header) if value} - {""}
        fitting = [m for m in numeric.values() if m not in found and any(map(COLUMNS[m].units.size_of, units))]
        left = numeric.get(headers[index - 1]) if index else None
        if left and left in fitting:
            # One column after both mtbf and mttr serves both.
            fitting = [m for m in fitting if COLUMNS[m].units.sizes is COLUMNS[left].units.sizes]
        elif left and not (fitting or rest or left in ("p", "q")):
            fitting = [left]
        found |= dict.fromkeys(fitting, header)
    return found


def with_units(cells: Sequence[Any], units: Sequence[Any]) -> list[Any]:
    return [_with_unit(cell, str(unit or "").strip()) for cell, unit in zip(cells, units, strict=True)]


def _with_unit(cell: Any, unit: str) -> Any:
    if cell is None or not unit or unit_in(cell):
        return cell
    if isinstance(cell, StoredNumber):
        return StoredNumber(cell.number, unit_name(unit))
    return f"{cell} {unit_name(unit)}" if any(map(str.isdigit, str(cell))) else cell
