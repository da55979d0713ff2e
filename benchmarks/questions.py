"""The five questions that a planner asks of a real network, at q = 1e-3."""

import random
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

import networkx as nx

import netrel

_MILLISECONDS_A_KM = Decimal("0.005")
_SLACK = Decimal("1.3")


class Question(NamedTuple):
    function: str
    terminals: list[str] | None
    options: dict[str, Any]


def with_delays(name: str) -> netrel.Network:
    network = netrel.read(f"topohub:{name}", q=1e-3)
    links = (link._replace(delay=link.length_km * _MILLISECONDS_A_KM) for link in network.links)
    return replace(network, links=tuple(links))


def five_questions(network: netrel.Network, seed: int = 0) -> dict[str, Question]:
    """Sites are drawn from the 2-core, so that no single link decides the answer by cutting one off."""
    graph = nx.MultiGraph((link.source, link.target, {"delay": link.delay}) for link in network.links)
    core = sorted(nx.k_core(nx.Graph(graph), 2)) or sorted(graph)
    sites = random.Random(seed).sample(core, min(10, len(core)))
    reach = {site: nx.single_source_dijkstra_path_length(graph, site, weight="delay") for site in sites}
    source = sites[0]
    from_source = {"max_delay": _SLACK * max(reach[source].values())}
    among_sites = {"max_delay": _SLACK * max(reach[a][b] for a in sites for b in sites)}
    return {
        "two far sites": Question("reliability", [source, max(core, key=reach[source].get)], from_source),
        "each site from one": Question("pairs", None, {"from_": source, **from_source}),
        "ten sites": Question("reliability", sites, among_sites),
        "all nodes": Question("reliability", None, {"max_hops": nx.diameter(nx.Graph(graph), usebounds=True) + 2}),
        "each site, no limit": Question("pairs", None, {"from_": source}),
    }
