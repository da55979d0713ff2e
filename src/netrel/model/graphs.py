"""NetworkX graphs in and out."""

from typing import Any

import networkx as nx

from netrel.model.network import Group, Link, Network, Node
from netrel.model.numbers import non_negative
from netrel.model.probability import Probability


def from_networkx(graph: "nx.Graph[Any]", *, undirected: bool = False, keep_parallel: bool = False) -> Network:
    def chance(data: dict[str, Any]) -> Probability | None:
        return Probability.from_either(data.get("p"), data.get("q"))

    links: dict[str, Link] = {}
    for source, target, data in graph.edges(data=True):
        link_id = base = data.get("id", f"{source}--{target}")
        copy = 1
        while link_id in links:
            copy += 1
            link_id = f"{base}#{copy}"
        amounts = {key: non_negative(data[key], key) for key in ("delay", "length_km", "cost") if key in data}
        groups = data.get("groups", ())
        groups = tuple(filter(None, groups.split("|") if isinstance(groups, str) else groups))
        links[link_id] = Link(
            link_id, source, target, chance(data), groups=groups, existing=bool(data.get("existing")), **amounts
        )
    nodes = tuple(Node(name, chance(data)) for name, data in graph.nodes(data=True))
    names = dict.fromkeys(name for link in links.values() for name in link.groups)
    return Network(nodes, tuple(links.values()), tuple(map(Group, names)))
