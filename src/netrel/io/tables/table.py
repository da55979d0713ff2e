"""A table of text cells, from any kind of file, as records and as a network."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from operator import itemgetter

from netrel.io import limits
from netrel.io.assembly import assemble
from netrel.io.sources import Reading
from netrel.io.tables.cells import unguarded
from netrel.io.tables.columns import KEYS, Column, match, recognise, require_chosen
from netrel.io.tables.components import coordinates, groups_of, nodes_of
from netrel.io.tables.records import Records
from netrel.model.errors import InputError
from netrel.model.names import distinct, some, tidy
from netrel.model.network import Group, Network, Node

HEADER_WITHIN = 200
"""The header is looked for in so many lines."""
UNCALCULATED = "#NO SAVED VALUE: open and save the workbook"
_SPREADSHEET_ERRORS = frozenset(("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", UNCALCULATED))
_TEXTS = ("source", "target", "id", "groups", "node", "group")


@dataclass(frozen=True)
class Table:
    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    places: Sequence[str]

    def without_repeated_header(self) -> "Table":
        """Files that were joined end to end repeat it. But a table of bare pairs may link nodes of its names."""
        if self.header not in self.rows:
            return self
        kept = [index for index, row in enumerate(self.rows) if row != self.header]
        names = set(self.header)
        if len(self.header) == 2 and (not kept or any(names.intersection(self.rows[index]) for index in kept)):
            return self
        return Table(self.header, [self.rows[index] for index in kept], [self.places[index] for index in kept])


def is_header(cells: Sequence[str], kind: str, reading: Reading) -> bool:
    if len(cells) > limits.MOST_COLUMNS:
        return False
    # One header for each meaning, so that a doubled column is reported with its table.
    headers = {recognise(cell, kind) or cell: cell for cell in map(tidy, cells)}
    try:
        columns = match(headers.values(), kind, _choices(kind, reading), reading.name)
    except InputError:
        return len(cells) > 2
    return all(key in columns for key in KEYS[kind]) and (kind == "link" or len(columns) > 1)


def no_header(first: Sequence[str], place: str, kind: str) -> InputError:
    wanted = "source and target" if kind == "link" else f"{kind}, and p or q"
    cure = f"`columns={dict.fromkeys(KEYS[kind], 'HEADER')}`"
    return InputError(
        f"{place}: found {some(filter(None, first), 8)} where a header with the columns {wanted} should be. "
        f"Add or rename the headers, or say which they are with {cure}."
    )


def records_of(table: Table, kind: str, reading: Reading) -> Records:
    if not table.rows:
        raise InputError(f"{reading.name} is empty below its header: it lists no {kind}s.")
    header = [tidy(cell) for cell in table.header]
    limits.check_count(len(header) * len(table.rows), "cells", reading.name, limits.MOST_CELLS)
    cells = _by_column(table)
    # A column without a header goes by its number.
    header = [name or str(number) for number, name in enumerate(header, 1)]
    columns = match(header, kind, _choices(kind, reading), reading.name)
    if kind == "link":
        require_chosen(reading.columns, columns, header, reading.name)
    by_header = dict(zip(distinct(header), cells, strict=True))
    # Gephi's tables say in a column Type whether each link is directed.
    for name, values in by_header.items():
        if name.casefold() == "type" and {value.casefold() for value in values} <= {"directed", "undirected"}:
            columns.setdefault("directed", Column(name))
    read = {column.header for column in columns.values()}
    unread = tuple(name for name, values in by_header.items() if name not in read and any(map(str.strip, values)))
    cleaned = {meaning: _cleaned(by_header[column.header], meaning) for meaning, column in columns.items()}
    for key in KEYS[kind]:
        if key not in cleaned:
            raise no_header(header, reading.name, kind)
    return Records(len(table.rows), columns, cleaned, table.places.__getitem__, unread)


def names_in(records: Records, meaning: str) -> Sequence[str]:
    names = records.cells[meaning]
    if None in names:
        raise records.error(
            names.index(None),
            f"the cell for {records.columns[meaning].header!r} is empty. Fill it in, or remove the row.",
        )
    return names


def refuse_repeats(records: Records, keys: Sequence[Hashable], names: Sequence[str]) -> None:
    seen: dict[Hashable, int] = {}
    for row, key in enumerate(keys):
        if seen.setdefault(key, row) != row:
            raise records.error(row, f"{names[row]!r} is listed twice, first at {records.where(seen[key])}. Keep one.")


def network_of(table: Table, reading: Reading) -> Network:
    records = records_of(table, "link", reading)
    places = table.places
    nodes: list[Node] = []
    groups: list[Group] = []
    geographic = False
    if "record" in records.cells:
        rows = _rows_by_kind(records)
        node_records, group_records = (_described(records.only(rows[kind])) for kind in ("node", "group"))
        nodes, geographic = nodes_of(node_records, node_records.cells["source"])
        groups = groups_of(group_records, group_records.cells["source"])
        records, places = records.only(rows["link"]), [places[row] for row in rows["link"]]

    ends = names_in(records, "source"), names_in(records, "target")
    by_name: dict[Hashable, Node] = {node.name: node for node in nodes}
    names = dict.fromkeys(chain.from_iterable(zip(*ends, strict=True)))
    limits.check_names(names, reading.name)
    by_name |= {name: Node(name) for name in names if name not in by_name}
    if any(meaning.startswith(("source_", "target_")) for meaning in records.cells):
        geographic |= _locate(by_name, records)
    _note_odd_names(list(names), reading)
    outline = Network(
        tuple(by_name.values()), (), tuple(groups), geographic, reading.name, tuple(reading.notes), tuple(places)
    )
    return assemble(outline, records, ends, reading.options)


def _by_column(table: Table) -> list[list[str]]:
    rows, width = table.rows, len(table.header)
    if set(map(len, rows)) != {width}:
        for row, place in zip(rows, table.places, strict=True):
            if "".join(row[width:]).strip():
                raise InputError(
                    f"{place}: {len(row)} cells, but the table has {width} columns. "
                    "Put quotes around a name or a number that holds the separator, such as a decimal comma."
                )
        rows = [row + ("",) * (width - len(row)) for row in rows]
    return [list(map(itemgetter(index), rows)) for index in range(width)]


def _choices(kind: str, reading: Reading) -> dict[str, str]:
    if kind == "link":
        return reading.columns
    return {meaning: header for meaning, header in reading.columns.items() if meaning not in KEYS["link"]}


def _cleaned(cells: Sequence[str], meaning: str) -> list[str | None]:
    everything = "".join(cells)
    stripped = map(str.strip if everything.isascii() else tidy, cells)
    if meaning in _TEXTS and "'" in everything:
        stripped = map(unguarded, stripped)
    return [cell or None for cell in stripped]


def _rows_by_kind(records: Records) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {kind: [] for kind in KEYS}
    for row, kind in enumerate(records.cells["record"]):
        if (kind or "link").casefold() not in rows:
            raise records.error(row, f"netrel_record must be link, node or group, not {kind[:60]!r}.")
        rows[(kind or "link").casefold()].append(row)
    return rows


def _described(records: Records) -> Records:
    """The row of a node or a group has its name and coordinates where a link has those of its source."""
    names = names_in(records, "source")
    refuse_repeats(records, names, names)
    return replace(
        records,
        columns={meaning.removeprefix("source_"): column for meaning, column in records.columns.items()},
        cells={meaning.removeprefix("source_"): cells for meaning, cells in records.cells.items()},
    )


def _locate(nodes: dict[Hashable, Node], records: Records) -> bool:
    """Take coordinates from the links' rows, and say whether they are geographic."""
    geographic = False
    for end in KEYS["link"]:
        xs, ys, on_globe = coordinates(records, f"{end}_")
        geographic |= on_globe
        for row, (name, x, y) in enumerate(zip(records.cells[end], xs, ys, strict=True)):
            node = nodes[name]
            if (x, y) in ((None, None), (node.x, node.y)):
                continue
            if (node.x, node.y) != (None, None):
                raise records.error(row, f"{name!r} is at {x}, {y} here and at {node.x}, {node.y} elsewhere. Keep one.")
            nodes[name] = node._replace(x=x, y=y)
    return geographic


def _note_odd_names(names: Sequence[str], reading: Reading) -> None:
    if errors := sorted(_SPREADSHEET_ERRORS.intersection(names)):
        reading.notes.append(f"{some(errors)} was read as the name of a node, but looks like a spreadsheet's error.")
    first: dict[str, str] = {}
    for name in names:
        twin = first.setdefault(name.casefold().replace(" ", ""), name)
        if twin != name:
            reading.notes.append(f"{twin!r} and {name!r} differ only in case or spaces, and were read as two nodes.")
            return
