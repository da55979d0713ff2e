"""Numbers as people type them: decimal commas, thousands marks, percentages and units."""

import re
from collections.abc import Collection, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from itertools import repeat
from typing import Any
from unicodedata import normalize

from netrel.io.tables.units import UNCONVERTED, UNITS
from netrel.model.decimals import exact
from netrel.model.errors import InputError

_PLAIN_COLUMN = re.compile(r"[0-9.eE+\-\n]*")
_SIMPLE_COLUMN = re.compile(r"(?:[0-9]{1,40}+(?:\.[0-9]{1,40}+)?+(?:[eE][-+]?[0-9]{1,2}+)?+\n)*+")
_QUANTITY = re.compile(r"([€$£%]|[a-z]{3} )? ?([-+]?[\d.,][\d.,' ]*+(?:e[-+]?\d+)?) ?(\D*)")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in (",", ".", "' ")}
_NOTHING = frozenset(("na", "n/a", "#n/a", "nan", "null", "none", "-", "\N{EN DASH}", "\N{EM DASH}"))
_AMOUNTS = ("mtbf", "mttr", "length_km", "delay", "cost")
_TYPOGRAPHY = str.maketrans({"\N{MINUS SIGN}": "-", "\N{RIGHT SINGLE QUOTATION MARK}": "'"})
_EXACTLY = Context(prec=1100)


def is_plain(cells: Sequence[Any]) -> bool:
    """Whether a column holds nothing but numbers as a program writes them."""
    return _PLAIN_COLUMN.fullmatch("\n".join([cell for cell in cells if isinstance(cell, str)])) is not None


def is_number(cell: str) -> bool:
    quantity = _split(cell)
    return quantity is not None and quantity[1] in ("", "%")


def decimal_marks(meaning: str, cells: Sequence[Any]) -> set[str]:
    """The marks that these cells show beyond doubt to be decimal marks."""
    marks = set()
    for mark in ".,":
        quantities = filter(None, (_split(cell) for cell in cells if isinstance(cell, str) and mark in cell))
        if any(_evident_mark(digits, meaning) == mark for digits, _ in quantities):
            marks.add(mark)
    return marks


class Numerals:
    """Rewrites the cells of one column as plain numbers in netrel's units."""

    def __init__(self, meaning: str, header: str, unit: str, marks: set[str]) -> None:
        self._meaning, self._header, self._unit, self._marks = meaning, header, unit, marks
        self._first_unit = unit

    def all_at_once(self, cells: Collection[str]) -> list[Decimal] | None:
        """The quick way for a column of non-negative numbers that are all written alike; None for any other."""
        text, unit = "\n".join(cells) + "\n", self._unit
        if "%" in UNITS[self._meaning] and text.count("%\n") == len(cells):
            text, unit = text.replace("%\n", "\n"), "%"
        if "," in self._marks:
            if "." in text or "." in self._marks:
                return None
            text = text.replace(",", ".")
        if not _SIMPLE_COLUMN.fullmatch(text) or text.count("\n") != len(cells):
            return None
        numbers, factor = map(Decimal, text.split()), UNITS[self._meaning].get(unit, Decimal(1))
        return list(numbers if factor == 1 else map(_EXACTLY.multiply, numbers, repeat(factor)))

    def plain(self, cell: Any) -> Any:
        if not isinstance(cell, str):
            return self._scaled(cell, self._unit)
        if cell.casefold() in _NOTHING and self._meaning not in ("p", "q", "mtbf", "mttr"):
            return None
        digits, unit = _split(cell) or ("", "")
        if not digits or (unit and unit not in UNITS[self._meaning]):
            raise InputError(f"{self._header} must be a number, not {cell[:60]!r}.")
        if unit and self._meaning in UNCONVERTED:
            self._first_unit = self._first_unit or unit
            if _currency(unit) != _currency(self._first_unit):
                raise InputError(f"{self._header} is {cell}, but the column is in {self._first_unit}. Use one unit.")
        return self._scaled(self._with_point(digits), unit or self._unit)

    def _with_point(self, digits: str) -> str:
        mark = _evident_mark(digits, self._meaning)
        if mark is None:
            # Without any decimal comma in the file, a point is what it is in every program.
            marks = self._marks or ({"."} if "." in digits else set())
            if len(marks) != 1:
                whole = re.sub("[.,]", "", digits)
                raise InputError(
                    f"{self._header} is {digits}, where the mark may be a decimal or a thousands mark. "
                    f"Write {whole} or {digits}0."
                )
            (mark,) = marks
        whole, _, fraction = digits.partition(mark) if mark else (digits, "", "")
        for marks_between, pattern in _GROUPED.items():
            if pattern.fullmatch(whole):
                whole = re.sub(f"[{marks_between}]", "", whole)
        return f"{whole}.{fraction}" if fraction else whole

    def _scaled(self, value: Any, unit: str) -> Any:
        factor = UNITS[self._meaning].get(unit, Decimal(1))
        if factor == 1:
            return value
        number = exact(value, self._header)
        return number * Fraction(factor) if isinstance(number, Fraction) else _EXACTLY.multiply(number, factor)


def _split(cell: str) -> tuple[str, str] | None:
    """The digits and the unit."""
    found = _QUANTITY.fullmatch(normalize("NFKC", cell).translate(_TYPOGRAPHY).casefold().lstrip("'"))
    if found is None or (found[1] and found[3]):
        return None
    return found[2].strip(), (found[1] or found[3]).strip()


def _evident_mark(digits: str, meaning: str) -> str | None:
    """The decimal mark: empty if there is none, and None for a number like 1,234."""
    marks = [character for character in digits if character in ".,"]
    if not marks or (len(marks) > 1 and len(set(marks)) == 1):
        return ""
    if len(marks) == 1 and meaning in _AMOUNTS and _GROUPED[marks[0]].fullmatch(digits):
        return None
    return marks[-1]


def _currency(unit: str) -> str:
    return {"€": "eur", "$": "usd", "£": "gbp"}.get(unit, unit)
