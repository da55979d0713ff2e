"""Excel workbooks. The table is on the first visible sheet that has the wanted header."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from netrel.io import limits
from netrel.io.sources import Reading
from netrel.io.tables import HEADER_WITHIN, Table, is_header, no_header
from netrel.model.columns import recognise
from netrel.model.errors import InputError

_ELEMENT = rb"<(?:\w+:)?"
_CELL = re.compile(_ELEMENT + rb"c[\s/>]")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*+)0*+([0-9]++)""")
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']0*+([0-9]++)""")
_ERROR_CELL = re.compile(rb"""\st=["']e["']""")
_UNCALCULATED = re.compile(
    rb"""(?<!t="str")>""" + _ELEMENT + rb"f[^<]*+(?:</(?:\w+:)?f>)?(?:<v\s*/>|<v></v>)?</(?:\w+:)?c>"
)
_PERCENT_STYLE = re.compile(rb'<xf [^<>]*numFmtId="(?:9|10)"|formatCode="[^"<>%]*%')


def read_table(data: bytes, kind: str, reading: Reading) -> Table:
    shows_percentages = _inspect(data, reading)
    tables, first_row = [], None
    for sheet, rows in _sheets(data, reading):
        place = f"{reading.name}, sheet {sheet}, row"
        start = next((i for i, row in enumerate(rows[:HEADER_WITHIN]) if is_header(_texts(row), kind, reading)), None)
        if start is None:
            filled = ((_texts(row), f"{place} {number}") for number, row in enumerate(rows, 1) if any(row))
            first_row = first_row or next(filled, None)
            continue
        header = _texts(rows[start])
        body = [(_texts(row), f"{place} {number}") for number, row in enumerate(rows[start + 1 :], start + 2)]
        body = [(row, where) for row, where in body if "".join(row).strip()]
        tables.append((sheet, Table(header, [row for row, _ in body], [where for _, where in body])))
    if not tables:
        raise no_header(*first_row, kind) if first_row else InputError(f"{reading.name} is empty: it lists no {kind}s.")
    # A column such as "name" fits nodes and groups alike, so a sheet's own name decides first.
    sheet, table = next((each for each in tables if each[0].casefold().startswith(kind)), tables[0])
    if len(tables) > 1:
        reading.notes.append(f"Several sheets of {reading.name} list {kind}s. Only {sheet!r} was read.")
    if shows_percentages:
        _refuse_doubled_percentages(table, kind, reading)
    return table.without_repeated_header()


def _inspect(data: bytes, reading: Reading) -> bool:
    """Check what the library would take on trust, and say whether any cell is shown as a percentage."""
    shows_percentages = False
    for name, content in _members(data, reading):
        if b"<!ENTITY" in content:
            raise InputError(f"{reading.name} declares XML entities, which are not resolved. Save it again as xlsx.")
        if name.endswith("styles.xml"):
            shows_percentages = bool(_PERCENT_STYLE.search(content))
        for count in _STRING_COUNT.findall(content):
            limits.check_count(int(count[:12]), "strings", reading.name, limits.MOST_CELLS)
        if not _CELL.search(content):
            continue
        # The library fills the whole rectangle up to the farthest cell.
        addresses = _ADDRESS.findall(content)
        rows = max((int(row[:12]) for _, row in addresses), default=0)
        columns = max(map(_column_number, {letters[:5] for letters, _ in addresses}), default=0)
        limits.check_count(rows, "rows", reading.name)
        limits.check_count(rows * columns, "cells up to its last row and column", reading.name, limits.MOST_CELLS)
        # The library reads both as empty cells, which --p would then fill.
        if _UNCALCULATED.search(content):
            reading.notes.append(f"{reading.name} has formulas with no saved value, read as empty. Open and save it.")
        if _ERROR_CELL.search(content):
            reading.notes.append(f"{reading.name} has cells with errors such as #N/A, which were read as empty.")
    return shows_percentages


def _members(data: bytes, reading: Reading) -> Iterator[tuple[str, bytes]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(f"{reading.name} is an archive, but not an xlsx workbook. Unpack it, or save as xlsx.")
            limits.check_bytes(sum(member.file_size for member in archive.infolist()), reading.name)
            for member in archive.infolist():
                # Reading stops at the declared size, and fails the checksum if the member holds more.
                with archive.open(member) as stream:
                    yield member.filename, stream.read(member.file_size + 1)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError, RuntimeError):
        raise _unreadable(reading) from None


def _sheets(data: bytes, reading: Reading) -> Iterator[tuple[str, list[list[Any]]]]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for sheet in workbook.sheets_metadata:
            if sheet.visible == SheetVisibleEnum.Visible:
                yield sheet.name, workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
    except (KeyboardInterrupt, MemoryError, GeneratorExit):
        raise
    except BaseException:  # A panic in the library's Rust code is not an Exception.
        raise _unreadable(reading) from None


def _unreadable(reading: Reading) -> InputError:
    return InputError(
        f"{reading.name} is not a readable xlsx workbook: it is damaged, has a password, or is an old .xls file. "
        "Save it again as xlsx or CSV."
    )


def _refuse_doubled_percentages(table: Table, kind: str, reading: Reading) -> None:
    """A cell that shows 0.1% holds 0.001, so a % in its header may be meant once or twice."""
    for index, header in enumerate(table.header):
        if recognise(header, kind) == ("q", "%") and not any("%" in row[index] for row in table.rows):
            raise InputError(
                f"{reading.name}: {header!r} says percent, and the workbook formats cells as percentages. "
                "If this column is so formatted, remove % from its header; if not, write 'percent' there in its place."
            )


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number


def _texts(row: list[Any]) -> list[str]:
    # Excel keeps 15 digits: the rest of a double is the noise of its formulas and of percent formats.
    return [f"{cell:.15g}" if isinstance(cell, float) else str(cell) for cell in row]
