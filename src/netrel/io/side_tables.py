"""The tables of nodes and of shared-risk groups that go with a network. Their values replace the network's own."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

from netrel.io.formats.detection import read_table
from netrel.io.sources import Reading, name_of
from netrel.io.tables.components import groups_of, nodes_of
from netrel.io.tables.records import Records
from netrel.io.tables.table import names_in, records_of, refuse_repeats
from netrel.model.errors import InputError
from netrel.model.geography import on_the_globe
from netrel.model.names import some, tidy
from netrel.model.network import Network
from netrel.model.options import NetworkOptions

Source = str | PathLike[str] | Mapping[Any, Any]


def with_side_tables(
    network: Network, options: NetworkOptions, columns: Mapping[str, str] | None = None, encoding: str | None = None
) -> Network:
    notes = list(network.notes)
    for kind, source, apply in (
        ("node", options.get("nodes"), _with_nodes),
        ("group", options.get("groups"), _with_groups),
    ):
        if source is not None:
            network = apply(network, *_records(source, kind, dict(columns or {}), encoding, notes), notes)
    return replace(network, notes=tuple(dict.fromkeys(notes)))


def _records(
    source: Source, kind: str, columns: dict[str, str], encoding: str | None, notes: list[str]
) -> tuple[Records, Sequence[Any]]:
    if isinstance(source, Mapping):
        keys = list(source)
        attributes = [value if isinstance(value, Mapping) else {"p": value} for value in source.values()]
        return Records.of_attributes(attributes, kind, lambda row: f"{kind} {keys[row]}"), keys
    reading = Reading(name_of(source), columns, notes=notes)
    records = records_of(read_table(source, kind, encoding, reading), kind, reading)
    if records.unread:
        notes.append(f"Not read from {reading.name}: {some(records.unread)}.")
    return records, names_in(records, kind)


def _with_nodes(network: Network, records: Records, names: Sequence[Hashable], notes: list[str]) -> Network:
    spelt = {str(node.name): index for index, node in enumerate(network.nodes)}
    positions: list[int] = []
    try:
        for name in names:
            by_text = isinstance(name, str) and name not in network.position and name in spelt
            positions.append(spelt[str(name)] if by_text else network.find_node(name))
    except InputError as error:
        raise records.error(len(positions), error) from None
    refuse_repeats(records, positions, [str(name) for name in names])
    listed, geographic = nodes_of(records, names)
    located = any(node.x is not None for node in listed)
    nodes = list(network.nodes)
    if located and geographic != network.geographic:
        # Points on a drawing and points on the globe cannot be mixed.
        nodes = [node._replace(x=None, y=None) for node in nodes]
    for index, given in zip(positions, listed, strict=True):
        if given.probability:
            nodes[index] = nodes[index]._replace(probability=given.probability, repair=given.repair)
        if given.x is not None:
            nodes[index] = nodes[index]._replace(x=given.x, y=given.y)
    blank = [node.name for node in listed if node.probability is None]
    if blank and (len(blank) < len(listed) or not located):
        notes.append(f"The table of nodes gives no probability for {some(blank)}.")
    geographic = geographic and on_the_globe(nodes) if located else network.geographic
    return replace(network, nodes=tuple(nodes), geographic=geographic)


def _with_groups(network: Network, records: Records, names: Sequence[Hashable], notes: list[str]) -> Network:
    texts = [tidy(str(name)) for name in names]
    refuse_repeats(records, texts, texts)
    groups = {group.name: group for group in network.groups}
    groups |= {group.name: group for group in groups_of(records, texts) if group.probability}
    used = {name for link in network.links for name in link.groups}
    if unused := [name for name in texts if name not in used]:
        notes.append(f"No link is in these groups, so they change nothing: {some(unused)}.")
    return replace(network, groups=tuple(groups.values()))
