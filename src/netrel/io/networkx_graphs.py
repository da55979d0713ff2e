"""NetworkX graphs in and out."""

from dataclasses import replace
from decimal import Decimal
from itertools import starmap

from netrel.io.assembly import Ends
from netrel.io.context import Reading
from netrel.io.directions import Listing
from netrel.io.formats.plain import Attributes, group_attributes, link_attributes, node_attributes
from netrel.io.graphs import ListedGraph, ListedLink, ListedNode
from netrel.model.errors import InputError
from netrel.model.foreign import Graph, MultiGraph
from netrel.model.network import Network
from netrel.model.options import NetworkOptions


def from_networkx(graph: Graph, options: NetworkOptions) -> Network:
    if not hasattr(graph, "is_directed") or not hasattr(graph, "nodes"):
        raise InputError(
            f"Give a netrel.Network or a NetworkX graph, not a {type(graph).__name__}. netrel.read reads a file."
        )
    listed = ListedGraph(about=graph.graph, listing=Listing.ARCS if graph.is_directed() else Listing.EDGES)
    listed.nodes = [ListedNode(str(name), data, f"node {name}") for name, data in graph.nodes(data=True)]
    listed.links = list(starmap(ListedLink, graph.edges(data=True)))
    ends: Ends = [link.source for link in listed.links], [link.target for link in listed.links]
    by_id = {str(name): name for name in graph.nodes} if graph.graph.get("demands") else {}
    outline = Network((), (), name=str(graph.name))
    network = listed.assembled(outline, list(graph.nodes), ends, by_id, Reading("The graph", options=options))
    if not graph.is_multigraph():
        return network
    # Where opposite arcs were merged, the link has the ends of the one that was kept.
    keys = {(u, v): iter(graph[u][v]) for u, v in zip(*ends, strict=True)}
    return replace(network, _edge_keys={link.id: next(keys[link.source, link.target]) for link in network.links})


def to_networkx(network: Network) -> MultiGraph:
    import networkx as nx

    graph: MultiGraph = nx.MultiDiGraph() if network.directed else nx.MultiGraph()
    graph.name = network.name
    if groups := group_attributes(network):
        graph.graph["groups"] = {name: _native(attributes) for name, attributes in groups.items()}
    for node, attributes in zip(network.nodes, node_attributes(network), strict=True):
        graph.add_node(node.name, **_native(attributes))
    for link, attributes in zip(network.links, link_attributes(network), strict=True):
        graph.add_edge(link.source, link.target, **_native(attributes))
    return graph


def _native(attributes: Attributes) -> Attributes:
    """The attributes with floats where they lose nothing, because NetworkX expects them."""
    return {
        name: float(value) if isinstance(value, Decimal) and Decimal(repr(float(value))) == value else value
        for name, value in attributes.items()
    }
