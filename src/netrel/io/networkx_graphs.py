"""NetworkX graphs in and out."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any

from netrel.io.assembly import assemble
from netrel.io.attributes import Attributes, group_attributes, link_attributes, node_attributes
from netrel.io.tables.components import groups_of, nodes_of
from netrel.io.tables.records import Records, is_numeric
from netrel.model.errors import InputError
from netrel.model.foreign import Graph, MultiGraph
from netrel.model.names import tidy
from netrel.model.network import Group, Network


def from_networkx(graph: Graph, undirected: bool, keep_parallel: bool) -> Network:
    if not hasattr(graph, "is_directed") or not hasattr(graph, "nodes"):
        raise InputError(
            f"Give a netrel.Network or a NetworkX graph, not a {type(graph).__name__}. netrel.read reads a file."
        )
    names, edges = list(graph.nodes), list(graph.edges(data=True))
    attributes = [with_position(data) for _, data in graph.nodes(data=True)]
    nodes, geographic = nodes_of(Records.of_attributes(attributes, "node", lambda i: f"node {names[i]}"), names)
    sources, targets = [edge[0] for edge in edges], [edge[1] for edge in edges]
    records = Records.of_attributes([edge[2] for edge in edges], "link", lambda i: f"link {sources[i]}--{targets[i]}")
    groups = groups_from(graph.graph.get("groups"), "The graph")
    outline = Network(tuple(nodes), (), groups, geographic, str(graph.name))
    network = assemble(
        outline,
        records,
        (sources, targets),
        {"undirected": undirected, "keep_parallel": keep_parallel},
        directed=graph.is_directed(),
    )
    if not graph.is_multigraph():
        return network
    # Where opposite arcs were merged, the link has the ends of the one that was kept.
    keys = {(u, v): iter(graph[u][v]) for u, v in zip(sources, targets, strict=True)}
    return replace(network, _edge_keys={link.id: next(keys[link.source, link.target]) for link in network.links})


def to_networkx(network: Network) -> MultiGraph:
    import networkx as nx

    graph: MultiGraph = nx.MultiGraph()
    graph.name = network.name
    if groups := group_attributes(network):
        graph.graph["groups"] = {name: _native(attributes) for name, attributes in groups.items()}
    for node, attributes in zip(network.nodes, node_attributes(network), strict=True):
        graph.add_node(node.name, **_native(attributes))
    for link, attributes in zip(network.links, link_attributes(network), strict=True):
        graph.add_edge(link.source, link.target, **_native(attributes))
    return graph


def with_position(attributes: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """NetworkX keeps coordinates as a pair under `pos`. An x or a y that is no number means something else."""
    position = attributes.get("pos")
    if position is not None and not isinstance(position, str | Mapping):
        with suppress(TypeError, ValueError):
            x, y = position
            attributes = {"x": x, "y": y, **attributes}
    if all(is_numeric(attributes[axis]) for axis in ("x", "y") if axis in attributes):
        return attributes
    return {key: value for key, value in attributes.items() if key not in ("x", "y")}


def groups_from(described: object, where: str) -> tuple[Group, ...]:
    """From a graph's `groups`: a mapping from each name to its p, or to its attributes."""
    if not isinstance(described, Mapping):
        return ()
    names = [tidy(str(name)) for name in described]
    attributes = [value if isinstance(value, Mapping) else {"p": value} for value in described.values()]
    return tuple(groups_of(Records.of_attributes(attributes, "group", lambda i: f"{where}, group {names[i]}"), names))


def _native(attributes: Attributes) -> Attributes:
    """Floats where they lose nothing, because NetworkX's algorithms and writers expect them."""
    return {
        name: float(value) if isinstance(value, Decimal) and Decimal(repr(float(value))) == value else value
        for name, value in attributes.items()
    }
