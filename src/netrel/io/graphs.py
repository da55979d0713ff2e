"""From a graph whose nodes and edges have attributes, in a file or in NetworkX, to a network."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from netrel.io import limits
from netrel.io.assembly import assemble
from netrel.io.context import Reading
from netrel.io.directions import Listing
from netrel.io.tables.components import groups_of, is_geographic, nodes_of
from netrel.io.tables.records import Records, is_numeric
from netrel.io.tables.units import unit_name
from netrel.model.decimals import non_negative
from netrel.model.errors import InputError
from netrel.model.geography import Point
from netrel.model.names import distinct, tidy
from netrel.model.network import Demand, Network

_IN_DEGREES = ("epsg:4326", "+init=epsg:4326", "ogc:crs84")


class AttributedGraph(NamedTuple):
    about: Mapping[Any, Any]
    """The graph's own attributes, as netrel, NetworkX and OSMnx keep them."""
    names: Sequence[Hashable]
    nodes: Sequence[Mapping[Any, Any]]
    node_place: Callable[[int], str]
    ends: tuple[Sequence[Hashable], Sequence[Hashable]]
    edges: Sequence[Mapping[Any, Any]]
    edge_place: Callable[[int], str]
    listing: Listing
    routes: Mapping[int, tuple[Point, ...]] | None = None

    def network(self, outline: Network, by_id: Mapping[str, Hashable], reading: Reading) -> Network:
        """The whole network. `outline` has what the file knows besides, and `by_id` the names that demands mean."""
        from_osmnx = str(self.about.get("created_with")).startswith("OSMnx")
        if unit := self.about.get("length_unit") or ("m" if from_osmnx else None):
            reading = replace(reading, length_unit=unit_name(str(unit)[:200]))
        attributes = list(map(_with_position, self._with_defaults("node", self.nodes)))
        node_records = Records.of_attributes(attributes, "node", self.node_place, reading)
        nodes, of_nodes = nodes_of(node_records, self.names)
        records = Records.of_attributes(self._with_defaults("edge", self.edges), "link", self.edge_place, reading)
        described = self.about["groups"] if isinstance(self.about.get("groups"), Mapping) else {}
        group_records = Records.of_mapping(described, "group", f"{reading.name}, ", reading)
        groups, of_groups = groups_of(group_records, [tidy(str(name)) for name in described])
        in_degrees = str(self.about.get("crs")).casefold() in _IN_DEGREES
        outline = replace(
            outline,
            nodes=tuple(nodes),
            groups=tuple(groups),
            geographic=outline.geographic or is_geographic(node_records) or in_degrees,
            as_read=of_groups.over(of_nodes).over(outline.as_read),
        )
        network = assemble(outline, records, self.ends, self.listing, self.routes)
        return _with_demands(network, self.about.get("demands"), by_id)

    def _with_defaults(self, kind: str, described: Sequence[Mapping[Any, Any]]) -> Sequence[Mapping[Any, Any]]:
        defaults = self.about.get(f"{kind}_default")
        if not defaults or not isinstance(defaults, Mapping):
            return described
        limits.check_count(len(defaults) * len(described), "values", "The graph", limits.MOST_CELLS)
        return [{**defaults, **own} for own in described]


def _with_position(attributes: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """NetworkX keeps coordinates as a pair under `pos`. An x or a y that is no number means something else."""
    position = attributes.get("pos")
    if position is not None and not isinstance(position, str | Mapping):
        with suppress(TypeError, ValueError):
            x, y = position
            attributes = {"x": x, "y": y, **attributes}
    if all(is_numeric(attributes[axis]) for axis in ("x", "y") if axis in attributes):
        return attributes
    return {key: value for key, value in attributes.items() if key not in ("x", "y")}


def _with_demands(network: Network, described: object, names: Mapping[Any, Hashable]) -> Network:
    """Add demands that are listed as mappings with source, target and demand, or nested as in TopoHub.

    Other programs keep other things under this name, which matters only to a question about demands.
    """
    if not described:
        return network
    try:
        found = [_demand(entry, names) for entry in _entries(described)]
    except InputError as error:
        doubt = f"{network.name or 'The graph'}, the demands: {error} Correct them, or give `services`."
        return replace(network, as_read=replace(network.as_read, doubts={**network.as_read.doubts, "demands": doubt}))
    ids = distinct(demand.id for demand in found)
    return replace(network, demands=tuple(demand._replace(id=new) for demand, new in zip(found, ids, strict=True)))


def _entries(described: object) -> Iterator[Mapping[str, Any]]:
    if isinstance(described, Mapping) and all(isinstance(row, Mapping) for row in described.values()):
        for source, row in described.items():
            yield from ({"source": source, "target": target, "demand": amount} for target, amount in row.items())
    elif isinstance(described, list) and all(isinstance(entry, Mapping) for entry in described):
        yield from described
    else:
        raise InputError("each must have a source, a target and a demand.")


def _demand(entry: Mapping[str, Any], names: Mapping[Any, Hashable]) -> Demand:
    ends = [str(entry.get(end)) for end in ("source", "target")]
    for end in ends:
        if end not in names:
            raise InputError(f"no node has the id {end[:60]!r}.")
    source, target = (names[end] for end in ends)
    return Demand(
        str(entry.get("id") or f"{source}--{target}"), source, target, non_negative(entry.get("demand", 1), "a demand")
    )
