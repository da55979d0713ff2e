"""From records to links, nodes and groups, and to the values for which those have no field."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import repeat
from typing import Any, TypeVar

from netrel.io.columns import FIELDS, Role, columns_of
from netrel.io.tables.chances import chances_of
from netrel.io.tables.records import Records
from netrel.model.network import AsRead, Group, KeptColumn, Link, Node

Component = TypeVar("Component", Link, Node, Group)
Further = dict[str, list[Any]]
"""The values, row by row, of each known column that has no field."""


def components_of(shape: type[Component], records: Records, **fields: Iterable[Any]) -> tuple[list[Component], Further]:
    """One component for each record. `fields` gives what the records do not, such as the names."""
    fields["probability"], fields["repair"] = chances_of(records)
    further = {}
    for name, column in columns_of(records.kind, Role.VALUE).items():
        if name not in records.cells:
            continue
        try:
            values = records.read(name)
        except column.defers as doubt:
            records.doubts[column.key(records.kind)] = str(doubt)
            continue
        if name not in FIELDS[records.kind]:
            further[name] = values
        else:
            default = shape._field_defaults[name]
            fields[name] = values if default is None else [value or default for value in values]
    in_order = (fields[name] if name in fields else repeat(shape._field_defaults[name]) for name in shape._fields)
    return list(map(shape._make, zip(*in_order, strict=False))), further


def as_read_of(records: Records, names: Sequence[Hashable], further: Mapping[str, Sequence[Any]]) -> AsRead:
    """What the records hold besides their components' fields. `names` has each row's name, or its link's id."""
    kept = {
        KeptColumn(records.kind, header, is_known=False): values for header, values in records.unknown(names).items()
    }
    for column, values in further.items():
        stated = {name: value for name, value in zip(names, values, strict=True) if value is not None}
        kept[KeptColumn(records.kind, column)] = stated
    return AsRead(records.units, records.doubts, kept=kept)


def nodes_of(records: Records, names: Sequence[Hashable]) -> tuple[list[Node], AsRead]:
    xs, ys = coordinates(records)
    nodes, further = components_of(Node, records, name=names, x=xs, y=ys)
    return nodes, as_read_of(records, names, further)


def groups_of(records: Records, names: Sequence[str]) -> tuple[list[Group], AsRead]:
    groups, further = components_of(Group, records, name=names)
    return groups, as_read_of(records, names, further)


def is_geographic(records: Records, prefix: str = "") -> bool:
    return {prefix + "longitude", prefix + "latitude"} <= records.cells.keys()


def coordinates(records: Records, prefix: str = "") -> tuple[list[float | None], list[float | None]]:
    across, up = ("longitude", "latitude") if is_geographic(records, prefix) else ("x", "y")
    return records.read(prefix + across), records.read(prefix + up)
