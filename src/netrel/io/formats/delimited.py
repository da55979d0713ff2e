"""CSV, TSV and edge lists separated by spaces: finding the separator, the header and the rows."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from netrel.io import limits
from netrel.io.sources import Reading
from netrel.io.tables.columns import recognise
from netrel.io.tables.numerals import is_number
from netrel.io.tables.table import HEADER_WITHIN, Table, is_header, no_header
from netrel.model.errors import InputError

SPACES = " "
_SEPARATORS = ("\t", ";", ",", "|", SPACES)
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\{.*)|(#\s.*)|(\S+)')
_LONGEST_LINE = 100_000
_COMMENTS = ("#", "//")
_COMMENT_LINE = re.compile(r"\n *+(?:#|//)")


class _Layout(NamedTuple):
    separator: str
    header: list[str]
    first_row: int


def read_table(text: str, kind: str, reading: Reading, separator: str | None = None) -> Table:
    limits.check_count(text.count("\n") - HEADER_WITHIN, "lines", reading.name)
    lines = text.split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        number = next(number for number, line in enumerate(lines, 1) if len(line) > _LONGEST_LINE)
        raise reading.error(number, f"longer than {_LONGEST_LINE:,} characters, which is the limit for a table.")
    if declared := _SEPARATOR_LINE.fullmatch(lines[0]):
        separator, lines[0] = declared[1], ""
    if separator == '"':
        raise reading.error(1, "a quote cannot be the separator.")
    separators = (separator,) if separator else _SEPARATORS
    layout = _find_header(lines, separators, kind, reading)
    if layout is None:
        return _without_header(lines, separators, kind, reading, trusted=separator == SPACES)
    for number, line in enumerate(lines[: layout.first_row - 1], 1):
        cells = _cells([line], layout.separator)[0]
        if len(cells) == len(layout.header) and all(cells) and not line.startswith(_COMMENTS):
            reading.notes.append(f"{reading.line(number)} looks like a row, but was skipped: it is above the header.")
            break
    return _table(lines, layout, reading).without_repeated_header()


def _table(lines: list[str], layout: _Layout, reading: Reading) -> Table:
    rows, numbers = _simple_rows(lines, layout), range(layout.first_row + 1, len(lines) + 1)
    numbered = _rows(lines, layout, reading) if rows is None else zip(numbers, rows, strict=True)
    filled = {number: row for number, row in numbered if (row and row[0].strip()) or "".join(row).strip()}
    return Table(tuple(layout.header), list(filled.values()), list(map(reading.line, filled)))


def _simple_rows(lines: list[str], layout: _Layout) -> list[tuple[str, ...]] | None:
    """The quick way, for a table in which each line is one row."""
    body = lines[layout.first_row :]
    text = "\n" + "\n".join(body)
    if _COMMENT_LINE.search(text):
        return None
    try:
        rows = list(map(tuple, _parse(body, layout.separator, padded='" ' in text)))
    except csv.Error:
        return None
    return rows if len(rows) == len(body) else None


def _rows(lines: list[str], layout: _Layout, reading: Reading) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Each row with the number of its first line."""
    number, between_rows = 0, True
    struck_out = []

    def uncommented() -> Iterator[str]:
        nonlocal number, between_rows
        for current, line in enumerate(lines[layout.first_row :], layout.first_row + 1):
            if between_rows:
                if line.lstrip(" ").startswith(_COMMENTS):
                    if layout.separator != SPACES and line.count(layout.separator) + 1 == len(layout.header):
                        struck_out.append(current)
                    continue
                number, between_rows = current, False
            yield line + "\n"

    try:
        for row in _parse(uncommented(), layout.separator):
            yield number, tuple(row)
            between_rows = True
    except csv.Error:
        raise reading.error(
            number, 'a quote is not closed where its cell ends. Inside quotes, write " as "".'
        ) from None
    if struck_out:
        reading.notes.append(
            f"{reading.line(struck_out[0])} was skipped as a comment. If it is a row, put its first cell in quotes."
        )


def _parse(lines: Iterable[str], separator: str, *, padded: bool = True) -> Iterator[list[str]]:
    if separator == SPACES:
        return map(_words, lines)
    # The strict reader catches unclosed quotes, but also refuses the harmless spaces after a closing one.
    padding = re.compile(rf'(?<=[^"{re.escape(separator)} ]") ++(?={re.escape(separator)}|$)')
    unpadded = (padding.sub("", line) if '" ' in line else line for line in lines) if padded else lines
    return csv.reader(unpadded, delimiter=separator, skipinitialspace=True, strict=True)


def _words(line: str) -> list[str]:
    if '"' not in line and "{" not in line and "#" not in line:
        return line.split()
    found = _WORD.findall(line)
    return [quoted.replace('""', '"') or mapping or word for quoted, mapping, comment, word in found if not comment]


def _cells(lines: Sequence[str], separator: str) -> tuple[list[str], int]:
    """The first row and how many lines it takes: a header's cell may be wrapped."""
    taken = 0

    def counted() -> Iterator[str]:
        nonlocal taken
        for line in lines:
            taken += 1
            yield line + "\n"

    try:
        return next(_parse(counted(), separator), []), taken
    except csv.Error:
        return [], 1


def _find_header(lines: list[str], separators: Sequence[str], kind: str, reading: Reading) -> _Layout | None:
    commented = None
    for index, line in enumerate(lines[:HEADER_WITHIN]):
        for separator in separators:
            is_comment = line.startswith(_COMMENTS) and line[1:2] != separator.strip()
            cells, taken = _cells(
                [line.lstrip("#/ ") if is_comment else line, *lines[index + 1 : index + 9]], separator
            )
            # A title such as "Links from Oslo to Rome" holds the words of a header, but not at its start.
            if separator == SPACES and not all(recognise(c, kind) or c in reading.columns.values() for c in cells[:2]):
                continue
            layout = _Layout(separator, cells, index + taken)
            if is_header(cells, kind, reading) and not _is_a_link(layout, lines, index, kind):
                if not is_comment:
                    return layout
                commented = layout
    return commented


def _is_a_link(layout: _Layout, lines: list[str], index: int, kind: str) -> bool:
    """Whether a row such as `node1 node2` joins two nodes of these names."""
    ends, rest = layout.header[:2], layout.header[2:]
    if kind != "link" or any(recognise(cell, kind) for cell in rest):
        return False
    if [end.casefold() for end in ends] in (["source", "target"], ["from", "to"]) and not rest:
        # Nodes may well have these names, so only a use above this row counts against it.
        lines = lines[: index + 1]
    if rest:
        return all(is_number(cell) or cell.startswith("{") for cell in rest)
    others = (line for line in lines if line != lines[index] and (ends[0] in line or ends[1] in line))
    rows = (_cells([line], layout.separator)[0] for line in others if not line.startswith(_COMMENTS))
    return any(len(row) == 2 and set(row) & set(ends) for row in rows)


def _without_header(lines: list[str], separators: Sequence[str], kind: str, reading: Reading, trusted: bool) -> Table:
    start = next(
        (i for i, line in enumerate(lines) if line.strip() and not line.lstrip().startswith(("%", *_COMMENTS))), -1
    )
    if start < 0:
        raise InputError(f"{reading.name} is empty: it lists no {kind}s.")
    line = lines[start]
    if "{" in line:
        separators = (SPACES,)
    separator = next((each for each in separators if len(_cells([line], each)[0]) > 1), SPACES)
    first = _cells([line], separator)[0]
    if kind != "link" or not 2 <= len(first) <= limits.MOST_COLUMNS:
        raise no_header(first or [line], reading.line(start + 1), kind)
    header = ["source", "target", *map(str, range(3, len(first) + 1))]
    table = _table(lines, _Layout(separator, [""] * len(first), start), reading)
    if not table.rows or not (trusted or _begins_with_a_link(table.rows)):
        cure = " If this line is a link, pass `format='edgelist'`." if separator.isspace() else ""
        raise InputError(f"{no_header(first, reading.line(start + 1), kind)}{cure}")
    reading.notes.append(f"{reading.name} has no header, so its first two columns were read as the ends of each link.")
    if first[-1].startswith("{"):
        return _with_attributes(table, reading)
    if reading.columns.keys() & {"source", "target"}:
        header[:2] = "1", "2"
    return Table(tuple(header), table.rows, table.places)


def _begins_with_a_link(rows: Sequence[Sequence[str]]) -> bool:
    """Rather than with a title, or a header that we do not know."""
    first = rows[0]
    if any(is_number(cell) or cell.startswith("{") for cell in first[2:]) or all(map(is_number, first[:2])):
        return len(rows) == 1 or len(rows[1]) <= len(first)
    ends = set(first[:2])
    return (len(rows) == 1 and len(first) == 2) or any(not ends.isdisjoint(row[:2]) for row in rows[1:])


def _with_attributes(table: Table, reading: Reading) -> Table:
    """NetworkX ends each line of an edge list with a dictionary."""
    import ast
    import warnings

    described = []
    for row, place in zip(table.rows, table.places, strict=True):
        try:
            with warnings.catch_warnings(action="ignore"):
                _, _, literal = row
                described.append(
                    {str(key): _as_cell(value) for key, value in ast.literal_eval(literal.strip()).items()}
                )
        except (ValueError, SyntaxError, TypeError, AttributeError, RecursionError, MemoryError):
            raise InputError(
                f"{place}: expected two names without spaces, then attributes like {{'p': 0.9}}."
            ) from None
    keys = list({key: None for each in described for key in each})
    limits.check_count(len(keys) * len(described), "cells", reading.name, limits.MOST_CELLS)
    rows = [(*row[:2], *(each.get(key, "") for key in keys)) for row, each in zip(table.rows, described, strict=True)]
    return Table(("source", "target", *keys), rows, table.places)


def _as_cell(value: object) -> str:
    if isinstance(value, list | tuple):
        return "|".join(map(str, value))
    return "" if value is None else str(value)
