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
from netrel.io.tables.columns import recognise
from netrel.io.tables.table import HEADER_WITHIN, UNCALCULATED, Table, is_header, no_header
from netrel.model.errors import InputError

_ELEMENT = rb"<(?:\w+:)?"
_CELL = re.compile(_ELEMENT + rb"c[\s/>]")
_ROW = re.compile(_ELEMENT + rb"row[\s/>]")
_SHARED_STRING = re.compile(_ELEMENT + rb"si[\s/>]")
_SHARED_USE = re.compile(rb"""t=["']s["'][^<>]*+>\s*+<(?:\w+:)?v>([0-9]{1,9})<""")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*+)0*+([0-9]++)""")
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["']0*+([0-9]++)""")
_ERROR_TYPE = re.compile(rb'(<c [^<>]{0,200}?)t="e"')
_UNCALCULATED = re.compile(rb'<c (r="\w++")(?![^<>]*t="str")[^<>]*+><f[^<]*+(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_PERCENT_STYLE = re.compile(rb'<xf [^<>]*numFmtId="(?:9|10)"|formatCode="[^"<>%]*%')


def read_table(data: bytes, kind: str, reading: Reading) -> Table:
    parts = dict(_members(data, reading))
    for content in parts.values():
        _check_size(content, reading)
    _check_shared_strings(parts, reading)
    tables, first_row = [], None
    for sheet, rows in _sheets(parts, reading):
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
    if _PERCENT_STYLE.search(parts.get("xl/styles.xml", b"")):
        _refuse_doubled_percentages(table, kind, reading)
    return table.without_repeated_header()


def _check_size(content: bytes, reading: Reading) -> None:
    """The library allocates what a part declares, and the whole rectangle up to a sheet's farthest cell."""
    if b"<!ENTITY" in content:
        raise InputError(f"{reading.name} declares XML entities, which are not resolved. Save it again as xlsx.")
    for count in _STRING_COUNT.findall(content):
        limits.check_count(int(count[:12]), "strings", reading.name, limits.MOST_CELLS)
    addresses = _ADDRESS.findall(content) if _CELL.search(content) else []
    rows = max((int(row[:12]) for _, row in addresses), default=0)
    columns = max(map(_column_number, {letters[:9] for letters, _ in addresses}), default=0)
    if sum(1 for letters, _ in addresses if letters) < len(_CELL.findall(content)):
        # A cell without an address follows the one before it.
        widths = [len(_CELL.findall(row)) for row in _ROW.split(content)]
        rows, columns = rows + len(widths), columns + max(widths)
    limits.check_count(rows, "rows", reading.name)
    limits.check_count(rows * columns, "cells up to its last row and column", reading.name, limits.MOST_CELLS)


def _check_shared_strings(parts: dict[str, bytes], reading: Reading) -> None:
    """A text is stored once, but is copied into every cell that uses it."""
    sizes = list(map(len, _SHARED_STRING.split(parts.get("xl/sharedStrings.xml", b""))[1:]))
    uses = (int(index) for content in parts.values() for index in _SHARED_USE.findall(content))
    limits.check_bytes(sum(sizes[index] for index in uses if index < len(sizes)), reading.name)


def _with_errors_as_text(parts: dict[str, bytes]) -> io.BytesIO:
    """The library reads errors and formulas without a saved value as empty cells, which `p` would then fill."""
    repacked = io.BytesIO()
    with zipfile.ZipFile(repacked, "w") as archive:
        for name, content in parts.items():
            if b't="e"' in content:
                content = _ERROR_TYPE.sub(rb'\1t="str"', content)
            if b"><f" in content:
                content = _UNCALCULATED.sub(rb'<c \1 t="str"><v>%b</v></c>' % UNCALCULATED.encode(), content)
            archive.writestr(name, content)
    repacked.seek(0)
    return repacked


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


def _sheets(parts: dict[str, bytes], reading: Reading) -> Iterator[tuple[str, list[list[Any]]]]:
    try:
        workbook = CalamineWorkbook.from_filelike(_with_errors_as_text(parts))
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


def _texts(row: list[Any]) -> tuple[str, ...]:
    return tuple(_number_text(cell) if isinstance(cell, float) else str(cell) for cell in row)


def _number_text(number: float) -> str:
    """What Excel shows where only the noise of a formula differs, as in 0.1 + 0.2; otherwise every digit."""
    shown = f"{number:.15g}"
    return shown if shown == f"{number:.12g}" and (shown != "1" or number >= 1) else repr(number).removesuffix(".0")
